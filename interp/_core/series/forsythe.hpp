// Least squares by polynomials that are orthogonal on the weighted nodes. Each degree takes one
// pass over the points, in blocks that stay in the cache.
#pragma once

#include "../vectors.hpp"

template <class T> INLINE T squared(T v) {
    T square = v * v;
    square.drift += v.drift * v.drift;
    return square;
}

// The data are tracked numbers, or floats that are exact.
template <class T, class Data>
auto forsythe(T, Row<Data> t, Row<Data> w, Rows<Data> f, Index count, bool with_residuals) {
    const Index m = t.size, rows = f.rows;
    require(m > 0 && w.size == m && f.size == m);
    const Matrix<T> d(rows, count), table(3, count), sums(rows + 2, std::min(block, m));
    const Matrix<T> r(with_residuals ? rows : 0, m);
    const Vector<T> alpha = table[0], beta = table[1], gamma = table[2], norms(count);
    Vector<T> v(m), before(m, 0), residuals(rows, 0);
    for (Index row = 0; row < sums.rows; ++row) sums[row].fill(0);
    in_blocks(m, [&](Index at, Index size) {
        v.slice(at, at + size).set_rounded(AT(i) { return T(w[at + i]); }, at);
        for (Index row = 0; row < r.rows; ++row)
            for (Index i = at; i < at + size; ++i) r[row].set(i, T(f[row][i]) * w[i]);
    });
    double factor = 1;
    for (Index k = 0; k < count; ++k) {
        if (k > 0) std::swap(v, before);
        in_blocks(m, [&](Index at, Index size) {
            const Vector<T> own = v.slice(at, at + size), squares = sums[rows],
                            moments = sums[rows + 1];
            const auto next = AT(i) {
                return (t[at + i] + beta[k - 1]) * before[at + i] - own[i] * gamma[k - 1];
            };
            if (k > 0) own.set_rounded(next, at);
            scale(own, factor);
            each(size, AT(i) {
                const T square = squared(own[i]);
                squares.set(i, squares[i] + square),
                    moments.set(i, moments[i] + square * t[at + i]);
            });
            settle(squares, at, m), settle(moments, at, m);
            for (Index row = 0; row < rows; ++row) {
                const Vector<T> sum = sums[row].slice(0, size);
                const Vector<Data> values = f[row].from(at);
                sum.set(AT(i) { return sum[i] + T(values[i]) * w[at + i] * own[i]; });
                settle(sums[row], at, m);
            }
        });
        norms.set(k, rounded(in_pairs(sums[rows])));
        beta.set(k, rounded(-in_pairs(sums[rows + 1]) / norms[k]));
        gamma.set(k, k > 0 ? rounded(norms[k] / norms[k - 1] * alpha[k - 1]) : T(0));
        factor = range_factor(std::sqrt(std::abs(norms[k].first())));
        alpha.set(k, 1 / factor);
        for (Index row = 0; row < rows; ++row)
            d[row].set(k, rounded(in_pairs(sums[row]) / norms[k], row));
        for (Index row = 0; row < r.rows; ++row)
            in_blocks(m, [&](Index at, Index size) {
                const Vector<T> own = r[row].slice(at, at + size);
                set_sum(own, own, -d[row][k], v.from(at), at);
            });
    }
    for (Index row = 0; row < r.rows; ++row) {
        const Vector<T> sum = sums[row], own = r[row];
        in_blocks(m, [&](Index at, Index size) {
            sum.slice(0, size).set(AT(i) { return sum[i] + squared(own[at + i]); });
            settle(sum, at, m);
        });
        residuals.set(row, in_pairs(sums[row]));
    }
    return std::tuple(d, table, norms, residuals);
}
