#pragma once

#include "base/geometry.hpp"

namespace panelbridge {

/// How far the picture is turned clockwise on the glass.
enum class Rotation { none = 0, quarter = 90, half = 180, three_quarters = 270 };

/// How a frame lies in the controller's RAM: rotated first, then mirrored along the RAM's axes.
struct Orientation {
    Rotation rotation = Rotation::none;
    bool mirror_x = false;
    bool mirror_y = false;

    [[nodiscard]] constexpr bool swaps_axes() const {
        return rotation == Rotation::quarter || rotation == Rotation::three_quarters;
    }
    /// The size of the frame for a glass, and that of the glass for a frame.
    [[nodiscard]] constexpr Size turned(Size size) const {
        return swaps_axes() ? Size{size.height, size.width} : size;
    }
    friend bool operator==(const Orientation&, const Orientation&) = default;
};

}  // namespace panelbridge
