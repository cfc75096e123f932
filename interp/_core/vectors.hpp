// Sums in a fixed order, maxima, rescaling by powers of two, and searches for bad input.
#pragma once

#include "arrays.hpp"

constexpr double infinity = HUGE_VAL;

// An integer that sorts as |a| does, with NaN last. A maximum vectorises over integers, not floats.
INLINE std::int64_t magnitude(double a) { return same_bits<std::int64_t>(a) & INT64_MAX; }
INLINE std::int32_t magnitude(float a) { return same_bits<std::int32_t>(a) & INT32_MAX; }

// max|term(i)| for i < count, in sixteen running maxima, since one alone would be latency-bound.
template <class Term> auto largest(Index count, Term term) {
    decltype(term(0)) result;
    run(count, [&result, count, term]() INLINED {
        decltype(magnitude(result)) lanes[16] = {}, best = 0;
        const Index whole = count < 64 ? 0 : count - count % 16;
        for (Index start = 0; start < whole; start += 16)
            simd(16, AT(i) { lanes[i] = std::max(lanes[i], magnitude(term(start + i))); });
        for (Index i = 0; whole && i < 16; ++i) best = std::max(best, lanes[i]);
        for (Index i = whole; i < count; ++i) best = std::max(best, magnitude(term(i)));
        result = same_bits<decltype(term(0))>(best);
    });
    return result;
}
template <class T> T largest(Row<T> v) {
    return largest(v.size, AT(i) { return v[i]; });
}

// The first i at which |v[i]| is `size`, or the last i. Whole blocks are tested in vectors.
template <class T> Index first_of_size(Row<T> v, T size) {
    Index start = 0;
    run(v.size, [&, wanted = magnitude(size)]() INLINED {
        for (; start + 64 < v.size; start += 64) {
            decltype(magnitude(size)) found = 0;
            for (Index i = start; i < start + 64; ++i) found += magnitude(v[i]) == wanted;
            if (found) break;
        }
    });
    while (start + 1 < v.size && magnitude(v[start]) != magnitude(size)) ++start;
    return start;
}

// Σ term(i) for i < count, in eight running sums.
template <class Term> auto total(Index count, Term term) {
    decltype(term(0)) result;
    run(count, [&result, count, term]() INLINED {
        decltype(term(0)) s[8] = {};
        Index start = 0;
        for (; start + 8 <= count; start += 8) simd(8, AT(i) { s[i] += term(start + i); });
        for (Index width = 4; width > 0; start += count & width, width /= 2)
            for (Index i = 0; i < (count & width); ++i) s[i] += term(start + i);
        result = (((s[0] + s[2]) + s[4]) + s[6]) + (((s[1] + s[3]) + s[5]) + s[7]);
    });
    return result;
}

// Tracked numbers are added in `block` running sums: entry i goes to sum i mod `block`.
constexpr Index block = 512;
// Calls work(start, size) on each block of `count` entries.
template <class Work> void in_blocks(Index count, Work work) {
    for (Index start = 0; start < count; start += block)
        work(start, std::min(block, count - start));
}

template <class T> void round_all(Row<T> v) {
    v.set_rounded(AT(i) { return v[i]; });
}

// Rounds the running sums after every fourth block, and after the last of `count` entries.
template <class T> void settle(Row<T> sums, Index start, Index count) {
    if (start % (4 * block) == 0 || start + block >= count) round_all(sums);
}

// Adds the running sums pairwise and returns the total. They are reset to zero.
template <class T> T in_pairs(Row<T> sums) {
    for (Index size = sums.size; size > 1; size -= size / 2) {
        const Index half = size / 2, rest = size - half;
        sums.slice(0, half).set_rounded(AT(i) { return sums[i] + sums[rest + i]; });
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
    } else return total(a.size, AT(i) { return a[i] * b[i]; });
}

// out ← c + a·v, over the length of `out`, which may be c. It is rounded as if its first index were
// `start`.
template <class T> void set_sum(Row<T> out, Row<T> c, T a, Row<T> v, Index start = 0) {
    out.set_rounded([&, a](Index i) INLINED { return c[i] + a * v[i]; }, start);
}

template <class T> Matrix<T> add_multiple(Rows<T> c, Row<T> a, Row<T> v) {
    require(c.has_shape(a.size, v.size));
    Matrix<T> result(c.rows, c.size);
    for (Index row = 0; row < c.rows; ++row) set_sum(result[row], c[row], a[row], v);
    return result;
}

inline double range_factor(double size, int longest_shift = 1000) {
    if ((0x1p-32 < size && size < 0x1p32) || !(0 < size && size < infinity)) return 1;
    return std::ldexp(1.0, std::clamp(-std::ilogb(size) - 1, -longest_shift, longest_shift));
}

template <class T> double scale(Row<T> v, double factor) {
    for (Index p = 0; factor != 1 && p < parts<T>; ++p)
        each(v.size,
             [words = v.part(p).data, by = Word<T>(factor)](Index i) INLINED { words[i] *= by; });
    return factor;
}

template <class T> double rescale(Row<T> v, [[maybe_unused]] Index step = 0) {
    if constexpr (!is_tracked<T>) return scale(v, range_factor(largest(v), 120));
    else if (step % 8 != 0) return 1;
    else return scale(v, range_factor(std::max(largest(v.part(0)), largest(v.drift()))));
}

template <class T> Index first_not_finite(Row<T> v) {
    if (!std::isfinite(largest(v))) // a quick test first, since the maximum vectorises
        for (Index i = 0; i < v.size; ++i)
            if (!std::isfinite(v[i])) return i;
    return -1;
}

template <class T> Index first_repeat(Row<T> x, Row<Index> ascending) {
    require_indices(ascending, x.size);
    for (Index i = 0; i + 1 < ascending.size; ++i)
        if (x[ascending[i]] == x[ascending[i + 1]]) return i;
    return -1;
}
