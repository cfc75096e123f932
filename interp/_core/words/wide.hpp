// Wide numbers: two words with an exponent of their own, so that long products stay in range, and
// with a bound for their error. `wide.py` has the definitions.
#pragma once

#include "../vectors.hpp"

// The number words·2^exponent. The same operations on absolute values give bound·2^exponent.
struct Wide {
    Two words;
    std::int64_t exponent;
    double bound;

    // The words and the bound times `factor`, a power of two that makes up for the new exponent.
    INLINE Wide scaled(double factor, std::int64_t new_exponent) const {
        const Two new_words = {{words.w[0] * factor, words.w[1] * factor}};
        return {new_words, new_exponent, bound * factor};
    }
};

// Unlike std::min and std::max, which return references, these vectorise well.
template <class T> INLINE T lesser(T a, T b) { return b < a ? b : a; }
INLINE std::int64_t greater(std::int64_t a, std::int64_t b) { return b > a ? b : a; }

// A double stores its exponent plus the bias, above the bits of its fraction.
namespace binary64 {
constexpr std::int64_t bias = 1023;
constexpr int fraction_bits = 52;
} // namespace binary64

// 2^exponent, for an exponent from −1022 to 1023. For −1023 the result is 0.
INLINE double normal_power_of_two(std::int64_t exponent) {
    return same_bits<double>((exponent + binary64::bias) << binary64::fraction_bits);
}

// 2^exponent, or 0 where that is below the normal floats.
INLINE double power_of_two(std::int64_t exponent) {
    return same_bits<double>(greater(exponent + binary64::bias, 0) << binary64::fraction_bits);
}

// word·2^exponent. The power may be out of range, so it is applied as two factors. The first
// product is exact, and so the result is rounded only once.
INLINE double as_float(double word, std::int64_t exponent) {
    const auto first = lesser<std::int64_t>(greater(exponent, -900), 1000);
    const auto second = lesser<std::int64_t>(exponent - first, binary64::bias);
    return word * normal_power_of_two(first) * power_of_two(second);
}

// The same number, with the high word its nearest float, and the bound near 1.
INLINE Wide normalised(Wide a) {
    // The shift is the bound's exponent, but at most 1022, so that 2^−shift is a normal float.
    const std::uint64_t bits = magnitude(a.bound);
    const std::int64_t biased = bits >> binary64::fraction_bits;
    const std::int64_t shift = lesser(biased, 1022 + binary64::bias) - binary64::bias;

    // An exact zero has its exponent lowered by 2^40, so that any other number outweighs it in a
    // sum. This is a hot path, so it has no branch: bits − 1 has its top bit set only for zero.
    const std::uint64_t is_zero = (bits - 1) >> 63;
    const std::int64_t exponent = a.exponent + shift - (is_zero << 40);

    a.words = normalised(a.words);
    return a.scaled(normal_power_of_two(-shift), exponent);
}

// a − b, exactly.
INLINE Wide difference(double a, double b) {
    const auto [high, low] = two_sum(a, -b);
    return normalised(Wide{{{high, low}}, 0, std::abs(high)});
}

// A float as a wide number.
INLINE Wide wide_of(double value) { return difference(value, 0); }

INLINE Wide times(Wide a, Wide b) {
    return {product(a.words, b.words), a.exponent + b.exponent, a.bound * b.bound};
}

// a/b, for numbers in which nothing has cancelled: the bound is the quotient's own size.
INLINE Wide over(Wide a, Wide b) {
    const Two words = quotient(a.words, b.words, 1 / b.words.w[0]);
    return {words, a.exponent - b.exponent, std::abs(words.w[0])};
}

INLINE Wide plus(Wide a, Wide b) {
    // Bring both to the larger exponent.
    const auto exponent = greater(a.exponent, b.exponent);
    a = a.scaled(power_of_two(a.exponent - exponent), exponent);
    b = b.scaled(power_of_two(b.exponent - exponent), exponent);
    return {sum(a.words, b.words), exponent, a.bound + b.bound};
}
