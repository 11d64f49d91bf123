#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/error.hpp"
#include "image/scale.hpp"
#include "panelctl/pictures/decoder.hpp"

namespace panelbridge::panelctl {

inline constexpr std::size_t max_picture_file_bytes = std::size_t{64} << 20;
inline constexpr std::size_t max_picture_pixels = 40'000'000;

/// A PNG, JPEG or GIF, as frames of the size that a panel needs. Transparency shows black.
/// Throws Errors that name the file.
class PictureFile {
public:
    struct Frame {
        Image picture;
        Duration time{};
    };

    PictureFile(const std::string& name, Size size, Fit fit);

    /// The first call gives a frame, or throws. No value after the last.
    [[nodiscard]] std::optional<Frame> next();
    void rewind();

private:
    void check_header() const;
    [[nodiscard]] Error named(const Error& error) const;

    std::string name_;
    Bytes bytes_;
    Size size_;
    Fit fit_;
    Scaler scaler_;
    std::unique_ptr<Decoder> decoder_;
    bool at_start_ = true;
};

[[nodiscard]] Bytes encode_png(const ImageView& picture);

}  // namespace panelbridge::panelctl
