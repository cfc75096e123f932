// Error-free transformations. `two_product` has the core's only fused multiply-add.
#pragma once

#include "../loops.hpp"

// A number as a float, and what that float leaves out.
struct Split {
    double rounded;
    double error;
};

// The rounded a + b and its error, by Knuth's method.
INLINE Split two_sum(double a, double b) {
    const double high = a + b;
    const double b_kept = high - a;
    const double a_kept = high - b_kept;
    return {high, (a - a_kept) + (b - b_kept)};
}

// Veltkamp's splitting into two floats of 26 bits each, whose products are exact.
INLINE Split halves(double a) {
    constexpr double splitter = 0x1p27 + 1;
    const double magnified = a * splitter;
    const double high = magnified - (magnified - a);
    return {high, a - high};
}

// The rounded a·b and its error. Where the processor has no fused multiply-add, the C library
// emulates one, very slowly. Dekker's method gives the same bits, so the emulation is left with the
// products that overflow or underflow.
INLINE Split two_product(double a, double b) {
    constexpr double smallest_safe = 0x1p-960; // below this, a product of halves may underflow
    const double high = a * b;
    if (!has_fma()) {
        const auto [a_high, a_low] = halves(a);
        const auto [b_high, b_low] = halves(b);
        const double leading_error = a_high * b_high - high;
        const double error = ((leading_error + a_high * b_low) + a_low * b_high) + a_low * b_low;
        const bool may_underflow = std::abs(high) < smallest_safe && a != 0 && b != 0;
        if (std::isfinite(error) && !may_underflow) return {high, error};
    }
    return {high, std::fma(a, b, -high)};
}
