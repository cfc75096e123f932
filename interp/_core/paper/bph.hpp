// BP/H: Newton's divided differences, then Horner's scheme in the basis.
#pragma once

#include "../recurrence.hpp"

// Whether x holds double-double numbers that are all exact floats, with no low word and no error.
template <class T> bool are_floats(Row<T> x) {
    return parts<T> == 3 && !largest(x.part(1)) && !largest(x.drift());
}

// out[j] ← (a[j] − b[j])/(x[j + k] − x[j]). `out` may overlap a or b, but not start later.
template <class T>
void set_differences(Row<T> out, Row<T> a, Row<T> b, Row<T> x, Index k, bool x_are_floats) {
    if (!x_are_floats) out.set_rounded(AT(j) { return (a[j] - b[j]) / (x[j + k] - x[j]); });
    else if constexpr (parts<T> == 3) // for floats, one two-sum gives the exact difference
        out.set_rounded(
            AT(j) {
            const auto [high, low] = two_sum(x.data[j + k], -x.data[j]);
            const T rise = a[j] - b[j]; // and the divisor has no drift to pass on
            return T(quotient(rise.words, {{high, low}}, 1 / high), rise.drift * (1 / high));
        });
}

// v[j] ← the difference of order k that starts at x[j]. Returns the factor that rescaled them.
template <class T> double next_level(Row<T> v, Row<T> x, Index k, [[maybe_unused]] bool exact) {
    if constexpr (is_tracked<T>)
        return set_differences(v, v.from(1), v, x, k, exact), rescale(v, k);
    else { // find the maximum in the same loop, where the divisions hide its cost
        const auto entry = AT(j) { return v.data[j] = (v[j + 1] - v[j]) / (x[j + k] - x[j]); };
        return scale(v, range_factor(largest(v.size, entry), 120));
    }
}

template <class T> auto divided_differences(Row<T> x, Row<T> f, Index done) {
    require(f.size == x.size && 0 <= done && done < x.size);
    const Vector<T> a = f.copy(), level = f.from(done).copy();
    const Vector<double> factors(x.size, 1);
    const bool exact = are_floats(x);
    for (Index k = done; k < x.size; ++k) {
        factors.set(k, k == done ? rescale(level)
                                 : next_level(level.slice(0, x.size - k), x, k, exact));
        a.set(k, level[0]);
    }
    return std::pair(a, factors);
}

template <class T> Vector<T> horner(Row<T> x, Row<T> a, Row<> factors, Rows<T> table) {
    require(a.size == x.size && factors.size == x.size);
    const Index n = x.size - 1;
    const Recurrence<T> recurrence(table, n);
    Vector<T> c(n + 1), spare(n + 1);
    // At a repeated node a_n may be exact, but its products are not, and may cancel.
    c.set(0, rounded(a[n]));
    scale(c.slice(0, 1), 1 / factors[n]);
    for (Index k = n - 1; k >= 0; --k) {
        multiply(spare, c.slice(0, n - k), x[k], recurrence, a[k]);
        std::swap(c, spare);
        scale(c.slice(0, n - k + 1), 1 / factors[k]);
    }
    return c;
}

template <class T> Matrix<T> bph(Row<T> x, Rows<T> f, Rows<T> table) {
    Matrix<T> c(f.rows, f.size);
    for (Index row = 0; row < f.rows; ++row) {
        const auto [a, factors] = divided_differences(x, f[row], 0);
        c[row].assign(horner(x, a, factors, table));
    }
    return c;
}
