#include "control/bands.hpp"

#include <algorithm>
#include <boost/beast/core/detail/base64.hpp>

#include "control/limits.hpp"

namespace panelbridge::control {
namespace {

namespace base64 = boost::beast::detail::base64;

/// Three bytes are four characters, so there is never any padding.
constexpr std::size_t rgb_bytes = 3;

}  // namespace

Band encode_band(const ImageView& picture, int top) {
    const std::size_t row_bytes = rgb_bytes * picture.size.width;
    const auto most_rows = static_cast<int>(std::max<std::size_t>(max_band_bytes / row_bytes, 1));
    const int rows = std::min(most_rows, picture.size.height - top);

    Bytes rgb(row_bytes * rows);
    std::uint8_t* out = rgb.data();
    for (int y = top; y < top + rows; ++y) {
        for (int x = 0; x < picture.size.width; ++x) {
            const Rgb color = picture.at({x, y});
            *out++ = color.red;
            *out++ = color.green;
            *out++ = color.blue;
        }
    }
    std::string pixels(base64::encoded_size(rgb.size()), '\0');
    base64::encode(pixels.data(), rgb.data(), rgb.size());
    return {std::move(pixels), rows};
}

std::optional<int> decode_band(std::string_view pixels, Image& picture, int top) {
    const Size size = picture.size();
    const std::size_t row_characters = base64::encoded_size(rgb_bytes * size.width);
    const auto rows = static_cast<int>(pixels.size() / row_characters);
    if (rows == 0 || rows > size.height - top || pixels.size() % row_characters != 0) {
        return std::nullopt;
    }
    Bytes rgb(base64::decoded_size(pixels.size()));
    if (base64::decode(rgb.data(), pixels.data(), pixels.size()).first != rgb.size()) {
        return std::nullopt;
    }
    const std::uint8_t* in = rgb.data();
    for (int y = top; y < top + rows; ++y) {
        for (int x = 0; x < size.width; ++x, in += rgb_bytes) {
            picture.set({x, y}, {in[0], in[1], in[2]});
        }
    }
    return rows;
}

}  // namespace panelbridge::control
