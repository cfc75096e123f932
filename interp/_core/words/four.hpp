// Quad-double arithmetic, on the four floats alone; `tracked.hpp` adds the error estimate.
// Terms of like magnitude are summed together, and their rounding errors go to the next word. In
// the names, s_k is word k of a result, p is a rounded product, and e is a rounding error.
#pragma once

#include "exact.hpp"

struct Four {
    static constexpr int count = 4;
    static constexpr double roundoff = 0x1p-203;
    double w[count];
};

struct ThreeSum {
    double rounded;
    double first_error;
    double second_error;
};

// The rounded a + b + c, and the two rounding errors.
INLINE ThreeSum three_sum(double a, double b, double c) {
    const auto [partial, first_error] = two_sum(a, b);
    const auto [total, second_error] = two_sum(partial, c);
    return {total, first_error, second_error};
}

// The same number after one pass of two-sums, from the first word to the last.
INLINE Four carried_down(Four a) {
    const auto [s0, rest0] = two_sum(a.w[0], a.w[1]);
    const auto [s1, rest1] = two_sum(rest0, a.w[2]);
    const auto [s2, s3] = two_sum(rest1, a.w[3]);
    return {{s0, s1, s2, s3}};
}

// The product of four words and one float.
INLINE Four times_word(Four a, double b) {
    const auto [p0, e0] = two_product(a.w[0], b);
    const auto [p1, e1] = two_product(a.w[1], b);
    const auto [p2, e2] = two_product(a.w[2], b);
    const auto [s1, carry] = two_sum(p1, e0);
    const auto [s2, e3, e4] = three_sum(p2, e1, carry);
    return {{p0, s1, s2, a.w[3] * b + (e2 + (e3 + e4))}};
}

INLINE Four sum(Four a, Four b) {
    const auto [s0, carry] = two_sum(a.w[0], b.w[0]);
    const auto [s1, e1, e2] = three_sum(a.w[1], b.w[1], carry);
    const auto [partial, e3, e4] = three_sum(a.w[2], b.w[2], e1);
    const auto [s2, e5] = two_sum(partial, e2);
    const double s3 = ((a.w[3] + b.w[3]) + (e3 + e4)) + e5;
    return {{s0, s1, s2, s3}};
}

INLINE Four product(Four a, Four b) {
    // The product of a's word i and b's word j belongs to word i + j, and its error to the next.
    const Four s = times_word(a, b.w[0]);
    const auto [p01, e01] = two_product(a.w[0], b.w[1]);
    const auto [p11, e11] = two_product(a.w[1], b.w[1]);
    const auto [p02, e02] = two_product(a.w[0], b.w[2]);

    const auto [s1, carry] = two_sum(s.w[1], p01);
    const auto [partial, e1, e2] = three_sum(s.w[2], p11, p02);
    const auto [s2, e3, e4] = three_sum(partial, e01, carry);

    // The last word is summed in plain floats, since its errors are of order u⁴.
    const double errors = (e11 + e02) + ((e1 + e2) + (e3 + e4));
    const double last_products = (a.w[0] * b.w[3] + a.w[1] * b.w[2]) + a.w[2] * b.w[1];
    return {{s.w[0], s1, s2, (s.w[3] + errors) + last_products}};
}
INLINE Four product(Four a, double b) { return product(a, Four{{b}}); }

// Carries down and then up, which separates the words even after cancellation.
INLINE Four normalised(Four a) {
    const Four s = carried_down(a);
    const auto [up2, s3] = two_sum(s.w[2], s.w[3]);
    const auto [up1, s2] = two_sum(s.w[1], up2);
    const auto [s0, s1] = two_sum(s.w[0], up1);

    // If s0 and s1 have just cancelled, s2 may reach into the digits of s0. Gather the lower words
    // and add them once more, so that the first word alone can stand for the number.
    const auto [lower, rest] = two_sum(s1, s2);
    const auto [w2, w3] = two_sum(rest, s3);
    const auto [w0, w1] = two_sum(s0, lower);
    return {{w0, w1, w2, w3}};
}

// One step of long division: returns a word of the quotient, and updates the remainder `rest`.
INLINE double next_digit(Four &rest, Four b, double reciprocal) {
    const double digit = rest.w[0] * reciprocal;
    rest = carried_down(sum(rest, times_word(b, -digit)));
    return digit;
}

// a/b by long division. `reciprocal` is that of b's first word.
INLINE Four quotient(Four a, Four b, double reciprocal) {
    Four rest = normalised(a);
    const double q0 = next_digit(rest, b, reciprocal);
    const double q1 = next_digit(rest, b, reciprocal);
    const double q2 = next_digit(rest, b, reciprocal);
    const double q3 = (rest.w[0] + rest.w[1]) * reciprocal;
    return {{q0, q1, q2, q3}};
}
