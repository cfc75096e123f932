// GE: Gaussian elimination with partial pivoting, and the two triangular solves that follow it.
// Matrices are stored by columns, so a[j] is column j.
#pragma once

#include "../vectors.hpp"

// The triangular solves for one right-hand side b, in the blocked order that reproduces Gonnet's
// tables. Unknowns are solved in blocks of 4, nested in blocks of 8 and 16, counted in the
// direction of the solve. The last (n + 1) mod 4 unknowns are not blocked.
template <class T> struct Triangular {
    static constexpr Index smallest_block = 4;
    static constexpr Index largest_block = 16;

    Rows<T> lu;
    Row<T> b;
    const Index blocked = lu.size - lu.size % smallest_block;

    // b ← L⁻¹b, where L has a unit diagonal.
    void forward() const {
        for (Index start = 0; start < blocked; start += smallest_block) {
            const Index stop = start + smallest_block;
            for (Index k = start; k < stop; ++k) subtract_column(k, k + 1, stop);
            const auto [width, row_count] = finished_block(stop);
            subtract_block(stop - width, stop, stop, stop + row_count);
        }

        // The rows that are not blocked take the columns one at a time.
        for (Index k = 0; k < lu.size; ++k) subtract_column(k, std::max(blocked, k + 1), lu.size);
    }

    // b ← U⁻¹b.
    void backward() const {
        // The unknowns that are not blocked come first, and leave the other rows one at a time.
        solve_upper_block(blocked, lu.size);
        for (Index k = blocked; k < lu.size; ++k) subtract_column(k, 0, blocked);

        for (Index start = blocked - smallest_block; start >= 0; start -= smallest_block) {
            solve_upper_block(start, start + smallest_block);
            const auto [width, row_count] = finished_block(blocked - start);
            subtract_block(start, start + width, start - row_count, start);
        }
    }

    // The width of the widest block that ends after `solved` unknowns, and the rows it updates.
    std::pair<Index, Index> finished_block(Index solved) const {
        const Index unsolved = blocked - solved;
        const Index width = solved & -solved; // the largest power of two that divides `solved`
        if (width >= largest_block) return {largest_block, unsolved};
        // A smaller block updates only the other half of the block that encloses it.
        return {width, std::min(width, unsolved)};
    }

    // Eliminates the solved unknown k from the rows in [row_start, row_stop).
    void subtract_column(Index k, Index row_start, Index row_stop) const {
        const Vector<T> rows = b.slice(row_start, row_stop);
        set_sum(rows, rows, -b[k], lu[k].from(row_start));
    }

    // Eliminates the solved unknowns in [start, stop), summing even and odd columns apart.
    void subtract_block(Index start, Index stop, Index row_start, Index row_stop) const {
        for (Index i = row_start; i < row_stop; ++i) {
            T even = b[start] * lu[start][i];
            T odd = b[start + 1] * lu[start + 1][i];
            for (Index k = start + 2; k < stop; k += 2) {
                even += b[k] * lu[k][i];
                odd += b[k + 1] * lu[k + 1][i];
            }
            b.data[i] -= even + odd;
        }
    }

    // Back-substitutes within the diagonal block of U that spans [start, stop).
    void solve_upper_block(Index start, Index stop) const {
        for (Index k = stop - 1; k >= start; --k) {
            b.data[k] /= lu[k][k];
            subtract_column(k, start, k);
        }
    }
};

// Right-looking LU in place. Returns the row permutation.
template <class T> Vector<Index> factorise(Rows<T> a) {
    require(a.rows == a.size && a.is_writable);
    Vector<Index> order(a.size);
    for (Index k = 0; k < a.size; ++k) order.set(k, k);

    for (Index k = 0; k < a.size; ++k) {
        const Vector<T> column = a[k].from(k);
        const Index pivot = k + first_of_size(column, largest(column));
        std::swap(order.data[k], order.data[pivot]);
        for (Index j = 0; j < a.size; ++j) std::swap(a[j].data[k], a[j].data[pivot]);

        // The tables need a product with the pivot's reciprocal, which rounds unlike a division.
        const Vector<T> multipliers = column.from(1);
        if (column[0] != 0) scale(multipliers, 1 / column[0]);
        for (Index j = k + 1; j < a.size; ++j) {
            const Vector<T> below = a[j].from(k + 1);
            set_sum(below, below, -a[j][k], multipliers);
        }
    }
    return order;
}

// U⁻¹L⁻¹ times each row of `f`.
template <class T> Matrix<T> lu_solve(Rows<T> lu, Rows<T> f) {
    require(lu.has_shape(f.size, f.size));
    Matrix<T> c = f.copy();
    for (Index row = 0; row < c.rows; ++row) {
        Triangular<T>{lu, c[row]}.forward();
        Triangular<T>{lu, c[row]}.backward();
    }
    return c;
}
