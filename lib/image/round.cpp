#include "image/round.hpp"

#include <cmath>

namespace panelbridge {

Span visible_span(Size glass, int y) {
    // In half pixels from the centre, where every pixel's centre is a whole number.
    const double diameter = std::min(glass.width, glass.height);
    const double rise = 2 * y + 1 - glass.height;
    if (std::abs(rise) > diameter) {
        return {};
    }
    const int reach = static_cast<int>(std::sqrt(diameter * diameter - rise * rise));
    const int begin = (glass.width - reach) / 2;
    return {begin, glass.width - begin};
}

}  // namespace panelbridge
