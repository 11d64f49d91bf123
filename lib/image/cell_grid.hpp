#pragma once

#include <vector>

#include "image/cells.hpp"

namespace panelbridge {

/// Cells in rows without padding, all 0 at first. The first lies on a cache line's edge.
class CellGrid {
public:
    CellGrid(Size size, CellFormat format)
        : size_{size},
          format_{format},
          stride_{static_cast<std::size_t>(size.width) * bytes_per_cell(format)},
          lines_(stride_ * size.height / sizeof(CacheLine) + 1) {}

    [[nodiscard]] std::uint8_t* row(int y) {
        return reinterpret_cast<std::uint8_t*>(lines_.data()) + stride_ * y;
    }
    [[nodiscard]] CellView view() const {
        return {reinterpret_cast<const std::uint8_t*>(lines_.data()), size_, stride_, format_};
    }

private:
    struct alignas(64) CacheLine {
        std::uint8_t bytes[64];
    };

    Size size_;
    CellFormat format_;
    std::size_t stride_;
    std::vector<CacheLine> lines_;
};

}  // namespace panelbridge
