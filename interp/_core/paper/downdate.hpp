// DEL: removes one node from an interpolant in O(n).
// `eta` holds the coefficients η of the node polynomial ∏(t − x_i), up to a common factor.
#pragma once

#include "../recurrence.hpp"

// Entry i of the back-substitution, from entries i + 1 (`near`) and i + 2 (`far`). `after` is the
// number of entries past i, and so says which of those two exist.
template <class T, class Form>
INLINE T back_step(T b, T x, T near, T far, const Form &form, Index i, Index after) {
    T rest = b;
    if (after > 0) rest = rest + (x + form.beta[i + 1]) * near;
    if (after > 1) rest = rest - far * form.gamma[i + 2];
    return rest / form.alpha[i];
}

// Solves the upper triangular system with the bands α_i, −(x + β_{i+1}) and γ_{i+2}. This divides
// by t − x the polynomial whose coefficients, from degree 1 up, are b.
template <class T> Vector<T> back_substitute(Row<T> b, T x, const Recurrence<T> &recurrence) {
    const Vector<T> h(b.size);
    recurrence.use([&](const auto &form) {
        run(passes_per_serial_step * b.size, [&, x]() INLINED {
            const Index n = b.size - 1;
            T near = 0;
            T far = 0;
            for (Index i = n; i >= 0; --i) {
                const T entry = rounded(back_step(b[i], x, near, far, form, i, n - i));
                far = near;
                near = entry;
                h.set(i, entry);
            }
        });
    });
    return h;
}

// Subtracts from each row the multiple of h that cancels its last entry. Returns the rows without
// that entry, and the multipliers.
template <class T> auto eliminate(Rows<T> c, Row<T> h) {
    require(c.size == h.size);
    const Index n = h.size - 1;
    const Matrix<T> shorter(c.rows, n);
    const Vector<T> multipliers(c.rows);
    for (Index row = 0; row < c.rows; ++row) {
        multipliers.set(row, rounded(c[row][n] / h[n], row));
        set_sum(shorter[row], c[row], -multipliers[row], h);
    }
    return std::pair(shorter, multipliers);
}

// The coefficients and η without the node x, with one step of iterative refinement or none.
template <class T> auto downdate(Rows<T> c, Row<T> eta, T x, bool refine, Rows<T> table) {
    const Recurrence<T> recurrence(table, eta.size - 1);

    // h = η/(t − x) is the node polynomial of the other nodes.
    const Vector<T> h = back_substitute(eta.from(1), x, recurrence);
    if (refine) {
        // The system's matrix times h is (t − x)·h(t) without its first coefficient.
        const Vector<T> product(eta.size);
        multiply(product, h, x, recurrence);
        const Vector<T> residual = product.slice(0, h.size); // reuses the product's memory
        for (Index i = 0; i < h.size; ++i) residual.set(i, rounded(eta[i + 1] - product[i + 1], i));

        const Vector<T> correction = back_substitute(residual, x, recurrence);
        for (Index i = 0; i < h.size; ++i) h.set(i, rounded(h[i] + correction[i], i));
    }
    rescale(h);

    // h vanishes at the other nodes, so subtracting a multiple of it keeps the values there.
    const Matrix<T> shorter = eliminate(c, h).first;
    return std::pair(shorter, h);
}
