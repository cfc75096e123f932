// Sums in a fixed order, maxima, rescaling by powers of two, and searches for bad input.
#pragma once

#include "arrays.hpp"

constexpr double infinity = HUGE_VAL;

// Vectors are rescaled outside this range: seldom, yet before the next step overflows float32.
constexpr double smallest_unscaled = 0x1p-32;
constexpr double largest_unscaled = 0x1p32;
// The largest exponents of a rescaling factor. Tracked numbers are made of float64, but plain ones
// may be float32, which must hold the factor too.
constexpr int longest_tracked_shift = 1000;
constexpr int longest_plain_shift = 120;
// Steps between rescalings of tracked numbers. What overflows within so few needs mpmath anyway.
constexpr Index rescale_every = 8;
// Tracked numbers are added in this many running sums: entry i goes to sum i mod `block`.
constexpr Index block = 512;
// The additions to a running sum between roundings, which are costly.
constexpr Index round_every = 4;

// An integer that sorts as |a| does, with NaN last. A maximum vectorises over integers, not floats.
INLINE std::int64_t magnitude(double a) { return same_bits<std::int64_t>(a) & INT64_MAX; }
INLINE std::int32_t magnitude(float a) { return same_bits<std::int32_t>(a) & INT32_MAX; }

// max|term(i)| for i < count. Each term is evaluated once, so it may also store a result. A long
// loop keeps several running maxima, since with only one each pass would wait for the last.
template <class Term> auto largest(Index count, Term term) {
    using Number = decltype(term(0));
    using Magnitude = decltype(magnitude(Number()));
    static constexpr Index lane_count = 16;
    static constexpr Index shortest_in_lanes = 64;

    Number result;
    run(count, [&result, count, term]() INLINED {
        Magnitude lanes[lane_count] = {};
        const Index in_lanes = count < shortest_in_lanes ? 0 : count - count % lane_count;
        for (Index start = 0; start < in_lanes; start += lane_count) {
            simd(lane_count, AT(i) { lanes[i] = std::max(lanes[i], magnitude(term(start + i))); });
        }

        Magnitude maximum = 0;
        if (in_lanes > 0) {
            for (Index i = 0; i < lane_count; ++i) maximum = std::max(maximum, lanes[i]);
        }
        for (Index i = in_lanes; i < count; ++i) maximum = std::max(maximum, magnitude(term(i)));
        result = same_bits<Number>(maximum);
    });
    return result;
}

template <class T> T largest(Row<T> v) {
    return largest(v.size, AT(i) { return v[i]; });
}

// The first i at which |v[i]| is `size`, or the last i if there is none.
template <class T> Index first_of_size(Row<T> v, T size) {
    static constexpr Index stretch = 64;
    const auto wanted = magnitude(size);

    // Skip the stretches that have no match. Counting matches vectorises, unlike stopping at one.
    Index start = 0;
    run(v.size, [&, wanted]() INLINED {
        for (; start + stretch < v.size; start += stretch) {
            decltype(magnitude(size)) matches = 0;
            for (Index i = start; i < start + stretch; ++i) matches += magnitude(v[i]) == wanted;
            if (matches > 0) break;
        }
    });

    while (start + 1 < v.size && magnitude(v[start]) != wanted) ++start;
    return start;
}

// Σ term(i) for i < count, in eight running sums, which is the order that gives the paper's tables.
// Each term is evaluated once, so it may also store a result.
template <class Term> auto total(Index count, Term term) {
    using Number = decltype(term(0));
    Number result;
    run(count, [&result, count, term]() INLINED {
        Number sums[8] = {};
        Index start = 0;
        for (; start + 8 <= count; start += 8) {
            simd(8, AT(i) { sums[i] += term(start + i); });
        }

        // Up to seven terms are left. They go to the first sums, in groups of four, two and one.
        for (Index width = 4; width > 0; width /= 2) {
            const Index group = count & width; // `width` if there is such a group, or else 0
            for (Index i = 0; i < group; ++i) sums[i] += term(start + i);
            start += group;
        }

        const Number even = ((sums[0] + sums[2]) + sums[4]) + sums[6];
        const Number odd = ((sums[1] + sums[3]) + sums[5]) + sums[7];
        result = even + odd;
    });
    return result;
}

// Calls work(start, size) on each block of `count` entries.
template <class Work> void in_blocks(Index count, Work work) {
    for (Index start = 0; start < count; start += block)
        work(start, std::min(block, count - start));
}

