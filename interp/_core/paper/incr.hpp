// INCR: builds the interpolant by adding one node at a time.
#pragma once

#include "../recurrence.hpp"

// The coefficients once each row interpolates (x, f[row]) too. With k nodes so far, `eta` has the
// k + 1 coefficients of π = ∏(t − x_i). Adding a multiple of π keeps the values at those nodes.
template <class T> Matrix<T> update(Rows<T> c, Row<T> eta, T x, Row<T> f, Rows<T> table) {
    const Index k = eta.size - 1;
    require(c.has_shape(f.size, k));
    const Vector<T> p_at_x = basis_values(table, x, k + 1);
    const T pi_at_x = dot(eta, p_at_x);

    Matrix<T> longer(c.rows, k + 1);
    for (Index row = 0; row < c.rows; ++row) {
        const T interpolant_at_x = dot(c[row], p_at_x);
        const T multiplier = rounded((f[row] - interpolant_at_x) / pi_at_x, row);
        set_sum(longer[row].slice(0, k), c[row], multiplier, eta);
        // The definition pads c with a zero, and adding that zero here gives the same bits.
        longer[row].set(k, rounded(T(0) + multiplier * eta[k], k));
    }
    return longer;
}

// The interpolant's coefficients for each row of `f`.
template <class T> Matrix<T> incr(Row<T> x, Rows<T> f, Rows<T> table) {
    require(f.size == x.size);
    Matrix<T> c(f.rows, 0); // with no nodes there are no coefficients,
    Vector<T> eta(1, 1);    // and the node polynomial is 1
    const Vector<T> f_at_node(f.rows);
    for (Index k = 0; k < x.size; ++k) {
        if (k > 0) eta = with_root(eta, x[k - 1], table);
        for (Index row = 0; row < f.rows; ++row) f_at_node.set(row, f[row][k]);
        c = update(c, eta, x[k], f_at_node, table);
    }
    return c;
}
