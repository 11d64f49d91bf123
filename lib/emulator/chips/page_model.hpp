#pragma once

#include <cstdint>
#include <string_view>

#include "emulator/chip_limits.hpp"

namespace panelbridge::emulator {

/// The command sets of page-addressed chips. They agree on addresses, scan direction, inversion
/// and contrast, which is all that `common` knows.
enum class PageDialect { common, ssd1306, sh1106, st7565 };

struct PageModel {
    PageDialect dialect = PageDialect::common;
    ChipLimits limits;

    [[nodiscard]] int parameter_count(std::uint8_t code) const;
};

[[nodiscard]] PageModel page_model(std::string_view name);

}  // namespace panelbridge::emulator
