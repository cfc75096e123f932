// Adds or removes one node in O(n), by INCR or DEL on tracked numbers, and estimates the result.
// `points` has a column for each node, ascending. Its rows are the nodes, the magnitudes of their
// barycentric weights, and then the data for each row of `c`. Each `width` rows of `c` are judged
// together, as one right-hand side.
#pragma once

#include "estimates.hpp"
#include "lebesgue.hpp"
#include "paper/downdate.hpp"
#include "paper/incr.hpp"

constexpr Index node_row = 0;
constexpr Index weight_row = 1;
constexpr Index first_data_row = 2;

// The points, c and η; then the relative drift and the growth, each at its worst over the
// right-hand sides; and last an estimate of the Lebesgue constant.
template <class T>
auto with_estimates(Rows<> points, Rows<T> c, Row<T> eta, Rows<T> table, Index width) {
    require(points.has_shape(first_data_row + c.rows, c.size) && c.size > 0);
    const Vector<double> x = points[node_row];
    const Vector<double> weights = points[weight_row];
    rescale(weights);

    // The terms are measured at the outermost nodes, so the others need not be searched.
    const Vector<double> ends(2);
    ends.set(0, x[0]);
    ends.set(1, x[x.size - 1]);
    const Vector<double> sizes = term_sizes(ends, x.size, table.part(0));

    double drift = 0;
    double growth = 0;
    for (Index start = 0; start < c.rows; start += width) {
        const double data_size = column_size(points, first_data_row + start, width);
        const ColumnErrors errors = column_errors(c, start, width, sizes, data_size);
        // The zero polynomial fits zero data exactly.
        if (data_size == 0 && errors.term_sum == 0) continue;
        drift = std::max({drift, errors.in_norm, errors.in_terms});
        growth = std::max(growth, ratio(errors.term_sum, data_size));
    }
    return std::tuple(points, c, eta, drift, growth, at_worst_gap(x, weights));
}

// Adds a node by INCR. `point` holds the node, and then its value for each row of `c`.
template <class T>
auto add_point(Rows<> points, Rows<T> c, Row<T> eta, Row<T> point, Rows<T> table, Index width) {
    require(points.rows == point.size + 1 && point.size > 0 && points.size > 0);
    const Vector<double> x = points[node_row];
    const double node = point[0].first();
    const Index place = std::lower_bound(x.data, x.data + x.size, node) - x.data;

    // The new column holds the node, a stand-in for its weight, and its values.
    const Matrix<double> new_points(points.rows, points.size + 1);
    for (Index row = 0; row < points.rows; ++row) {
        new_points[row].assign(points[row].slice(0, place));
        new_points[row].from(place + 1).assign(points[row].from(place));
        if (row < first_data_row) new_points[row].set(place, node);
        else new_points[row].set(place, point[1 + row - first_data_row].first());
    }

    // A weight is 1/∏|x_i − x_j| over j ≠ i, times a common factor, so the old gain a divisor.
    const Vector<double> new_x = new_points[node_row];
    const Vector<double> new_weights = new_points[weight_row];
    new_weights.set(AT(i) { return new_weights[i] / std::abs(new_x[i] - node); });

    // The new weight gets that factor from a neighbour j, as w_j/|ℓ_j(node)·(x_j − node)|.
    const Index neighbour = std::min(place, x.size - 1);
    const double lagrange_size = lagrange_at(x, neighbour, node);
    const double distance = std::abs(x[neighbour] - node);
    new_weights.set(place, points[weight_row][neighbour] / lagrange_size / distance);

    const Matrix<T> new_c = update(c, eta, point[0], point.from(1), table);
    const Vector<T> new_eta = with_root(eta, point[0], table);
    return with_estimates(new_points, new_c, new_eta, table, width);
}

// Removes by DEL the node that `point` holds.
template <class T>
auto remove_point(Rows<> points, Rows<T> c, Row<T> eta, Row<T> point, Rows<T> table, Index width) {
    require(points.rows >= first_data_row && point.size > 0);
    const Matrix<double> new_points(points.rows, points.size - 1);
    const double *x = points[node_row].data;
    const double node = point[0].first();

    // The search leaves out the last node, so that `place` is always one of the columns.
    const Index place = std::lower_bound(x, x + new_points.size, node) - x;
    for (Index row = 0; row < points.rows; ++row) {
        new_points[row].assign(points[row].slice(0, place));
        new_points[row].from(place).assign(points[row].from(place + 1));
    }

    // Each remaining weight loses its divisor |x_i − node|.
    const Vector<double> new_x = new_points[node_row];
    const Vector<double> new_weights = new_points[weight_row];
    new_weights.set(AT(i) { return new_weights[i] * std::abs(new_x[i] - node); });

    const auto [new_c, new_eta] = downdate(c, eta, point[0], /*refine=*/false, table);
    return with_estimates(new_points, new_c, new_eta, table, width);
}
