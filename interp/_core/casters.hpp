// Converts NumPy's arrays, and Python's arrays of tracked numbers, to the core's types and back.
#pragma once

#include <pybind11/numpy.h>

#include "arrays.hpp"

namespace py = pybind11;

// The Python class, TwoWords or FourWords, whose numbers have `part_count` parts. It is imported on
// first use. Threads that race store the same class, whereas a lock could deadlock with Python's.
inline py::handle tracked_type(Index part_count) {
    static std::atomic<PyObject *> types[parts<FourWords> + 1];
    if (!types[part_count]) {
        const char *name = part_count == parts<TwoWords> ? "TwoWords" : "FourWords";
        py::object type = py::module_::import("interp._algorithms.words").attr(name);
        types[part_count] = type.release().ptr();
    }
    return types[part_count].load();
}

inline py::handle parts_name; // the string "parts", made when the module loads

// Points `to` at a Python array of numbers with `axes` axes. Tracked numbers have several parts,
// along an extra first axis. Returns the memory's owner, or null if the type does not match.
template <class Word>
py::object read_array(py::handle source, Index part_count, int axes, Storage<Word> &to) {
    constexpr Index word_bytes = sizeof(Word);
    const bool has_parts = part_count > 1;
    const Index last_axis = has_parts ? axes : axes - 1;

    auto words = py::reinterpret_borrow<py::object>(source);
    if (has_parts) {
        if (!py::type::handle_of(source).is(tracked_type(part_count))) return {};
        words = source.attr(parts_name);
    }
    if (!py::array_t<Word>::check_(words)) return {};
    auto array = py::reinterpret_borrow<py::array>(words);
    if (array.ndim() != last_axis + 1) return {};
    if (has_parts && array.shape(0) != part_count) return {};

    to.is_writable = array.writeable();
    to.size = axes > 0 ? array.shape(last_axis) : 1;

    // The loops need rows that are contiguous and aligned, so any other array is copied.
    const bool has_gaps = to.size > 1 && array.strides(last_axis) != word_bytes;
    const bool is_aligned = array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_;
    if (has_gaps || !is_aligned) {
        array = array.attr("copy")();
        to.is_writable = false; // the caller would not see what was written to the copy
    }

    to.data = static_cast<Word *>(const_cast<void *>(array.data()));
    if (axes > 1) {
        to.rows = array.shape(last_axis - 1);
        to.row_stride = array.strides(last_axis - 1) / word_bytes;
    }
    if (has_parts) to.part_stride = array.strides(0) / word_bytes;
    return std::move(array);
}

// A Python array of numbers with `axes` axes, which shares the memory of `from` and keeps it alive.
template <class Word>
py::handle write_array(const Storage<Word> &from, Index part_count, int axes) {
    using Owner = decltype(from.owner);
    constexpr Index word_bytes = sizeof(Word);
    const bool has_parts = part_count > 1;
    const py::capsule owner(new Owner(from.owner), [](void *p) { delete static_cast<Owner *>(p); });

    // The axes are the parts, the rows and the entries. A vector has no rows, so its entries move
    // up one place, and plain numbers skip the axis of the parts.
    Index shape[] = {part_count, from.rows, from.size};
    Index strides[] = {from.part_stride * word_bytes, from.row_stride * word_bytes, word_bytes};
    if (axes == 1) {
        shape[1] = from.size;
        strides[1] = word_bytes;
    }
    const Index start = has_parts ? 0 : 1;
    const Index stop = axes + 1;
    py::array_t<Word> array({shape + start, shape + stop}, {strides + start, strides + stop},
                            from.data, owner);

    if (has_parts) return tracked_type(part_count)(array).release();
    return array.release();
}

// pybind11 calls `load` on each argument, to fill `value`, and `cast` on each result. `Array` is a
// matrix, a vector or, with no axes, one tracked number.
template <class Array, class T, int axes> struct Caster {
    PYBIND11_TYPE_CASTER(Array, py::detail::const_name("array"));
    py::object held; // keeps the array's memory alive during the call

    bool load(py::handle source, bool) {
        if constexpr (axes == 0) {
            Vector<T> one_number;
            held = read_array(source, parts<T>, axes, one_number);
            if (held) value = one_number[0];
        } else {
            held = read_array(source, parts<T>, axes, value);
        }
        return bool(held);
    }

    static py::handle cast(const Array &from, py::return_value_policy, py::handle) {
        return write_array(from, parts<T>, axes);
    }
};

namespace pybind11::detail {
template <class W> struct type_caster<Tracked<W>> : Caster<Tracked<W>, Tracked<W>, 0> {};
template <class T> struct type_caster<Vector<T>> : Caster<Vector<T>, T, 1> {};
template <class T> struct type_caster<Matrix<T>> : Caster<Matrix<T>, T, 2> {};
} // namespace pybind11::detail
