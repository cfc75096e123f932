// Least squares by polynomials q_k that are orthogonal on the weighted nodes (Forsythe, 1957). The
// vector v holds w·q_k at the nodes.
//
// Each degree takes one pass over the points, in blocks that stay in the cache. So the sums of the
// definition are not taken one after another by `dot`, but side by side, each in its own vector of
// running sums, with the same roundings.
#pragma once

#include "../vectors.hpp"

// v², with drift² added to its drift: where v has cancelled to 0, that is the whole error.
template <class T> INLINE T squared(T v) {
    T square = v * v;
    square.drift += v.drift * v.drift;
    return square;
}

// Σ v_i². The running sums `sums` must be zero, and are left so.
template <class T> T sum_of_squares(Row<T> v, Row<T> sums) {
    in_blocks(v.size, [&](Index start, Index size) {
        sums.slice(0, size).set(AT(i) { return sums[i] + squared(v[start + i]); });
        settle(sums, start, v.size);
    });
    return in_pairs(sums);
}

// Fits each row of f by q_0 … q_{count−1}. The data are tracked numbers, or floats that are exact.
// Returns the coefficients, the recurrence of the q_k, each ‖w·q_k‖², and each row's ‖w·(f − p)‖²,
// which is left at 0 unless `with_residuals`.
template <class T, class Data>
auto forsythe(T, Row<Data> t, Row<Data> w, Rows<Data> f, Index count, bool with_residuals) {
    const Index points = t.size;
    require(points > 0 && w.size == points && f.size == points);

    const Matrix<T> d(f.rows, count);
    const Vector<T> norms(count);
    const Matrix<T> recurrence(3, count);
    const Vector<T> alpha = recurrence[0];
    const Vector<T> beta = recurrence[1];
    const Vector<T> gamma = recurrence[2];

    // The running sums are for w·f·v in each row of f, then for v², and then for v²·t.
    const Matrix<T> sums(f.rows + 2, std::min(block, points));
    for (Index row = 0; row < sums.rows; ++row) sums[row].fill(0);
    const Vector<T> square_sums = sums[f.rows];
    const Vector<T> moment_sums = sums[f.rows + 1];

    // Start from q_0 = 1 and q_{−1} = 0, and from the fit p = 0.
    Vector<T> v(points);
    Vector<T> before(points, 0);
    const Matrix<T> residuals(with_residuals ? f.rows : 0, points);
    in_blocks(points, [&](Index start, Index size) {
        v.slice(start, start + size).set_rounded(AT(i) { return T(w[start + i]); }, start);
        for (Index row = 0; row < residuals.rows; ++row) {
            for (Index i = start; i < start + size; ++i) residuals[row].set(i, T(f[row][i]) * w[i]);
        }
    });

    double factor = 1; // 1/α_{k−1}
    for (Index k = 0; k < count; ++k) {
        // The new v overwrites the vector for q_{k−2}, which is last needed here.
        if (k > 0) std::swap(v, before);
        in_blocks(points, [&](Index start, Index size) {
            const Vector<T> v_block = v.slice(start, start + size);
            const auto following = AT(i) {
                return (t[start + i] + beta[k - 1]) * before[start + i] - v_block[i] * gamma[k - 1];
            };
            if (k > 0) v_block.set_rounded(following, start);
            scale(v_block, factor);

            each(size, AT(i) {
                const T square = squared(v_block[i]);
                square_sums.set(i, square_sums[i] + square);
                moment_sums.set(i, moment_sums[i] + square * t[start + i]);
            });
            settle(square_sums, start, points);
            settle(moment_sums, start, points);

            for (Index row = 0; row < f.rows; ++row) {
                const Vector<T> sum = sums[row].slice(0, size);
                const Vector<Data> f_block = f[row].from(start);
                sum.set(AT(i) { return sum[i] + T(f_block[i]) * w[start + i] * v_block[i]; });
                settle(sums[row], start, points);
            }
        });

        // Stieltjes' formulas make q_{k+1} orthogonal to q_k and to q_{k−1}.
        norms.set(k, rounded(in_pairs(square_sums)));
        beta.set(k, rounded(-in_pairs(moment_sums) / norms[k]));
        if (k == 0) {
            gamma.set(k, T(0));
        } else {
            gamma.set(k, rounded(norms[k] / norms[k - 1] * alpha[k - 1]));
        }
        // α_k is free. As a power of two, it keeps v in range and changes no digit.
        factor = range_factor(std::sqrt(std::abs(norms[k].first())));
        alpha.set(k, 1 / factor);

        // Project the data on q_k.
        for (Index row = 0; row < f.rows; ++row) {
            d[row].set(k, rounded(in_pairs(sums[row]) / norms[k], row));
        }
        for (Index row = 0; row < residuals.rows; ++row) {
            in_blocks(points, [&](Index start, Index size) {
                const Vector<T> residual = residuals[row].slice(start, start + size);
                set_sum(residual, residual, -d[row][k], v.from(start), start);
            });
        }
    }

    const Vector<T> residual_norms(f.rows, 0);
    for (Index row = 0; row < residuals.rows; ++row) {
        residual_norms.set(row, sum_of_squares(residuals[row], sums[row]));
    }
    return std::tuple(d, recurrence, norms, residual_norms);
}
