// Many right-hand sides of floats, laid out as f[i][column]. Loops run along the columns.
// `columns.py` has the definitions, and explains the splitting into heads and tails.
#pragma once

#include "paper/direct.hpp"
#include "paper/downdate.hpp"

// c ← DIRECT's coefficients for the columns of f[order].
//
// The work is done on a tile of columns at a time, with one column in each SIMD lane. Step i finds
// c_i. In a single pass it subtracts c_{i+1}·p_{i+1} from the values, and takes their dot product
// with ℓ. This is a hot path: it is one function so that the sums stay in registers.
template <class T>
void direct_columns(Rows<T> f, Row<Index> order, Rows<T> triangles, Row<T> denominators,
                    Rows<T> c) {
    require(order.size == f.rows && f.rows > 0);
    require(c.has_shape(f.rows, f.size) && c.is_writable);
    require_indices(order, f.rows);
    require_set_up(f.rows, triangles, denominators);

    // A row of the tile has 128 bytes. Without `static`, MSVC's lambdas would see no constant.
    static constexpr Index lanes = 128 / sizeof(T);
    const Vector<T> tile(f.rows * lanes, 0);
    const Vector<T> ones(f.rows, 1);
    const Vector<T> packed_ell = triangles[0];
    const Vector<T> packed_p = triangles[1];

    // Whole rows are permuted first, since long runs load faster than a tile's short ones.
    for (Index i = 0; i < f.rows; ++i) {
        run(f.size, [&]() INLINED { c[i].assign(f[order[i]]); });
    }

    for (Index start = 0; start < f.size; start += lanes) {
        const Index width = std::min(lanes, f.size - start);
        run(f.rows * f.rows, [&, values = tile.data, width]() INLINED {
            for (Index i = 0; i < f.rows; ++i) {
                simd(width, AT(l) { values[i * lanes + l] = c.data[i * c.row_stride + start + l]; });
            }

            // The first step has nothing to subtract. It subtracts 0·1, which changes nothing, not
            // even the sign of a zero.
            T coefficient[lanes] = {};
            const T *p = ones.data;
            const T zero = *p - 1; // With a literal 0, gcc would clear the sums by a slow memset.

            for (Index i = f.rows - 1; i >= 0; --i) {
                // The dot product must round as `total` does. That keeps eight running sums, adds
                // up the even ones and the odd ones, and then adds those two halves.
                T halves[2][lanes];
                for (Index slot = 0; slot < 8; ++slot) {
                    T sum[lanes];
                    simd(lanes, AT(l) { sum[l] = zero; });
                    const auto add_term = [&, ell = step(packed_ell, i).data](Index j) INLINED {
                        const T p_j = p[j];
                        const T ell_j = ell[j];
                        simd(lanes, AT(l) {
                            const T value = values[j * lanes + l] - coefficient[l] * p_j;
                            values[j * lanes + l] = value;
                            sum[l] += value * ell_j;
                        });
                    };

                    // The terms come in groups of 8, and the rest in groups of 4, 2 and 1.
                    for (Index j = slot; j < i - i % 8; j += 8) add_term(j);
                    for (Index group = 4; group > slot; group /= 2) {
                        if (i & group) add_term(i - i % (2 * group) + slot);
                    }
                    simd(lanes, AT(l) {
                        halves[slot % 2][l] = slot < 2 ? sum[l] : halves[slot % 2][l] + sum[l];
                    });
                }

                simd(lanes, AT(l) {
                    const T dot_product = halves[0][l] + halves[1][l];
                    const T value = values[i * lanes + l] - coefficient[l] * p[i];
                    coefficient[l] = i > 0 ? (dot_product - value) / denominators[i] : value;
                });
                simd(width, AT(l) { c.data[i * c.row_stride + start + l] = coefficient[l]; });
                p = step(packed_p, i).data;
            }
        });
    }
}

// A score for each column, which is positive if its growth or its residual may be too large.
template <class T>
Vector<T> screen_columns(Rows<T> f, Rows<T> c, Row<Index> picks, Rows<T> at_picks, Row<T> weights) {
    require(c.has_shape(f.rows, f.size) && weights.size == f.rows + 1);
    require(picks.size == 3 && at_picks.has_shape(f.rows, 3));
    require_indices(picks, f.rows);

    const Vector<T> scores(f.size, 0);
    const Vector<T> residuals_0 = f[picks[0]].copy();
    const Vector<T> residuals_1 = f[picks[1]].copy();
    const Vector<T> residuals_2 = f[picks[2]].copy();
    for (Index k = 0; k < f.rows; ++k) {
        each(f.size, [&, c_k = c[k].data, f_k = f[k].data, p = at_picks[k].data](Index j) INLINED {
            residuals_0.data[j] -= p[0] * c_k[j];
            residuals_1.data[j] -= p[1] * c_k[j];
            residuals_2.data[j] -= p[2] * c_k[j];
            scores.data[j] += std::abs(c_k[j]) * weights[k] - std::abs(f_k[j]);
        });
    }

    const auto residual_sum = AT(j) {
        return std::abs(residuals_0[j]) + std::abs(residuals_1[j]) + std::abs(residuals_2[j]);
    };
    scores.set(AT(j) { return scores[j] + residual_sum(j) * weights[f.rows]; });
    return scores;
}

