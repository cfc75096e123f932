// Barycentric weights, and the Lebesgue function in one gap. The nodes x are ascending.
// `lebesgue.py` has the definitions.
#pragma once

#include "vectors.hpp"

// 1/∏|x_i − x_j| over j ≠ i, scaled so that the largest is near 1.
inline Vector<double> barycentric_weights(Row<> x) {
    require(x.size > 0);
    // So many differences are multiplied between rescalings. So few cannot overflow.
    constexpr Index block_size = 8;
    // A padding node is so distant that its differences from all nodes round alike.
    constexpr double far_node = 0x1p110;

    // Scale the nodes by a power of two to a width near 1, and pad them to whole blocks.
    int width_exponent;
    std::frexp(x[x.size - 1] / 2 - x[0] / 2, &width_exponent);
    const Vector<double> scaled(x.size + block_size - 1, far_node);
    scaled.assign(x);
    scale(scaled.slice(0, x.size), std::ldexp(1.0, std::min(-width_exponent, 1000)));

    // The products leave the range of floats, so each is kept as a mantissa and an exponent.
    const Vector<double> mantissas(x.size, 1);
    const Vector<std::int32_t> exponents(x.size, 0);
    const auto multiply_by = [&](Index i, double gaps) INLINED {
        // Adding 2^−1000 keeps a product that underflows from giving an infinite weight.
        const std::uint64_t bits = magnitude(mantissas[i] * std::abs(gaps) + 0x1p-1000);
        // This is frexp in a form that vectorises: the mantissa gets the exponent of 1/2.
        constexpr std::int32_t exponent_of_half = 1022;
        constexpr std::uint64_t bits_of_half = 0x3FE0000000000000;
        constexpr std::uint64_t fraction_mask = 0xFFFFFFFFFFFFF;
        exponents.data[i] += std::int32_t(bits >> 52) - exponent_of_half;
        mantissas.set(i, same_bits<double>((bits & fraction_mask) | bits_of_half));
    };

    for (Index start = 0; start < x.size; start += block_size) {
        const Index stop = std::min(start + block_size, x.size);
        const double *in_block = scaled.data + start;

        // The nodes outside the block take all its differences. That is the hot loop, so the
        // product is written out.
        const auto multiply_outside = [&](Index first, Index last) {
            each(last - first, AT(j) {
                const double t = scaled[first + j];
                const auto gap = AT(k) { return t - in_block[k]; };
                multiply_by(first + j,
                            gap(0) * gap(1) * gap(2) * gap(3) * gap(4) * gap(5) * gap(6) * gap(7));
            });
        };
        multiply_outside(0, start);
        multiply_outside(stop, x.size);

        // A node inside the block leaves out its difference from itself.
        for (Index i = start; i < stop; ++i) {
            double gaps = 1;
            for (Index j = start; j < start + block_size; ++j) {
                gaps *= i == j ? 1 : scaled[i] - scaled[j];
            }
            multiply_by(i, gaps);
        }
    }

    const int least_exponent = *std::min_element(exponents.data, exponents.data + x.size);
    const Vector<double> &weights = mantissas; // They take the place of the mantissas.
    for (Index i = 0; i < x.size; ++i) {
        weights.set(i, std::ldexp(1 / mantissas[i], least_exponent - exponents[i]));
    }
    return weights;
}

// |ℓ_j(point)|, where ℓ_j is the Lagrange polynomial of node j.
inline double lagrange_at(Row<> x, Index j, double point) {
    double value = 1;
    for (Index i = 0; i < x.size; ++i) {
        if (i != j) value *= (x[i] - point) / (x[i] - x[j]);
    }
    return std::abs(value);
}

// An O(n) estimate of the Lebesgue constant, from below: Σ|ℓ_i| midway between the two neighbours
// where the node polynomial should be largest.
inline double at_worst_gap(Row<> x, Row<> weights) {
    // Within a gap, |∏(t − x_i)| is about the gap over the smaller weight at its ends. NaN marks
    // nodes that coincide, or a weight that has underflowed.
    const auto height = AT(i) {
        const double gap = x[i + 1] - x[i];
        const double left = weights[i];
        const double right = weights[i + 1];
        const double smaller_weight = left < right ? left : right;
        const bool are_positive = gap > 0 && left > 0 && right > 0;
        return are_positive ? gap / smaller_weight : NAN;
    };
    const Vector<double> heights(x.size - 1);
    heights.set(height);

    const double greatest_height = largest(heights);
    if (std::isnan(greatest_height)) return infinity;
    // Between two nodes, the ℓ_i are positive and add up to 1.
    if (x.size < 3) return 1;

    const Index j = first_of_size(heights, greatest_height);
    const double half_gap = (x[j + 1] - x[j]) / 2;
    const double point = x[j] + half_gap;

    // Each |ℓ_i(point)| is weights[i]/|x_i − point| times one common factor, which ℓ_j gives.
    const double barycentric_sum =
        total(x.size, AT(i) { return weights[i] / std::abs(x[i] - point); });
    return barycentric_sum * lagrange_at(x, j, point) * half_gap / weights[j];
}

// The sorted nodes, their barycentric weights, and an estimate of their Lebesgue constant.
inline auto spread(Row<> nodes, Row<Index> ascending) {
    const Vector<double> x = take(nodes, ascending);
    const Vector<double> weights = barycentric_weights(x);
    return std::tuple(x, weights, at_worst_gap(x, weights));
}
