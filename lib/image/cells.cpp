#include "image/cells.hpp"

#include <cmath>
#include <numbers>

namespace panelbridge {

Size GlassLayout::frame_size() const {
    if (shape != Shape::inscribed_square) {
        return orientation.turned(size);
    }
    const int diameter = std::min(size.width, size.height);
    const int side = static_cast<int>(diameter / std::numbers::sqrt2);
    const int centred_side = side - (diameter - side) % 2;
    return {centred_side, centred_side};
}

}  // namespace panelbridge
