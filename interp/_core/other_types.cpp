// The twins for float32 and quad-double. This file lets them compile in parallel with `module.cpp`.
#include "bindings.hpp"

template void bind_plain<float>(py::module_ &);
template void bind_tracked<FourWords>(py::module_ &);
