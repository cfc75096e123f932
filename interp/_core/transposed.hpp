// BP/H for the transposed system.
#pragma once

#include "paper/bph.hpp"

template <class T> auto newton_moments(Row<T> x, Row<T> moments, const Recurrence<T> &all) {
    const Vector<T> d(x.size + 1, 0);
    const Vector<double> factors(x.size);
    Vector<T> s(moments.size + 2, 0), old(moments.size + 2, 0);
    s.from(1).assign(moments);
    for (Index k = 0; k < x.size; ++k) {
        const Index m = std::min(moments.size, x.size - k);
        if (k > 0)
            all.use([&, root = x[k - 1]](const auto &recurrence) {
                std::swap(s, old);
                s.slice(1, m + 1).set_rounded([&, root](Index j) INLINED {
                    const T near = (recurrence.beta[j] + root) * old[j + 1];
                    return old[j + 2] * recurrence.alpha[j] - near + old[j] * recurrence.gamma[j];
                });
            });
        factors.set(k, rescale(s.slice(1, m + 1), k));
        d.set(k, s[1]);
        // The moments may be exact, but their products are not, and may cancel.
        if (k == 0) round_all(s.slice(1, moments.size + 1));
    }
    return std::pair(d, factors);
}

template <class T> Matrix<T> transposed_bph(Row<T> x, Rows<T> moments, Rows<T> table) {
    require(x.size > 0 && moments.size > 0);
    const Recurrence<T> recurrence(table, std::min(moments.size, x.size - 1));
    const Matrix<T> weights(moments.rows, x.size);
    const bool exact = are_floats(x);
    for (Index row = 0; row < moments.rows; ++row) {
        const auto stage = newton_moments(x, moments[row], recurrence);
        const Vector<T> w = stage.first;
        for (Index k = x.size - 1; k > 0; --k) {
            const Vector<T> level = w.slice(k, x.size);
            set_differences(level, level, w.from(k + 1), x, k, exact);
            scale(level, 1 / stage.second[k]);
        }
        weights[row].set_rounded(AT(j) { return w[j] - w[j + 1]; });
        scale(weights[row], 1 / stage.second[0]);
    }
    return weights;
}
