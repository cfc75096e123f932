// The Python module `twins`, and how its long calls release the GIL and notice Ctrl-C.
#include "bindings.hpp"

#include <chrono>

using Clock = std::chrono::steady_clock;
constexpr Index passes_between_yields = 1 << 16;
constexpr Index passes_before_first_yield = passes_between_yields / 8;
constexpr std::chrono::milliseconds time_between_looks(100);

// Python's state for this thread while the GIL is released, and null while it is held.
static thread_local PyThreadState *released = nullptr;
// When this thread last looked for Ctrl-C.
static thread_local Clock::time_point last_look;

static void take_gil() {
    if (released) PyEval_RestoreThread(std::exchange(released, nullptr));
}

// A call gives up the GIL at its first yield, so a short one never has to wait to get it back.
// From then on it takes the GIL only to look for Ctrl-C.
void yield_to_python() {
    passes_left = passes_between_yields;
    if (released && Clock::now() - last_look < time_between_looks) return;

    take_gil();
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    released = PyEval_SaveThread();
    last_look = Clock::now();
}

Call::Call() { passes_left = passes_before_first_yield; }
Call::~Call() noexcept(false) { take_gil(); }

PYBIND11_MODULE(twins, module, py::mod_gil_not_used()) {
    parts_name = PyUnicode_InternFromString("parts");

    // The tests choose the narrower instruction sets too, to compare the bits on each.
    instruction_set = widest_instruction_set();
    module.attr("widest_instruction_set") = widest_instruction_set();
    module.def("use_instruction_set", [](int wanted) {
        require(baseline <= wanted && wanted <= widest_instruction_set());
        instruction_set = wanted;
    });

    // pybind11 tries overloads in the order in which they are bound.
    bind_tracked<TwoWords>(module);
    bind_plain<double>(module);
    bind_tracked<FourWords>(module);
    bind_plain<float>(module);
}
