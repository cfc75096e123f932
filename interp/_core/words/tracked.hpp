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

template <class W> INLINE Tracked<W> as_factor(Tracked<W> a) { return a; }
template <class W> INLINE Tracked<W> as_factor(Sum<W> a) { return {normalised(a.words), a.drift}; }

template <class W> INLINE Sum<W> operator+(Tracked<W> a, Tracked<W> b) {
    return {sum(a.words, b.words), a.drift + b.drift};
}
template <class W> INLINE Sum<W> operator+(double exact, Tracked<W> b) {
    return {sum(W{{exact, -0.0}}, b.words), b.drift}; // adding −0, unlike +0, takes no instruction
}
template <class W> INLINE Sum<W> operator-(Tracked<W> a, Tracked<W> b) { return a + -b; }

template <class A, class B, class W = typename A::Words, class = typename B::Words>
INLINE Tracked<W> operator*(A left, B right) {
    const Tracked<W> a = as_factor(left), b = as_factor(right);
    return {product(a.words, b.words), a.drift * b.first() + b.drift * a.first()};
}
template <class W> INLINE Tracked<W> operator*(Tracked<W> a, double exact) {
    return {product(a.words, exact), a.drift * exact};
}

// If the dividend is a Sum, so is the quotient, and after cancellation it is in the second word.
template <class A, class B, class W = typename A::Words, class = typename B::Words>
INLINE A operator/(A a, B divisor) {
    const Tracked<W> b = as_factor(divisor);
    const double reciprocal = 1 / b.first();
    const W q = quotient(a.words, b.words, reciprocal);
    return {q, (a.drift - b.drift * (q.w[0] + q.w[1])) * reciprocal};
}

INLINE constexpr std::uint64_t random_bits(std::uint64_t state) {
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

constexpr std::uint64_t sign_and_fraction = 0x800FFFFFFFFFFFFF;

// A step's result. If tracked, it is normalised, and gains a rounding error: the number itself,
// scaled down, with its sign and significand scrambled by its index's bits and by its drift.
template <class T> INLINE auto with_roundoff(T a, [[maybe_unused]] std::uint64_t by_index) {
    if constexpr (is_tracked<T>) {
        using W = typename T::Words;
        const W words = normalised(a.words);
        const auto flips = by_index ^ (same_bits<std::uint64_t>(a.drift) << 12);
        const auto error =
            same_bits<std::uint64_t>(words.w[0] + 0x1p-810) ^ (flips & sign_and_fraction);
        return Tracked<W>(words, a.drift + same_bits<double>(error) * W::roundoff);
    } else return a;
}
template <class T> INLINE auto rounded(T a, Index i = 0) {
    return with_roundoff(a, index_bits(random_bits(i / page), in_page[i % page]));
}
