#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "image/image.hpp"

// A picture on the control socket: bands of whole rows, each pixel as red, green and blue bytes,
// in base64.

namespace panelbridge::control {

struct Band {
    std::string pixels;
    int rows = 0;
};

/// As many rows from `top` on as fit in a message.
[[nodiscard]] Band encode_band(const ImageView& picture, int top);

/// Writes a band into an XRGB8888 `picture` from row `top`, and returns how many rows it had.
/// No value unless `pixels` is base64 of one or more whole rows that fit there.
[[nodiscard]] std::optional<int> decode_band(std::string_view pixels, Image& picture, int top);

}  // namespace panelbridge::control
