// The recurrence α_k p_{k+1} = (x + β_k) p_k − γ_k p_{k−1}, on values and on coefficients.
#pragma once

#include "words/dyadic.hpp"

// A step that waits for the one before cannot vectorise, so `run` counts it as this many passes.
constexpr Index passes_per_serial_step = 8;

// The rows α, β and γ of a table, checked to have at least `count` entries.
template <class T> struct Recurrence {
    Vector<T> alpha;
    Vector<T> beta;
    Vector<T> gamma;
    bool is_dyadic = false;

    Recurrence(Rows<T> table, Index count) {
        require(table.rows == 3 && 0 <= count && count <= table.size);
        alpha = table[0];
        beta = table[1];
        gamma = table[2];
        if constexpr (has_dyadic<T>) is_dyadic = are_dyadic(alpha.slice(0, count), beta, gamma);
    }

    // Calls work(form), where `form` has the members alpha, beta and gamma. It is the cheaper form
    // of `dyadic.hpp` if the coefficients allow that, and otherwise this recurrence itself.
    template <class Work> void use(Work work) const {
        if constexpr (has_dyadic<T>) {
            if (is_dyadic) {
                const DyadicRecurrence dyadic = {Powers{alpha.data}, Zero{}, Powers{gamma.data}};
                return work(dyadic);
            }
        }
        work(*this);
    }
};

// Step k of the recurrence, as the function (x, p_k, p_{k−1}) ↦ p_{k+1}.
template <class Form> INLINE auto next_value(const Form &form, Index k) {
    const auto alpha = form.alpha[k];
    const auto beta = form.beta[k];
    const auto gamma = form.gamma[k];
    return [alpha, beta, gamma](auto x, auto p, auto before) INLINED {
        return ((x + beta) * p - before * gamma) / alpha;
    };
}

// p_k(x) for k < count, at one point.
template <class T> Vector<T> basis_values(Rows<T> table, T x, Index count) {
    const Vector<T> values(count);
    const Recurrence<T> recurrence(table, count - 1);
    recurrence.use([&](const auto &form) {
        run(passes_per_serial_step * count, [&, x]() INLINED {
            T p = 1;
            T before = 0;
            // The loop stores p_k and then steps to p_{k+1}. Each step waits for the last, so it
            // must stay tight: with the store in the body, gcc puts a copy of p into that
            // chain, which costs INCR a tenth of its speed.
            for (Index k = 0; values.set(k, p), k < count - 1; ++k)
                before = std::exchange(p, rounded(next_value(form, k)(x, p, before)));
        });
    });
    return values;
}

// out ← p_{k+1} at the points x, from p = p_k and before = p_{k−1}. `out` may be `before`.
template <class T>
void set_next_values(Row<T> out, Row<T> x, Row<T> p, Row<T> before, const Recurrence<T> &recurrence,
                     Index k) {
    recurrence.use([&](const auto &form) {
        const auto next = next_value(form, k);
        out.set_rounded([&, next](Index i) INLINED { return next(x[i], p[i], before[i]); });
    });
}

// The Vandermonde-like matrix by columns: p[k][i] is p_k(x_i), for k < count.
template <class T> Matrix<T> basis_columns(Row<T> x, Index count, Rows<T> table) {
    const Matrix<T> p(count, x.size);
    const Recurrence<T> recurrence(table, count - 1);
    const Vector<T> zeros(x.size, 0);
    p[0].fill(1);
    for (Index k = 0; k < count - 1; ++k) {
        const Vector<T> before = k > 0 ? p[k - 1] : zeros;
        set_next_values(p[k + 1], x, p[k], before, recurrence, k);
    }
    return p;
}

// out[: c.size + 1] ← the coefficients of (x − root)·Σ c_k·p_k(x) + constant.
// By the recurrence, (x − root)·p_k = α_k·p_{k+1} − (β_k + root)·p_k + γ_k·p_{k−1}.
template <class T>
void multiply(Row<T> out, Row<T> c, T root, const Recurrence<T> &recurrence, T constant = 0) {
    const Index last = c.size;

    // Entry i has a term from each of c[i − 1], c[i] and c[i + 1], where that exists.
    const auto entry = [&, root](const auto &form, Index i, bool has_below, bool has_same,
                                 bool has_above) INLINED {
        T sum = constant; // only entry 0 keeps this, since p_0 = 1
        if (has_below) sum = c[i - 1] * form.alpha[i - 1];
        if (has_same) sum = sum - (form.beta[i] + root) * c[i];
        if (has_above) sum = sum + c[i + 1] * form.gamma[i + 1];
        return sum;
    };

    // The first entry and the last two lack a term, so this loop visits only 0, last − 1 and last.
    // `rounded` takes the entry's index to choose the random bits of a tracked number's drift.
    run(passes_per_serial_step, [&]() INLINED {
        for (Index i = 0; i <= last; i = std::max(i + 1, last - 1)) {
            const T sum = entry(recurrence, i, i > 0, i < last, i + 1 < last);
            out.set(i, rounded(sum, i));
        }
    });

    // The entries in between have all three terms, so their loop has no test, and vectorises.
    recurrence.use([&](const auto &form) {
        const Vector<T> middle = out.slice(1, std::max<Index>(last - 1, 1));
        const auto middle_entry = [entry, &form](Index i) INLINED {
            return entry(form, i + 1, true, true, true);
        };
        middle.set_rounded(middle_entry, /*start=*/1);
    });
}

// The coefficients of (x − root)·η(x), rescaled to stay in range.
template <class T> Vector<T> with_root(Row<T> eta, T root, Rows<T> table) {
    Vector<T> product(eta.size + 1);
    multiply(product, eta, root, Recurrence<T>(table, eta.size));
    rescale(product, /*step=*/eta.size - 1);
    return product;
}

// The coefficients η of ∏(t − x_i), up to a power of two.
template <class T> Vector<T> node_polynomial(Row<T> x, Rows<T> table) {
    Vector<T> eta(1, 1); // the constant polynomial 1
    for (Index k = 0; k < x.size; ++k) eta = with_root(eta, x[k], table);
    return eta;
}
