// Clenshaw's recurrence: to evaluate, on blocks of points that stay in the cache; and to change the
// basis and the domain, on tracked numbers. It runs from k = n down, and b_0 is Σ c_k·p_k(x):
// b_k = c_k − (γ_{k+1}/α_{k+1})·b_{k+2} + ((x + β_k)/α_k)·b_{k+1}
#pragma once

#include "calculus.hpp"

// out[row][i] ← Σ c[row][k]·p_k(x_i). `divided` has the rows 1/α, β and γ/α.
inline void clenshaw(Row<> x, Rows<> c, Rows<> divided, Rows<> out) {
    require(out.has_shape(c.rows, x.size) && out.is_writable);
    const Index n = c.size - 1;
    const Recurrence<double> table(divided, n);
    const double *over_alpha = table.alpha.data;
    const double *beta = table.beta.data;
    const double *gamma_over_alpha = table.gamma.data;

    for (Index row = 0; row < c.rows; ++row) {
        in_blocks(x.size, [&, c_row = c[row].data](Index start, Index size) {
            const double *t = x.data + start;
            double *values = out[row].data + start;
            run(size * c.size, [=]() INLINED {
                // b_k from b_{k+1}, and from `rest`, the terms of b_k that lack b_{k+1}.
                const auto b_at = [=](Index k, double point, double b_near, double rest) INLINED {
                    return ((point + beta[k]) * over_alpha[k]) * b_near + rest;
                };
                const auto rest_at = [=](Index k, double b_far) INLINED {
                    return c_row[k] - b_far * gamma_over_alpha[k + 1];
                };

                // Start with b_n = c_n, and with b_{n−1}, which has no term in b_{n+1}.
                alignas(64) double near[block]; // b_{k+1} at each point
                alignas(64) double far[block];  // b_{k+2}
                simd(size, AT(i) { near[i] = far[i] = c_row[n]; });
                if (n > 0) {
                    simd(size, AT(i) { near[i] = b_at(n - 1, t[i], c_row[n], c_row[n - 1]); });
                }

                // Two steps in a pass halve the loads and stores. One step may be left over.
                Index k = n - 2;
                for (; k > 0; k -= 2) {
                    simd(size, AT(i) {
                        const double b_near = near[i];
                        const double b_k = b_at(k, t[i], b_near, rest_at(k, far[i]));
                        near[i] = b_at(k - 1, t[i], b_k, rest_at(k - 1, b_near));
                        far[i] = b_k;
                    });
                }
                if (k == 0) {
                    simd(size, AT(i) { near[i] = b_at(0, t[i], near[i], rest_at(0, far[i])); });
                }
                std::copy_n(near, size, values);
            });
        });
    }
}

// Re-expands Σ c_k·p_k(slope·y + offset) in another basis in y, by Clenshaw's recurrence on
// polynomials in y. `source` and `target` are the recurrences of the old basis and of the new.
template <class T> Matrix<T> substitute(Rows<T> c, Row<T> line, Rows<T> source, Rows<T> target) {
    require(line.size == 2);
    const T slope = line[0];
    const T offset = line[1];
    const Index n = c.size - 1;
    const Recurrence<T> old_basis(source, n);
    const Recurrence<T> new_basis(target, n);

    // In terms of y, the factor x + β_k is slope·(y − roots[k]).
    const Vector<T> roots(n);
    for (Index k = 0; k < n; ++k) roots.set(k, old_basis.beta[k] + offset);
    set_quotient(roots, roots, -slope);

    const Vector<T> b(n + 1);
    Vector<T> near(n); // b_{k+1}/α_k
    Vector<T> far(n);  // b_{k+2}/α_{k+1}
    const Matrix<T> result = c.copy();
    for (Index row = 0; row < c.rows; ++row) {
        const Vector<T> c_row = result[row];
        const double factor = rescale(c_row);

        b.set(0, c_row[n]);
        for (Index k = n - 1; k >= 0; --k) {
            const Index degree = n - k; // of b_k
            std::swap(near, far);
            set_quotient(near.slice(0, degree), b, old_basis.alpha[k]);
            multiply(b, near.slice(0, degree), roots[k], new_basis);
            b.slice(0, degree + 1).set(AT(i) { return b[i] * slope; });
            if (degree > 1) subtract_older(b, far.slice(0, degree - 1), old_basis.gamma[k + 1]);
            b.set(0, b[0] + c_row[k]);
            round_all(b.slice(0, degree + 1));
        }

        c_row.assign(b);
        scale(c_row, 1 / factor);
    }
    return result;
}
