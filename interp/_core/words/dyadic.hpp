// Recurrences such as Chebyshev's, whose β is 0 and whose α and γ are powers of two or 0. They need
// no division, and leaving out the operations on zeros changes no bit of a sum that is then
// rounded.
#pragma once

#include "../vectors.hpp"

// The number types for which this form is written.
template <class T>
constexpr bool has_dyadic = std::is_same_v<T, double> || std::is_same_v<T, TwoWords>;

// `Zero` stands for β and for each of its entries, and `Power` for an entry of α or γ. A loop that
// is written for any recurrence then picks the cheap operators below, by the types alone.
struct Zero {
    INLINE Zero operator[](Index) const { return {}; }
};
struct Power {
    double value;
};
struct Powers {
    const double *data;
    INLINE Power operator[](Index i) const { return {data[i]}; }
};
struct DyadicRecurrence {
    Powers alpha;
    Zero beta;
    Powers gamma;
};

// Each of these returns 0 if `a` is what its name says, and otherwise the bits that are in the way.
// Zero counts as a power of two. `magnitude` gives the bits of |a| as an integer, and those of
// infinity are a mask for the exponent.
INLINE auto bits_unless_zero(double a) { return magnitude(a); }
INLINE auto bits_unless_power(double a) { return magnitude(a) & ~magnitude(infinity); }
INLINE auto bits_unless_float(TwoWords a) { return magnitude(a.words.w[1]) | magnitude(a.drift); }
INLINE auto bits_unless_zero(TwoWords a) {
    return bits_unless_zero(a.first()) | bits_unless_float(a);
}
INLINE auto bits_unless_power(TwoWords a) {
    return bits_unless_power(a.first()) | bits_unless_float(a);
}

// Whether the coefficients have this form, over the length of `alpha`.
template <class T> bool are_dyadic(Row<T> alpha, Row<T> beta, Row<T> gamma) {
    // The stray bits are read as a float, so that `largest` can search them in a vectorised loop.
    const auto stray_bits = AT(k) {
        const auto bits =
            bits_unless_power(alpha[k]) | bits_unless_zero(beta[k]) | bits_unless_power(gamma[k]);
        return same_bits<double>(bits);
    };
    return largest(alpha.size, stray_bits) == 0;
}

// Adding 0.0 turns −0 into +0, as adding β would.
INLINE double operator+(double a, Zero) { return a + 0.0; }
INLINE Sum<Two> operator+(TwoWords a, Zero) {
    const Two words = {{a.first(), a.words.w[1] + 0.0}};
    return {words, a.drift};
}
template <class T> INLINE auto operator+(Zero zero, T a) { return a + zero; }

INLINE double operator*(double a, Power b) { return a * b.value; }
INLINE TwoWords operator*(TwoWords a, Power b) { return a.scaled(b.value); }

INLINE double operator/(double a, Power b) { return a * (1 / b.value); }
// This is `quotient` of `two.hpp`, without the terms that vanish for a power of two. While
// `high` stays in range, high·b is exact, and the remainder is just the low word.
INLINE TwoWords operator/(TwoWords a, Power b) {
    const double reciprocal = 1 / b.value;
    const double high = a.first() * reciprocal;
    const double remainder = (a.first() - high * b.value) + a.words.w[1];
    const Two words = {{high, remainder * reciprocal}};
    return {words, a.drift * reciprocal};
}
