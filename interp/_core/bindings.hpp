// The list of twins: the C++ functions that repeat a NumPy definition bit for bit. Each has the
// name and the arguments of its definition, and is bound for the number types that Python passes.
#pragma once

#include "casters.hpp"

#include "columns.hpp"
#include "lagrange.hpp"
#include "paper/bph.hpp"
#include "paper/ge.hpp"
#include "paper/ordering.hpp"
#include "series/clenshaw.hpp"
#include "series/forsythe.hpp"
#include "transposed.hpp"
#include "updates.hpp"
#include "words/window.hpp"

// A guard around each call from Python. At the end it takes back the GIL, if the call released it.
struct Call {
    Call();
    ~Call() noexcept(false); // Python may end a daemon thread there, by unwinding
};

// Twins that share a name become overloads, among which pybind11 chooses by the arguments' types.
template <class Function> void bind_twin(py::module_ &module, const char *name, Function function) {
    module.def(name, function, py::call_guard<Call>());
}

// These bind a function, or a template's instance for the number type T, under its own name.
#define TWIN(name) bind_twin(module, #name, name)
#define TWIN_FOR_T(name) bind_twin(module, #name, name<T>)

// The twins for T = float or double.
template <class T> void bind_plain(py::module_ &module) {
    TWIN_FOR_T(first_not_finite);
    TWIN_FOR_T(first_repeat);
    TWIN_FOR_T(basis_columns);
    TWIN_FOR_T(node_polynomial);
    TWIN_FOR_T(pivot_order);
    TWIN_FOR_T(factorise);
    TWIN_FOR_T(lu_solve);
    TWIN_FOR_T(bph);
    TWIN_FOR_T(incr);
    TWIN_FOR_T(downdate);
    TWIN_FOR_T(direct_set_up);
    TWIN_FOR_T(direct_apply);
    TWIN_FOR_T(direct_columns);
    TWIN_FOR_T(screen_columns);
    TWIN_FOR_T(probe);
    TWIN_FOR_T(transposed_bph);

    if constexpr (std::is_same_v<T, double>) {
        TWIN_FOR_T(with_root);
        TWIN_FOR_T(update);
        TWIN(to_window);
        TWIN(term_sizes);
        TWIN(clenshaw);
        TWIN(classical_derivative);
        TWIN(classical_antiderivative);
        TWIN(barycentric_weights);
        TWIN(spread);
        TWIN(split_columns);
        TWIN(join_columns);
        TWIN(lagrange_weights);
    }
}

// The twins for T = TwoWords or FourWords.
template <class T> void bind_tracked(py::module_ &module) {
    TWIN_FOR_T(add_multiple);
    TWIN_FOR_T(basis_values);
    TWIN_FOR_T(node_polynomial);
    TWIN_FOR_T(eliminate);
    TWIN_FOR_T(divided_differences);
    TWIN_FOR_T(horner);
    TWIN_FOR_T(bph);
    TWIN_FOR_T(without_noise);
    TWIN_FOR_T(assess);
    TWIN_FOR_T(transposed_bph);
    TWIN_FOR_T(next_derivative);
    TWIN_FOR_T(substitute);
    bind_twin(module, "forsythe", forsythe<T, double>);
    bind_twin(module, "forsythe", forsythe<T, T>);

    if constexpr (std::is_same_v<T, TwoWords>) {
        TWIN_FOR_T(add_point);
        TWIN_FOR_T(remove_point);
        TWIN_FOR_T(inverse);
    } else {
        TWIN_FOR_T(downdate);
    }
}

// These are instantiated in `other_types.cpp`, so that two files can compile in parallel.
extern template void bind_plain<float>(py::module_ &);
extern template void bind_tracked<FourWords>(py::module_ &);
