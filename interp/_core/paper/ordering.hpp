// The row order of partial pivoting, in O(n²).
#pragma once

#include "../vectors.hpp"

// Multiplies products[i] by x[i] − node, and returns the largest magnitude, found in the same pass.
template <class T> T extend(Row<T> products, Row<T> x, T node) {
    T *product = products.data;
    const T *point = x.data;
    return largest(x.size, [product, point, node](Index i) INLINED {
        product[i] *= point[i] - node;
        return product[i];
    });
}

// The permutation that pivoting gives when it starts from the order `ascending`. Each next node
// maximises the product of its distances to the earlier ones, as in a Leja order.
template <class T> Vector<Index> pivot_order(Row<T> nodes, Row<Index> ascending) {
    require(ascending.size == nodes.size);
    const Vector<Index> order = ascending.copy();
    const Vector<T> x = take(nodes, order);
    const Vector<T> products(x.size, 1);

    for (Index k = 1; k < x.size - 1; ++k) {
        const Vector<T> candidates = products.from(k);
        const T size = extend(candidates, x.from(k), x[k - 1]);
        const double factor = range_factor(size, longest_plain_shift);
        scale(candidates, factor);
        const Index pivot = k + first_of_size(candidates, size * T(factor));

        // Symmetric nodes tie. A swap, as in pivoting, breaks later ties as the paper's tables do.
        std::swap(order.data[k], order.data[pivot]);
        std::swap(x.data[k], x.data[pivot]);
        std::swap(products.data[k], products.data[pivot]);
    }
    return order;
}
