// Weights for derivatives from Lagrange's form. `lagrange.py` has the definition and the formula.
// The loops run along a tile of rows, with one row in each SIMD lane. `AT(l) { ... }` is an
// inlined lambda of the index l.
#pragma once

#include <vector>

#include "words/wide.hpp"

// The number of rows in a tile.
constexpr Index breadth = 16;

// One wide number for each row of a tile. Each part has its own array, so that loops vectorise.
struct alignas(64) Tile {
    double high[breadth];
    double low[breadth];
    double bound[breadth];
    std::int64_t exponent[breadth];

    INLINE Wide operator[](Index l) const {
        const Two words = {{high[l], low[l]}};
        return {words, exponent[l], bound[l]};
    }
    INLINE void set(Index l, Wide a) {
        high[l] = a.words.w[0];
        low[l] = a.words.w[1];
        exponent[l] = a.exponent;
        bound[l] = a.bound;
    }
    // Lane l ← entry(l), for each l.
    template <class Entry> INLINE void set(Entry entry) {
        simd(breadth, AT(l) { set(l, entry(l)); });
    }
};

// The factor times each barycentric weight λ_j. Each of the x.size columns of x is a stencil of
// x.rows nodes. Node j of stencil s has the flat index j·x.size + s, and the flat indices fill one
// tile after another.
inline std::vector<Tile> barycentric_scales(Rows<> x, Wide factor) {
    // The nodes are laid out twice in a row, so that a shifted index need not wrap around.
    const Index size = x.rows * x.size;
    const Vector<double> twice(2 * size + breadth, 0);
    for (Index j = 0; j < 2 * x.rows; ++j) twice.from(j * x.size).assign(x[j % x.rows]);

    std::vector<Tile> scales((size + breadth - 1) / breadth);
    for (Index start = 0; start < size; start += breadth) {
        run(x.rows * breadth, [&, factor, nodes = twice.data + start]() INLINED {
            Tile &products = scales[start / breadth];
            products.set([](Index) INLINED { return wide_of(1); });
            // Each shift pairs every node with another one of its stencil.
            for (Index shift = x.size; shift < size; shift += x.size) {
                const auto extended = AT(l) {
                    const Wide gap = difference(nodes[l], nodes[l + shift]);
                    return normalised(times(products[l], gap));
                };
                products.set(extended);
            }
            products.set(AT(l) { return normalised(over(factor, products[l])); });
        });
    }
    return scales;
}

// p ← the coefficients of the polynomial 1, up to t^m.
INLINE void set_polynomial_one(Tile *p, Index m) {
    for (Index k = 0; k <= m; ++k) {
        const double coefficient = k == 0 ? 1 : 0;
        p[k].set([coefficient](Index) INLINED { return wide_of(coefficient); });
    }
}

// out ← the coefficients of p(t)·(d + t), up to t^m. It goes from the top down, so `out` may be p.
INLINE void times_linear(Tile *out, const Tile *p, const Tile &d, Index m) {
    for (Index k = m; k > 0; --k) {
        out[k].set(AT(l) { return normalised(plus(times(p[k][l], d[l]), p[k - 1][l])); });
    }
    out[0].set(AT(l) { return normalised(times(p[0][l], d[l])); });
}

// out ← the coefficient of t^m in left(t)·right(t).
INLINE void coefficient_of_product(Tile &out, const Tile *left, const Tile *right, Index m) {
    out.set(AT(l) { return times(left[0][l], right[m][l]); });
    for (Index k = 1; k <= m; ++k) {
        out.set(AT(l) { return plus(out[l], times(left[k][l], right[m - k][l])); });
    }
}

// The wide number that Python passes as its four parts.
inline Wide wide_from_parts(Row<> parts) {
    require(parts.size == 4);
    const Two words = {{parts[0], parts[1]}};
    const double exponent = parts[2];
    const double bound = parts[3];
    require(std::abs(exponent) < 0x1p40);
    return {words, Index(exponent), bound};
}

