#pragma once

#include <optional>

#include "base/units.hpp"
#include "emulator/ram.hpp"

namespace panelbridge::emulator {

/// What a chip does to its RAM on the way to the glass.
struct Look {
    bool on = false;
    bool inverted = false;
    bool bgr = false;
    bool eight_colors = false;
    std::optional<Color> fill;  ///< shown in place of the RAM
};

/// The side of a chip that is bonded to the glass.
class Raster : public Interface {
public:
    [[nodiscard]] virtual const Ram& ram() const = 0;
    [[nodiscard]] virtual Look look() const = 0;
    /// The RAM row that an output line shows, if the line is driven. Without `scrolled`, the row
    /// that it would show with no scroll offset.
    [[nodiscard]] virtual std::optional<int> row_on(int line, bool scrolled) const = 0;
};

}  // namespace panelbridge::emulator
