// Estimates of the error in coefficients: from the residual at a few nodes, or from the drift, the
// sample of its own error that each tracked number carries. `estimates.py` has the definitions.
//
// A right-hand side, or column, takes `width` rows: one if it is real, and two if it is complex.
#pragma once

#include "recurrence.hpp"

// error/size, where 0/0 counts as 0, and the result is infinite unless both are finite.
template <class T> T ratio(T error, T size) {
    const bool are_finite = error < infinity && size < infinity;
    if (!are_finite) return T(infinity);
    if (error == 0) return error;
    if (size == 0) return T(infinity);
    return error / size;
}

// c·p, but 0 where c is 0, so that an unused p_k may overflow without harm.
template <class T> INLINE T product(T c, T p) { return c == 0 ? c : c * p; }

// max|v| over the rows of the right-hand side that starts at `row`. It is NaN if an entry is.
template <class T> T column_size(Rows<T> v, Index row, Index width) {
    require((width == 1 || width == 2) && row + width <= v.rows);
    const T of_real = largest(v[row]);
    if (width == 1) return of_real;
    const T of_imaginary = largest(v[row + 1]);
    return magnitude(of_real) < magnitude(of_imaginary) ? of_imaginary : of_real;
}

// The largest residual, and the growth, at the nodes x[picks]. Both are relative to max|f|.
template <class T>
auto probe(Row<T> x, Rows<T> f, Rows<T> c, Index width, Row<Index> picks, Rows<T> table) {
    require(f.rows == c.rows && width > 0);
    require_indices(picks, f.size);
    require_indices(picks, x.size);

    T residual = 0;
    T growth = 0;
    for (Index j = 0; j < picks.size; ++j) {
        const Vector<T> p = basis_values(table, x[picks[j]], c.size);
        for (Index row = 0; row < c.rows; ++row) {
            const Index start = row - row % width;
            const T data_size = column_size(f, start, width);
            const T *coefficients = c[row].data;
            const T value = total(c.size, AT(k) { return product(coefficients[k], p[k]); });
            const T term_sum =
                total(c.size, AT(k) { return std::abs(product(coefficients[k], p[k])); });
            residual = std::max(residual, ratio(std::abs(value - f[row][picks[j]]), data_size));
            growth = std::max(growth, ratio(term_sum, data_size));
        }
    }
    return std::pair(residual, growth);
}

// For each k < count, the larger of |p_k| at the least and at the greatest of the points t.
inline Vector<double> term_sizes(Row<> t, Index count, Rows<> table) {
    require(t.size > 0);
    double low = t[0];
    double high = t[0];
    for (Index i = 0; i < t.size; ++i) {
        low = std::min(low, t[i]);
        high = std::max(high, t[i]);
    }

    const Vector<double> sizes(count, 1);
    Recurrence<double>(table, count - 1).use([&](const auto &recurrence) {
        double p_low = 1;
        double p_high = 1;
        double before_low = 0;
        double before_high = 0;
        // Both ends share one loop, so that their latencies overlap.
        for (Index k = 1; k < count; ++k) {
            const auto next = next_value(recurrence, k - 1);
            before_low = std::exchange(p_low, next(low, p_low, before_low));
            before_high = std::exchange(p_high, next(high, p_high, before_high));

            // NaN has the greatest `magnitude`. It follows an overflow, so it counts as infinite.
            const auto size = std::max(magnitude(p_low), magnitude(p_high));
            sizes.set(k, same_bits<double>(std::min(size, magnitude(infinity))));
        }
    });
    return sizes;
}

// The largest leading word or drift, in size, of the right-hand side that starts at `row`.
template <class T> double tracked_size(Rows<T> v, Index row, Index width) {
    return std::max(column_size(v.part(0), row, width), column_size(v.drift(), row, width));
}

// What the drift says about the coefficients c of one right-hand side.
struct ColumnErrors {
    double in_norm;  // ‖drift‖₂/‖c‖₂
    double in_terms; // the relative drift of the terms c_k·p_k
    double term_sum; // Σ|terms|
    double size;     // the largest coefficient or drift, in size
};

// The errors of the right-hand side that starts at the row `start`. `sizes` are the `term_sizes`.
template <class T>
ColumnErrors column_errors(Rows<T> c, Index start, Index width, Row<> sizes, double data_size) {
    // Dividing by the largest entry keeps the squares in range.
    const double size = tracked_size(c, start, width);
    const double unit = size == 0 ? 1 : size;

    const auto squares_and_terms = [&, unit](Rows<> part) {
        double squares = 0;
        double terms = 0;
        for (Index row = start; row < start + width; ++row) {
            const double *v = part[row].data;
            squares += total(c.size, AT(k) { return (v[k] / unit) * (v[k] / unit); });
            terms += total(c.size, AT(k) { return std::abs(product(v[k], sizes[k])); });
        }
        return std::pair(squares, terms);
    };
    const auto [value_squares, term_sum] = squares_and_terms(c.part(0));
    const auto [drift_squares, term_drift] = squares_and_terms(c.drift());

    const double in_norm = std::sqrt(ratio(drift_squares, value_squares));
    // All the terms may vanish at the outermost nodes. The data then give the scale.
    const double in_terms = ratio(term_drift, std::max(term_sum, data_size));
    return {in_norm, in_terms, term_sum, size};
}

// The values of c, with 0 for each that is at most `drifts` times its own drift in size.
template <class T> Matrix<double> without_noise(Rows<T> c, double drifts) {
    const Matrix<double> result(c.rows, c.size);
    for (Index row = 0; row < c.rows; ++row) {
        const Vector<double> values = c[row].part(0);
        const Vector<double> drift = c[row].drift();
        const auto cleaned = AT(k) {
            const bool is_noise = std::abs(values[k]) <= std::abs(drift[k]) * drifts;
            // Unlike a literal 0, this difference does not hide an infinite value.
            return is_noise ? values[k] - values[k] : values[k];
        };
        result[row].set(cleaned);
    }
    return result;
}

// The worst `column_errors` and growth of any right-hand side, and the larger drift of each.
template <class T> auto assess(Rows<T> c, Rows<T> given, Index width, Row<> t, Rows<T> table) {
    require(given.rows == c.rows && width > 0);
    const Vector<double> sizes = term_sizes(t, c.size, table.part(0));

    double in_norm = 0;
    double in_terms = 0;
    double least_size = infinity;
    double growth = 0;
    const Vector<double> by_column((c.rows + width - 1) / width, 0);
    for (Index start = 0; start < c.rows; start += width) {
        const double data_size = tracked_size(given, start, width);
        if (data_size == 0) {
            // Zero data have zero coefficients, whatever drift the rounding gave them.
            require(c.is_writable);
            for (Index row = start; row < start + width; ++row) c[row].fill(0);
            continue;
        }

        const ColumnErrors errors = column_errors(c, start, width, sizes, data_size);
        in_norm = std::max(in_norm, errors.in_norm);
        in_terms = std::max(in_terms, errors.in_terms);
        least_size = std::min(least_size, errors.size);
        growth = std::max(growth, ratio(errors.term_sum, data_size));
        by_column.set(start / width, std::max(errors.in_norm, errors.in_terms));
    }
    return std::tuple(in_norm, in_terms, least_size, growth, by_column);
}
