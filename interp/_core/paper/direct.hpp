// DIRECT: finds c_n, subtracts c_n·p_n from the values, and repeats.
// At step i, ℓ^(i) holds the Lagrange polynomials of the nodes x_0…x_{i−1}, evaluated at x_i. Then
// c_i = (ℓ·f − f_i)/(ℓ·p_i − p_i(x_i)), with f and p_i taken at those nodes.
#pragma once

#include "../recurrence.hpp"
#include "ordering.hpp"

// A view of step i's i entries in a triangle that is packed in the order of use: i = n first.
template <class T> Vector<T> step(Row<T> packed, Index i) {
    const Index start = packed.size - i * (i + 1) / 2; // steps i down to 1 fill the end
    return packed.slice(start, start + i);
}

// Checks that a result of `direct_set_up` is for `count` nodes.
template <class T> void require_set_up(Index count, Rows<T> triangles, Row<T> denominators) {
    require(denominators.size == count && triangles.has_shape(2, count * (count - 1) / 2));
}

// The part of DIRECT that needs no f: each ℓ^(i), p_i at x_0…x_{i−1}, and c_i's denominator.
template <class T> auto direct_set_up(Row<T> x, Rows<T> table) {
    const Index n = x.size - 1;
    const Recurrence<T> recurrence(table, n);
    const Matrix<T> triangles(2, n * (n + 1) / 2);
    const Vector<T> ells = triangles[0];
    const Vector<T> ps = triangles[1];
    const Vector<T> denominators(n + 1, 1);
    const Vector<T> w(n + 1, 1);
    Vector<T> p(n + 1, 1);
    Vector<T> before(n + 1, 0);

    for (Index i = 1; i <= n; ++i) {
        // p becomes p_i at every node, and `before` becomes p_{i−1}.
        set_next_values(before, x, p, before, recurrence, i - 1);
        std::swap(p, before);
        step(ps, i).assign(p.slice(0, i));

        // w[j] becomes (x_j − x_0)…(x_j − x_{i−1}) for j ≥ i. Only the ratio w_i/w_{i−1} is needed,
        // so w_{i−1} is rescaled along with them.
        const T size = extend(w.from(i), x.from(i), x[i - 1]);
        scale(w.from(i - 1), range_factor(size, longest_plain_shift));
        const T w_ratio = w[i] / w[i - 1];

        const T node = x[i];
        const Vector<T> ell = step(ells, i);
        const Vector<T> ell_before = step(ells, i - 1);
        ell.slice(0, i - 1).set(AT(j) { return (-ell_before[j] * w_ratio) / (node - x[j]); });
        ell.set(i - 1, w_ratio / (node - x[i - 1]));

        denominators.set(i, dot(ell, p) - p[i]);
    }
    return std::pair(triangles, denominators);
}

// The coefficients for each row of `f`, from the set-up. For speed, step i subtracts the term
// c_{i+1}·p_{i+1} of the step before from the values in the same pass as its own dot product.
template <class T> Matrix<T> direct_apply(Rows<T> f, Rows<T> triangles, Row<T> denominators) {
    require_set_up(f.size, triangles, denominators);
    Matrix<T> result = f.copy();
    const Vector<T> ones(f.size, 1);

    for (Index row = 0; row < f.rows; ++row) {
        T *c = result[row].data; // c_i overwrites f_i, which is not needed again

        // The first step subtracts 0·1, which changes nothing, not even the sign of a zero.
        T c_above = 0;
        const T *p_above = ones.data;
        for (Index i = f.size - 1; i >= 0; --i) {
            const T *ell = step(triangles[0], i).data;
            const T f_i = c[i] - c_above * p_above[i];
            const T extrapolated = total(i, [=](Index j) INLINED {
                const T f_j = c[j] - c_above * p_above[j];
                c[j] = f_j;
                return f_j * ell[j];
            });
            if (i > 0) c[i] = (extrapolated - f_i) / denominators[i];
            else c[i] = f_i; // since p_0 = 1

            c_above = c[i];
            p_above = step(triangles[1], i).data;
        }
    }
    return result;
}
