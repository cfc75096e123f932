// BP/H: Newton's divided differences, then Horner's scheme in the basis.
#pragma once

#include "../recurrence.hpp"

// Whether x holds double-double numbers that are all exact floats, with no low word and no error.
// Part 1 of a number is its low word, and its drift is a sample of its error.
template <class T> bool are_floats(Row<T> x) {
    if (!std::is_same_v<T, TwoWords>) return false;
    return largest(x.part(1)) == 0 && largest(x.drift()) == 0;
}

// out[j] ← (a[j] − b[j])/(x[j + k] − x[j]). `out` may overlap a or b, but not start later.
// `AT(j) { … }` is a lambda that gives entry j.
template <class T>
void set_differences(Row<T> out, Row<T> a, Row<T> b, Row<T> x, Index k, bool x_are_floats) {
    if constexpr (std::is_same_v<T, TwoWords>) {
        if (x_are_floats) {
            // One two-sum gives the exact gap between two floats, and it has no drift to pass on.
            const auto entry = AT(j) {
                const auto [high, low] = two_sum(x.data[j + k], -x.data[j]);
                const Two gap = {{high, low}};
                const T rise = a[j] - b[j];
                const double reciprocal = 1 / high;
                return T(quotient(rise.words, gap, reciprocal), rise.drift * reciprocal);
            };
            out.set_rounded(entry);
            return;
        }
    }
    out.set_rounded(AT(j) { return (a[j] - b[j]) / (x[j + k] - x[j]); });
}

// level[j] ← f[x_j, …, x_{j+k}], from the differences of order k − 1. There was one more of those,
// which lies just past the end of `level`. Returns the factor that rescaled the new ones.
template <class T>
double next_level(Row<T> level, Row<T> x, Index k, [[maybe_unused]] bool x_are_floats) {
    if constexpr (is_tracked<T>) {
        set_differences(level, level.from(1), level, x, k, x_are_floats);
        return rescale(level, /*step=*/k);
    } else {
        // The maximum is found in the same loop, where the divisions hide its cost.
        const auto set_entry = AT(j) {
            const T difference = (level[j + 1] - level[j]) / (x[j + k] - x[j]);
            level.set(j, difference);
            return difference;
        };
        const T size = largest(level.size, set_entry); // which calls it once for each entry
        return scale(level, range_factor(size, longest_plain_shift));
    }
}

// Newton's coefficients. `f` holds the differences of order `done`; plain values have order 0.
// Powers of two keep each order in range: a[k] is f[x_0, …, x_k]·factors[0]·…·factors[k].
template <class T> auto divided_differences(Row<T> x, Row<T> f, Index done) {
    require(f.size == x.size && 0 <= done && done < x.size);
    const Vector<T> a = f.copy();
    const Vector<T> level = f.from(done).copy(); // the differences of the latest order
    const Vector<double> factors(x.size, 1);
    const bool x_are_floats = are_floats(x);

    factors.set(done, rescale(level));
    a.set(done, level[0]);
    for (Index k = done + 1; k < x.size; ++k) {
        factors.set(k, next_level(level.slice(0, x.size - k), x, k, x_are_floats));
        a.set(k, level[0]);
    }
    return std::pair(a, factors);
}

// Expands Newton's form in the basis, by c ← (t − x_k)·c + a_k from k = n − 1 down. Each step also
// undoes the factor that `divided_differences` applied to its order.
template <class T> Vector<T> horner(Row<T> x, Row<T> a, Row<> factors, Rows<T> table) {
    require(a.size == x.size && factors.size == x.size);
    const Index n = x.size - 1;
    const Recurrence<T> recurrence(table, n);
    Vector<T> c(n + 1);
    Vector<T> next_c(n + 1);

    // Rounding gives a_n a drift. At a repeated node it may be exact, but its products are not, and
    // only that drift shows the loss if they cancel.
    c.set(0, rounded(a[n]));
    scale(c.slice(0, 1), 1 / factors[n]);
    for (Index k = n - 1; k >= 0; --k) {
        multiply(next_c, c.slice(0, n - k), x[k], recurrence, a[k]);
        std::swap(c, next_c);
        scale(c.slice(0, n - k + 1), 1 / factors[k]);
    }
    return c;
}

// The interpolant's coefficients for each row of `f`.
template <class T> Matrix<T> bph(Row<T> x, Rows<T> f, Rows<T> table) {
    Matrix<T> c(f.rows, f.size);
    for (Index row = 0; row < f.rows; ++row) {
        const auto [a, factors] = divided_differences(x, f[row], /*done=*/0);
        c[row].assign(horner(x, a, factors, table));
    }
    return c;
}