template <class T> void round_all(Row<T> v) {
    v.set_rounded(AT(i) { return v[i]; });
}

// Rounds the running sums if that is due after the block at `start`, of `count` entries in all.
template <class T> void settle(Row<T> sums, Index start, Index count) {
    const bool is_due = start % (round_every * block) == 0;
    const bool is_last = start + block >= count;
    if (is_due || is_last) round_all(sums);
}

// Adds the running sums pairwise and returns the total. They are reset to zero.
template <class T> T in_pairs(Row<T> sums) {
    Index size = sums.size;
    while (size > 1) {
        const Index pairs = size / 2;
        const Index kept = size - pairs; // if the size is odd, the middle sum has no partner
        sums.slice(0, pairs).set_rounded(AT(i) { return sums[i] + sums[kept + i]; });
        size = kept;
    }
    const T result = sums[0];
    sums.fill(0);
    return result;
}

// Σ a[i]·b[i] over the length of `a`; `b` may be longer.
template <class T> T dot(Row<T> a, Row<T> b) {
    if constexpr (is_tracked<T>) {
        const Vector<T> sums(std::clamp<Index>(a.size, 1, block), 0);
        in_blocks(a.size, [&](Index start, Index size) {
            sums.slice(0, size).set(AT(i) { return sums[i] + a[start + i] * b[start + i]; });
            settle(sums, start, a.size);
        });
        return in_pairs(sums);
    } else {
        return total(a.size, AT(i) { return a[i] * b[i]; });
    }
}

// out ← c + a·v, over the length of `out`, which may be c. It is rounded as if its first index were
// `start`.
template <class T> void set_sum(Row<T> out, Row<T> c, T a, Row<T> v, Index start = 0) {
    out.set_rounded([&, a](Index i) INLINED { return c[i] + a * v[i]; }, start);
}

// c[row] + a[row]·v, for each row.
template <class T> Matrix<T> add_multiple(Rows<T> c, Row<T> a, Row<T> v) {
    require(c.has_shape(a.size, v.size));
    Matrix<T> result(c.rows, c.size);
    for (Index row = 0; row < c.rows; ++row) set_sum(result[row], c[row], a[row], v);
    return result;
}

// A power of two that brings `size` back towards 1, or 1 while it is in a safe range.
inline double range_factor(double size, int longest_shift = longest_tracked_shift) {
    if (smallest_unscaled < size && size < largest_unscaled) return 1;
    if (!(0 < size && size < infinity)) return 1; // no factor helps a zero, an infinity or a NaN

    const int exponent = std::ilogb(size) + 1; // as frexp gives it
    const int shift = std::clamp(-exponent, -longest_shift, longest_shift);
    return std::ldexp(1.0, shift);
}

// Multiplies every part of v by `factor`, in place, and returns that factor. For tracked numbers it
// must be a power of two.
template <class T> double scale(Row<T> v, double factor) {
    if (factor == 1) return factor;

    const Word<T> multiplier = Word<T>(factor);
    for (Index p = 0; p < parts<T>; ++p) {
        Word<T> *words = v.part(p).data;
        each(v.size, [words, multiplier](Index i) INLINED { words[i] *= multiplier; });
    }
    return factor;
}

// Keeps v in range by a power of two, which changes no digit, and returns that factor. `step`
// counts the passes of the caller's loop, since tracked numbers are not rescaled in every one.
template <class T> double rescale(Row<T> v, [[maybe_unused]] Index step = 0) {
    if constexpr (is_tracked<T>) {
        if (step % rescale_every != 0) return 1;
        const double size = std::max(largest(v.part(0)), largest(v.drift()));
        return scale(v, range_factor(size));
    } else {
        return scale(v, range_factor(largest(v), longest_plain_shift));
    }
}

// The first index of a NaN or an infinity, or −1.
template <class T> Index first_not_finite(Row<T> v) {
    if (std::isfinite(largest(v))) return -1; // a quick test first, since the maximum vectorises

    for (Index i = 0; i < v.size; ++i)
        if (!std::isfinite(v[i])) return i;
    return -1;
}

// The first i with x[ascending[i]] = x[ascending[i + 1]], or −1; `ascending` sorts x.
template <class T> Index first_repeat(Row<T> x, Row<Index> ascending) {
    require_indices(ascending, x.size);
    for (Index i = 0; i + 1 < ascending.size; ++i)
        if (x[ascending[i]] == x[ascending[i + 1]]) return i;
    return -1;
}
