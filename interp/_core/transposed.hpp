// BP/H for the transposed system: the weights w with Σ w_i·p_k(x_i) = L(p_k), for a functional L.
// Its two stages are those of `paper/bph.hpp`, transposed and in the other order.
#pragma once

#include "paper/bph.hpp"

// L(π_k) for π_k = (t − x_0)…(t − x_{k−1}), times factors[0]·…·factors[k] to stay in range, and
// then a zero. `moments` holds the L(p_k). If every γ_k is 0, its trailing zeros may be left out.
template <class T> auto newton_moments(Row<T> x, Row<T> moments, const Recurrence<T> &recurrence) {
    const Vector<T> newton(x.size + 1, 0);
    const Vector<double> factors(x.size);

    // At step k, mixed[j + 1] is L(π_k·p_j). A zero at each end stands for a missing neighbour.
    Vector<T> mixed(moments.size + 2, 0);
    Vector<T> before(moments.size + 2, 0);
    mixed.from(1).assign(moments);
    factors.set(0, rescale(mixed.slice(1, std::min(moments.size, x.size) + 1)));
    newton.set(0, mixed[1]);

    // Rounding gives the moments a drift. They may be exact, but their products are not, and only
    // that drift shows the loss if they cancel.
    round_all(mixed.slice(1, moments.size + 1));

    for (Index k = 1; k < x.size; ++k) {
        std::swap(mixed, before);
        const Index count = std::min(moments.size, x.size - k);
        const Vector<T> level = mixed.slice(1, count + 1);
        const T root = x[k - 1];

        // By the recurrence, (t − root)·p_j = α_j·p_{j+1} − (β_j + root)·p_j + γ_j·p_{j−1}.
        recurrence.use([&, root](const auto &form) {
            level.set_rounded([&, root](Index j) INLINED {
                const T from_above = before[j + 2] * form.alpha[j];
                const T from_same = (form.beta[j] + root) * before[j + 1];
                const T from_below = before[j] * form.gamma[j];
                return from_above - from_same + from_below;
            });
        });
        factors.set(k, rescale(level, /*step=*/k));
        newton.set(k, mixed[1]);
    }
    return std::pair(newton, factors);
}

// The weights for each row of moments.
template <class T> Matrix<T> transposed_bph(Row<T> x, Rows<T> moments, Rows<T> table) {
    require(x.size > 0 && moments.size > 0);
    const Recurrence<T> recurrence(table, std::min(moments.size, x.size - 1));
    const Matrix<T> weights(moments.rows, x.size);
    const bool x_are_floats = are_floats(x);

    for (Index row = 0; row < moments.rows; ++row) {
        Vector<T> w; // not a structured binding, which a lambda cannot capture in C++17
        Vector<double> factors;
        std::tie(w, factors) = newton_moments(x, moments[row], recurrence);

        // These are the divided differences, transposed. The last entry of w stays 0.
        for (Index k = x.size - 1; k > 0; --k) {
            const Vector<T> level = w.slice(k, x.size);
            set_differences(level, level, w.from(k + 1), x, k, x_are_floats);
            scale(level, 1 / factors[k]);
        }
        weights[row].set_rounded(AT(j) { return w[j] - w[j + 1]; });
        scale(weights[row], 1 / factors[0]);
    }
    return weights;
}
