#pragma once

#include <optional>
#include <vector>

#include "base/geometry.hpp"

namespace panelbridge {

/// What each part of an update takes on a bus, in nanoseconds.
struct BusCosts {
    double cell = 0;     ///< one pixel; on a monochrome panel, one byte of eight
    double window = 0;   ///< starting a write, whatever its address
    double columns = 0;  ///< setting the columns, where they differ from the last window's
    double rows = 0;     ///< setting the rows (or the page), likewise
    double scroll_area = 0;
    double scroll_shift = 0;
};

/// One write: the first `cells` cells of `area`, row by row. `area` may reach past the last of
/// them, so as to keep the rows or columns of the window before.
struct Window {
    Rect area;
    int cells = 0;

    friend bool operator==(const Window&, const Window&) = default;
};

/// Glass row `top + i` shows RAM row `top + (i + shift) % height`; rows outside the band show
/// themselves. Rows count from the glass's first: the module's offset is not in them.
struct Scroll {
    int top = 0;
    int height = 0;
    int shift = 0;

    friend bool operator==(const Scroll&, const Scroll&) = default;
};

/// What to do to a controller, in this order. Windows are in RAM rows; on a monochrome panel their
/// y counts pages of eight rows, and each is one page high.
struct Plan {
    std::optional<Scroll> scroll;  ///< set where it differs from the last one
    std::vector<Window> windows;
    double cost = 0;  ///< in nanoseconds

    [[nodiscard]] bool empty() const { return !scroll && windows.empty(); }
};

}  // namespace panelbridge