// out[r] ← the weights at z[r] on the nodes x[:, which[r]], with the wide `factor` for m!. Returns
// 1 for each row that is in doubt, and the least size of any weight that is not set to zero.
inline auto lagrange_weights(Rows<> x, Row<Index> which, Row<> z, Index m, Row<> factor,
                             Rows<> out) {
    const Index count = x.rows;
    require(count > 0 && 0 <= m && m <= count && which.size == z.size);
    const Wide wide_factor = wide_from_parts(factor);
    require(out.has_shape(z.size, count) && out.is_writable);
    require_indices(which, x.size);

    // Each step adds an error of at most 2^−103 times the bound, and the λ_j take as many steps.
    const double tolerance = double(count + m + 4) * 0x1p-102;
    // The 2-norm of the errors is at most their sum, and that of the weights is at least
    // Σ|w|/√count. So a row is right to 2^−55 in norm if Σ bounds·strictness ≤ Σ|w|.
    const double strictness = tolerance * std::sqrt(count) * 0x1p55;
    const std::vector<Tile> scales = barycentric_scales(x, wide_factor);

    const Index length = m + 1;             // of each polynomial in t
    std::vector<Tile> d(count);             // d_i = z − x_i
    std::vector<Tile> left(count * length); // from j·length on: ∏(d_i + t) over i < j
    std::vector<Tile> right(length);        // ∏(d_i + t) over i > j, for the current j
    const Vector<double> doubts(z.size);
    double least = infinity;

    for (Index start = 0; start < z.size; start += breadth) {
        run(count * length * breadth, [&]() INLINED {
            // Give each lane its row. The lanes past the last row repeat it.
            Index row[breadth];
            Index stencil[breadth];
            double point[breadth];
            double least_in_lane[breadth];
            for (Index l = 0; l < breadth; ++l) {
                row[l] = std::min(start + l, z.size - 1);
                stencil[l] = which[row[l]];
                point[l] = z[row[l]];
                least_in_lane[l] = least;
            }

            // Calls visit(lane, its stencil). A single stencil is spared the slow gathering.
            const auto for_stencils = [&](auto visit) INLINED {
                if (x.size == 1) {
                    simd(breadth, AT(l) { visit(l, 0); });
                } else {
                    simd(breadth, AT(l) { visit(l, stencil[l]); });
                }
            };

            // Going up the nodes, keep each partial product from the left.
            set_polynomial_one(left.data(), m);
            std::copy_n(left.data(), length, right.data()); // `right` starts as 1 too
            for (Index j = 0; j < count; ++j) {
                double node[breadth];
                for_stencils([&, x_j = x[j].data](Index l, Index s) INLINED { node[l] = x_j[s]; });
                d[j].set(AT(l) { return difference(point[l], node[l]); });
                if (j + 1 < count) {
                    times_linear(&left[(j + 1) * length], &left[j * length], d[j], m);
                }
            }

            // Going down, multiply each of them by the partial product from the right.
            double bound_sums[breadth] = {};
            double weight_sums[breadth] = {};
            for (Index j = count - 1; j >= 0; --j) {
                Tile taylor;
                coefficient_of_product(taylor, &left[j * length], right.data(), m);

                Tile scale;
                for_stencils([&](Index l, std::size_t s) INLINED {
                    const std::size_t flat = j * x.size + s;
                    scale.set(l, scales[flat / breadth][flat % breadth]);
                });

                double weights[breadth];
                simd(breadth, AT(l) {
                    const Wide weight = times(taylor[l], scale[l]);
                    const double nearest = normalised(weight.words).w[0];
                    const double value = as_float(nearest, weight.exponent);
                    const bool is_zero = std::abs(nearest) <= tolerance * weight.bound;
                    weights[l] = is_zero ? 0 : value;

                    bound_sums[l] += as_float(weight.bound, weight.exponent);
                    weight_sums[l] += std::abs(weights[l]);
                    const double size_unless_zero = is_zero ? infinity : std::abs(value);
                    least_in_lane[l] = lesser(least_in_lane[l], size_unless_zero);
                });
                for (Index l = 0; l < breadth; ++l) {
                    out.data[row[l] * out.row_stride + j] = weights[l];
                }
                times_linear(right.data(), right.data(), d[j], m);
            }

            for (Index l = 0; l < breadth; ++l) {
                const bool is_accurate = bound_sums[l] * strictness <= weight_sums[l];
                doubts.set(row[l], !is_accurate);
                least = lesser(least, least_in_lane[l]);
            }
        });
    }
    return std::pair(doubts, least);
}
