// Derivatives and antiderivatives: in O(n) for the classical orthogonal polynomials, and by the
// differentiated recurrence, on tracked numbers, for any other basis.
//
// In a classical basis, the coefficients d of the derivative of Σ c_k·p_k satisfy the structure
// relation d_k = R_k·c_{k+1} − S_k·d_{k+1} + U_k·d_{k+2}. `structure` has the rows R, S and U.
#pragma once

#include "../recurrence.hpp"

// The smallest max|entry| of any nonzero row, by which the caller detects an underflow.
inline double least_size(Rows<> c) {
    double least = infinity;
    for (Index row = 0; row < c.rows; ++row) {
        const double size = largest(c[row]);
        if (size != 0) least = std::min(least, size);
    }
    return least;
}

// The rows of `structure`, checked to have at least `count` entries.
struct StructureRelation {
    Vector<double> r;
    Vector<double> s;
    Vector<double> u;

    StructureRelation(Rows<> structure, Index count) {
        require(structure.rows == 3 && 0 <= count && count <= structure.size);
        r = structure[0];
        s = structure[1];
        u = structure[2];
    }
};

// The derivative's coefficients, one fewer than c has, and their `least_size`.
inline auto classical_derivative(Rows<> c, Rows<> structure) {
    const auto [r, s, u] = StructureRelation(structure, c.size - 1);
    const Matrix<double> d(c.rows, c.size - 1);
    for (Index row = 0; row < c.rows; ++row) {
        const double *c_row = c[row].data;
        double *d_row = d[row].data;
        double near = 0; // d_{k+1}
        double far = 0;  // d_{k+2}
        for (Index k = d.size - 1; k >= 0; --k) {
            const double d_k = (c_row[k + 1] * r[k] + far * u[k]) - near * s[k];
            d_row[k] = d_k;
            far = near;
            near = d_k;
        }
    }
    return std::pair(d, least_size(d));
}

// The coefficients of the antiderivative whose first coefficient is 0, and their `least_size`.
inline auto classical_antiderivative(Rows<> d, Rows<> structure) {
    const StructureRelation relation(structure, d.size);
    const Vector<double> padded(d.size + 2, 0);
    // The structure relation, solved for c_{k+1}.
    const auto solved = AT(k) {
        const double sum = padded[k] - relation.u[k] * padded[k + 2];
        return (sum + relation.s[k] * padded[k + 1]) / relation.r[k];
    };

    const Matrix<double> c(d.rows, d.size + 1);
    for (Index row = 0; row < d.rows; ++row) {
        padded.assign(d[row]);
        c[row].set(0, 0);
        c[row].from(1).set(solved);
    }
    return std::pair(c, least_size(c));
}

// v ← v − before·gamma over the length of `before`, not yet rounded.
template <class T> void subtract_older(Row<T> v, Row<T> before, T gamma) {
    v.slice(0, before.size).set(AT(i) { return v[i] - before[i] * gamma; });
}

// out ← v/divisor over the length of `out`, rounded. `out` may be v.
template <class T> void set_quotient(Row<T> out, Row<T> v, T divisor) {
    out.set_rounded([&v, divisor](Index i) INLINED { return v[i] / divisor; });
}

// The coefficients of (p′_{k+1}, p′_k) from those of (p′_k, p′_{k−1}), by the differentiated
// recurrence α_k·p′_{k+1} = (x + β_k)·p′_k − γ_k·p′_{k−1} + p_k.
template <class T> auto next_derivative(Row<T> last, Row<T> before, Rows<T> table) {
    require(before.size <= last.size);
    const Index k = last.size;
    const Recurrence<T> recurrence(table, k + 1);

    const Vector<T> following(k + 1);
    multiply(following, last, -recurrence.beta[k], recurrence);
    subtract_older(following, before, recurrence.gamma[k]);
    following.set(k, following[k] + T(1));
    set_quotient(following, following, recurrence.alpha[k]);
    return std::pair(following, last.copy());
}
