#include "damage/shadow.hpp"

#include <cstring>

namespace panelbridge {

Shadow::Shadow(const CellView& wanted)
    : wanted_{wanted},
      ram_{wanted.size, wanted.format},
      compare_{vector_kernels(PixelFormat::xrgb8888, wanted.format).compare} {}

void Shadow::find_writes(const ChangeMap& wrong, const Scroll& scroll, ChangeMap& writes) const {
    for (int y = 0; y < wanted_.size.height; ++y) {
        const int ram_y = ram_row(scroll, y);
        if (ram_y == ram_row(scroll_, y)) {
            std::copy(wrong.row(y).begin(), wrong.row(y).end(), writes.row(ram_y).begin());
        } else {
            compare_with_ram(y, ram_y, writes.row(ram_y));
        }
    }
}

void Shadow::carry_out(const Plan& plan, int page_height) {
    scroll_ = plan.scroll.value_or(scroll_);
    const Scroll inverse = inverse_of(scroll_);
    const int cell_bytes = bytes_per_cell(wanted_.format);
    for (const auto& [area, cells] : plan.windows) {
        int top = area.y * page_height;
        for (int left = cells; left > 0; left -= area.width, top += page_height) {
            const std::size_t bytes = std::min(left, area.width) * cell_bytes;
            for (int y = top; y < std::min(top + page_height, wanted_.size.height); ++y) {
                std::memcpy(ram_.row(y) + area.x * cell_bytes,
                            wanted_.at({area.x, ram_row(inverse, y)}), bytes);
            }
        }
    }
}

}  // namespace panelbridge