// Column j has the coefficients of η(t)/(t − x_j). This is `back_substitute` for all nodes at once.
template <class T>
Matrix<T> divided_by_each_root(Row<T> x, Row<T> eta, const Recurrence<T> &recurrence) {
    const Index n = x.size - 1;
    const Matrix<T> q(n + 1, n + 1);

    // The last two rows lack some of the terms.
    q[n].fill(rounded(eta[n + 1] / recurrence.alpha[n]));
    if (n == 0) return q;
    for (Index j = 0; j <= n; ++j) {
        const T entry = back_step(eta[n], x[j], q[n][j], T(0), recurrence, n - 1, 1);
        q[n - 1].set(j, rounded(entry, j));
    }

    for (Index i = n - 2; i >= 0; --i) {
        recurrence.use([&, near = q[i + 1], far = q[i + 2]](const auto &form) {
            const auto entry = AT(j) {
                return back_step(eta[i + 1], x[j], near[j], far[j], form, i, 2);
            };
            q[i].set_rounded(entry);
        });
    }
    return q;
}

// P⁻¹ in O(n²). Column j is the Lagrange polynomial q(t)/q(x_j), for q = η(t)/(t − x_j).
template <class T> Matrix<T> inverse(Row<T> x, Row<T> eta, Rows<T> table) {
    require(x.size > 0 && eta.size == x.size + 1);
    const Index n = x.size - 1;
    const Recurrence<T> recurrence(table, n + 1);
    const Matrix<T> q = divided_by_each_root(x, eta, recurrence);

    // Evaluate each column's polynomial at its own node.
    Vector<T> p(n + 1, 1);
    Vector<T> before(n + 1, 0);
    const Vector<T> q_at_node = q[0].copy();
    for (Index k = 0; k < n; ++k) {
        set_next_values(before, x, p, before, recurrence, k);
        std::swap(p, before);
        const auto with_term = [&, row = q[k + 1]](Index j) INLINED {
            return q_at_node[j] + row[j] * p[j];
        };
        q_at_node.set_rounded(with_term);
    }

    const Vector<T> &reciprocals = q_at_node; // They take the place of the values.
    for (Index j = 0; j <= n; ++j) reciprocals.set(j, rounded(T(1) / q_at_node[j], j));
    for (Index k = 0; k <= n; ++k) {
        q[k].set([row = q[k], &reciprocals](Index j) INLINED { return row[j] * reciprocals[j]; });
    }
    return q;
}

// out ← the heads above the tails. Returns each column's norm, grid step and Σ|f_i|.
inline auto split_columns(Rows<> f, Rows<> out) {
    require(out.has_shape(2 * f.rows, f.size) && out.is_writable);
    const Matrix<double> sizes(3, f.size);
    std::fill_n(sizes.data, 3 * f.size, 0);
    double *norms = sizes[0].data;
    double *steps = sizes[1].data;
    double *sums = sizes[2].data;

    for (Index i = 0; i < f.rows; ++i) {
        each(f.size, [=, f_i = f[i].data](Index j) INLINED {
            norms[j] += f_i[j] * f_i[j];
            sums[j] += std::abs(f_i[j]);
        });
    }

    each(f.size, AT(j) {
        const double norm = std::sqrt(norms[j]);
        norms[j] = norm;
        // A square root is never subnormal, so its exponent's bits alone make the power of two
        // below it. A head has 26 bits, of which that power is the highest.
        const double power_below = same_bits<double>(magnitude(norm) & magnitude(infinity));
        steps[j] = norm < infinity ? power_below * 0x1p-25 : 0;
    });

    for (Index i = 0; i < f.rows; ++i) {
        const double *f_i = f[i].data;
        double *heads = out[i].data;
        double *tails = out[f.rows + i].data;
        each(f.size, AT(j) {
            // Floats near 1.5·2^52 steps are one step apart, so adding that rounds to the grid.
            const double shift = steps[j] * 0x1.8p52;
            const double value = f_i[j];
            const double head = (value + shift) - shift;
            heads[j] = head;
            tails[j] = value - head;
        });
    }
    return sizes;
}

// c ← exact + small, or 0 where that is within its error bound. Returns each column's ‖c‖².
inline auto join_columns(Rows<> exact, Rows<> small, Rows<> errors, Rows<> sizes, Rows<> c) {
    require(exact.has_shape(c.rows, c.size) && small.has_shape(c.rows, c.size) && c.is_writable);
    require(errors.has_shape(2, c.rows) && sizes.has_shape(3, c.size));
    const Vector<double> norms = sizes[0];
    const Vector<double> steps = sizes[1];

    const Vector<double> squares(c.size, 0);
    for (Index k = 0; k < c.rows; ++k) {
        const double *exact_k = exact[k].data;
        const double *small_k = small[k].data;
        const double per_norm = errors[0][k];
        const double per_step = errors[1][k];
        each(c.size, [&, c_k = c[k].data](Index j) INLINED {
            const double joined = exact_k[j] + small_k[j];
            squares.data[j] += joined * joined;
            const double bound = per_norm * norms[j] + per_step * steps[j];
            c_k[j] = std::abs(joined) <= bound ? 0 : joined;
        });
    }
    return squares;
}
