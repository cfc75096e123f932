// A tracked number: the unevaluated sum of two or four floats, its words, with a drift, a signed
// sample of its error. Operations pass the drift on to first order, and `rounded` adds noise to it.
#pragma once

#include <array>

#include "four.hpp"
#include "two.hpp"

template <class W> struct Tracked {
    using Words = W;
    W words;
    double drift;

    INLINE Tracked(double exact = 0) : words{{exact}}, drift(0) {}
    INLINE Tracked(W words_, double drift_) : words(words_), drift(drift_) {}
    INLINE double first() const { return words.w[0]; }

    // In an array, a number's words and then its drift lie `stride` doubles apart.
    INLINE static Tracked read(const double *at, Index stride) {
        Tracked a;
        for (int p = 0; p < W::count; ++p) a.words.w[p] = at[p * stride];
        a.drift = at[W::count * stride];
        return a;
    }
    INLINE void write(double *at, Index stride) const {
        for (int p = 0; p < W::count; ++p) at[p * stride] = words.w[p];
        at[W::count * stride] = drift;
    }

    // This number times `factor`, which must be plus or minus a power of two.
    INLINE Tracked scaled(double factor) const {
        Tracked a(words, drift * factor);
        for (int p = 0; p < W::count; ++p) a.words.w[p] *= factor;
        return a;
    }
    INLINE Tracked operator-() const { return scaled(-1); }
};

// A sum whose words are not yet normalised. Multiplying it normalises them; assigning it does not.
template <class W> struct Sum : Tracked<W> {
    using Tracked<W>::Tracked;
};

using TwoWords = Tracked<Two>;
using FourWords = Tracked<Four>;
template <class T> constexpr bool is_tracked = std::is_class_v<T>;

// A number in the form that a product or a divisor needs, which is normalised.
template <class W> INLINE Tracked<W> as_factor(Tracked<W> a) { return a; }
template <class W> INLINE Tracked<W> as_factor(Sum<W> a) { return {normalised(a.words), a.drift}; }

template <class W> INLINE Sum<W> operator+(Tracked<W> a, Tracked<W> b) {
    return {sum(a.words, b.words), a.drift + b.drift};
}
template <class W> INLINE Sum<W> operator+(double exact, Tracked<W> b) {
    return {sum(W{{exact, -0.0}}, b.words), b.drift}; // adding −0, unlike +0, takes no instruction
}
template <class W> INLINE Sum<W> operator-(Tracked<W> a, Tracked<W> b) { return a + -b; }

// A and B are each Tracked<W> or Sum<W>. Asking for their `Words` rules out every other type.
template <class A, class B, class W = typename A::Words, class = typename B::Words>
INLINE Tracked<W> operator*(A left, B right) {
    const Tracked<W> a = as_factor(left);
    const Tracked<W> b = as_factor(right);
    const double drift = a.drift * b.first() + b.drift * a.first(); // the product rule
    return {product(a.words, b.words), drift};
}
template <class W> INLINE Tracked<W> operator*(Tracked<W> a, double exact) {
    return {product(a.words, exact), a.drift * exact};
}

// If the dividend is a Sum, so is the quotient.
template <class A, class B, class W = typename A::Words, class = typename B::Words>
INLINE A operator/(A a, B divisor) {
    const Tracked<W> b = as_factor(divisor);
    const double reciprocal = 1 / b.first();
    const W words = quotient(a.words, b.words, reciprocal);

    // If the dividend is a sum that has cancelled, the quotient is in the second word.
    const double value = words.w[0] + words.w[1];
    const double drift = (a.drift - b.drift * value) * reciprocal; // the quotient rule
    return {words, drift};
}

// A pseudo-random 64-bit integer for each seed, the same on every machine. The multipliers are
// SplitMix64's constants.
INLINE constexpr std::uint64_t random_bits(std::uint64_t seed) {
    std::uint64_t state = seed;
    for (auto multiplier : {0x9E3779B97F4A7C15u, 0xBF58476D1CE4E5B9u, 0x94D049BB133111EBu}) {
        state *= multiplier;
        state ^= state >> 31;
    }
    return state;
}

// The random bits for an index are those of its place in a page, from this table, mixed with those
// of the page. They must have no period, or the errors of equal numbers that far apart would
// cancel. With 32-bit entries, gcc takes two vectors at a time, which hides latency.
constexpr Index page = 512;
alignas(64) inline constexpr auto in_page = [] {
    std::array<std::uint32_t, page> table{};
    for (std::size_t i = 0; i < table.size(); ++i) table[i] = std::uint32_t(random_bits(i + 1));
    return table;
}();
INLINE std::uint64_t index_bits(std::uint64_t of_page, std::uint64_t of_place) {
    return of_page ^ (of_place << 32);
}

// These are all the bits of a float except its exponent.
constexpr std::uint64_t sign_and_fraction = 0x800FFFFFFFFFFFFF;
// Shifting a key by this many bits drops its sign and exponent, and leaves its 52 others on top.
constexpr int sign_and_exponent_bits = 12;
// Below this size the last words underflow, so errors stop shrinking with the number.
constexpr double underflow_size = 0x1p-810;

// A float with a new sign and significand, from 52 bits of a key and the random bits of an index.
INLINE double scrambled(double value, std::uint64_t key, std::uint64_t by_index) {
    const std::uint64_t flips = (by_index ^ (key << sign_and_exponent_bits)) & sign_and_fraction;
    return same_bits<double>(same_bits<std::uint64_t>(value) ^ flips);
}

// A step's result. If tracked, it is normalised, and gains a rounding error: the number itself,
// scaled down, with its sign and significand scrambled by its index's bits and by its drift.
template <class T> INLINE auto with_roundoff(T a, [[maybe_unused]] std::uint64_t by_index) {
    if constexpr (is_tracked<T>) {
        using W = typename T::Words;
        const W words = normalised(a.words);
        const std::uint64_t key = same_bits<std::uint64_t>(a.drift);
        const double error = scrambled(words.w[0] + underflow_size, key, by_index) * W::roundoff;
        return Tracked<W>(words, a.drift + error);
    } else {
        return a;
    }
}

// Ends a step for entry i of a vector, or for a single number. Plain numbers are rounded already.
template <class T> INLINE auto rounded(T a, Index i = 0) {
    const std::uint64_t by_index = index_bits(random_bits(i / page), in_page[i % page]);
    return with_roundoff(a, by_index);
}
