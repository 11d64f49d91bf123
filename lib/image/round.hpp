#pragma once

#include "base/geometry.hpp"

namespace panelbridge {

/// The cells from `begin` up to, but without, `end`.
struct Span {
    int begin = 0;
    int end = 0;

    [[nodiscard]] constexpr int size() const { return end - begin; }
    [[nodiscard]] constexpr bool empty() const { return end <= begin; }
    [[nodiscard]] constexpr Span intersected(Span other) const {
        return {std::max(begin, other.begin), std::min(end, other.end)};
    }
    friend bool operator==(const Span&, const Span&) = default;
};

/// The pixels of row `y` whose centres lie on the largest circle that fits in the middle of
/// `glass`.
[[nodiscard]] Span visible_span(Size glass, int y);

}  // namespace panelbridge
