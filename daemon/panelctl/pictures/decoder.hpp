#pragma once

#include <memory>
#include <optional>

#include "base/geometry.hpp"
#include "base/units.hpp"

namespace panelbridge::panelctl {

struct RgbaFrame {
    std::span<std::uint8_t> pixels;  ///< the caller's to change, until it asks for the next
    Size size;
    Duration time{};  ///< how long an animation shows it
};

/// Gives the frames of one file in turn. The file's bytes must outlive it.
class Decoder : public Interface {
public:
    /// No value after the last. Throws Error for a damaged file.
    [[nodiscard]] virtual std::optional<RgbaFrame> next() = 0;
};

/// Holds one frame at a time, however many the file has.
[[nodiscard]] std::unique_ptr<Decoder> decode_gif(ByteSpan file);

}  // namespace panelbridge::panelctl
