#pragma once

#include <string_view>

namespace panelbridge {

[[nodiscard]] std::string_view version();

}  // namespace panelbridge
