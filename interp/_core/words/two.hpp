// Double-double arithmetic, on the two floats alone; `tracked.hpp` adds the error estimate.
#pragma once

#include "exact.hpp"

struct Two {
    static constexpr int count = 2;
    static constexpr double roundoff = 0x1p-103;
    double w[count];
};

INLINE Two sum(Two a, Two b) {
    const auto [high, error] = two_sum(a.w[0], b.w[0]);
    return {{high, error + (a.w[1] + b.w[1])}};
}

INLINE Two product(Two a, Two b) {
    const auto [high, error] = two_product(a.w[0], b.w[0]);
    return {{high, error + (a.w[0] * b.w[1] + a.w[1] * b.w[0])}};
}

// The product with a plain double. It equals product(a, Two{{b}}) but for the sign of a zero, which
// the next sum drops.
INLINE Two product(Two a, double b) {
    const auto [high, error] = two_product(a.w[0], b);
    return {{high, error + a.w[1] * b}};
}

// a/b by two steps of long division. `reciprocal` is that of b's first word.
INLINE Two quotient(Two a, Two b, double reciprocal) {
    const double high = a.w[0] * reciprocal;
    const auto [product, error] = two_product(high, b.w[0]);
    const double remainder = (((a.w[0] - product) - error) + a.w[1]) - high * b.w[1];
    return {{high, remainder * reciprocal}};
}

// Dekker's fast two-sum, which makes the first word the rounded sum of both.
INLINE Two normalised(Two a) {
    const double high = a.w[0] + a.w[1];
    return {{high, a.w[1] - (high - a.w[0])}};
}
