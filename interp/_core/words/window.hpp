// Maps points from [a, b] to [−1, 1], in double-double arithmetic.
#pragma once

#include "../arrays.hpp"

// The high and low words of ((x − a) + (x − b))/(b − a), for the points x = high + low.
inline auto to_window(Row<> high, Row<> low, Row<TwoWords> ends) {
    require(low.size == high.size && ends.size == 2);
    const TwoWords a = ends[0];
    const TwoWords b = ends[1];
    const Vector<double> new_high(high.size);
    const Vector<double> new_low(high.size);

    each(high.size, [&, a, b](Index i) INLINED {
        const TwoWords x(Two{{high[i], low[i]}}, 0);
        const TwoWords twice_from_centre = as_factor((x - a) + (x - b));
        const Two t = normalised((twice_from_centre / (b - a)).words);
        new_high.set(i, t.w[0]);
        new_low.set(i, t.w[1]);
    });
    return std::pair(new_high, new_low);
}
