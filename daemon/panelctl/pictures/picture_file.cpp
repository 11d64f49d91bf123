#include "panelctl/pictures/picture_file.hpp"

#include <fmt/core.h>
#include <stb_image.h>
#include <stb_image_write.h>

#include <utility>

#include "panelctl/pictures/files.hpp"

namespace panelbridge::panelctl {
namespace {

bool has_signature(ByteSpan file, std::string_view signature) {
    return std::string_view{reinterpret_cast<const char*>(file.data()), file.size()}.starts_with(
        signature);
}

bool is_gif(ByteSpan file) {
    return has_signature(file, "GIF8");
}

class StillDecoder : public Decoder {
public:
    explicit StillDecoder(ByteSpan file) : file_{file} {}

    std::optional<RgbaFrame> next() override {
        if (pixels_) {
            return std::nullopt;
        }
        Size size;
        pixels_.reset(stbi_load_from_memory(file_.data(), static_cast<int>(file_.size()),
                                            &size.width, &size.height, nullptr, 4));
        if (!pixels_) {
            const char* reason = stbi_failure_reason();
            throw Error{fmt::format("cannot decode the picture ({})",
                                    reason != nullptr && *reason != 0 ? reason : "damaged")};
        }
        return RgbaFrame{{pixels_.get(), 4 * size.area()}, size};
    }

private:
    ByteSpan file_;
    std::unique_ptr<stbi_uc, void (*)(void*)> pixels_{nullptr, stbi_image_free};
};

/// In place, as a photograph may take much of a small board's memory.
ImageView over_black(const RgbaFrame& frame) {
    std::uint8_t* const end = frame.pixels.data() + frame.pixels.size();
    for (std::uint8_t* pixel = frame.pixels.data(); pixel != end; pixel += 4) {
        if (const int alpha = pixel[3]; alpha != 255) {
            for (int channel = 0; channel < 3; ++channel) {
                pixel[channel] = static_cast<std::uint8_t>((pixel[channel] * alpha + 127) / 255);
            }
        }
        std::swap(pixel[0], pixel[2]);
        pixel[3] = 0;
    }
    return {frame.pixels.data(), frame.size, std::size_t{4} * frame.size.width,
            PixelFormat::xrgb8888};
}

}  // namespace

PictureFile::PictureFile(const std::string& name, Size size, Fit fit)
    : name_{name == "-" ? "standard input" : name},
      bytes_{read_input(name, max_picture_file_bytes)},
      size_{size},
      fit_{fit} {
    check_header();
    rewind();
}

void PictureFile::check_header() const {
    if (!is_gif(bytes_) && !has_signature(bytes_, "\x89PNG") &&
        !has_signature(bytes_, "\xFF\xD8")) {
        throw named(Error{"this is not a PNG, JPEG or GIF file", "Convert it to one of those."});
    }
    Size size;
    if (stbi_info_from_memory(bytes_.data(), static_cast<int>(bytes_.size()), &size.width,
                              &size.height, nullptr) == 0 ||
        size.area() == 0) {
        throw named(Error{"the picture's header is damaged, or states an impossible size"});
    }
    if (std::max(size.width, size.height) > Scaler::longest_side ||
        size.area() > max_picture_pixels) {
        throw named(
            Error{fmt::format("the picture is too large, at {}x{}", size.width, size.height),
                  fmt::format("Scale it down to at most {} megapixels, and {} pixels a side.",
                              max_picture_pixels / 1'000'000, Scaler::longest_side)});
    }
}

std::optional<PictureFile::Frame> PictureFile::next() {
    try {
        const auto decoded = decoder_->next();
        if (std::exchange(at_start_, false) && !decoded) {
            throw Error{"the file holds no picture"};
        }
        if (!decoded) {
            return std::nullopt;
        }
        Frame frame{Image{size_}, decoded->time};
        scaler_.scale_into(over_black(*decoded), frame.picture, fit_);
        return frame;
    } catch (const Error& error) {
        throw named(error);
    }
}

void PictureFile::rewind() {
    decoder_ = is_gif(bytes_) ? decode_gif(bytes_) : std::make_unique<StillDecoder>(bytes_);
    at_start_ = true;
}

Error PictureFile::named(const Error& error) const {
    return Error{error.cause(), error.fix(), Origin{name_}};
}

Bytes encode_png(const ImageView& picture) {
    Bytes rgb;
    rgb.reserve(3 * picture.size.area());
    for (int y = 0; y < picture.size.height; ++y) {
        for (int x = 0; x < picture.size.width; ++x) {
            const Rgb color = picture.at({x, y});
            rgb.insert(rgb.end(), {color.red, color.green, color.blue});
        }
    }
    Bytes png;
    const auto append = [](void* target, void* data, int count) {
        std::copy_n(static_cast<const std::uint8_t*>(data), count,
                    std::back_inserter(*static_cast<Bytes*>(target)));
    };
    if (stbi_write_png_to_func(append, &png, picture.size.width, picture.size.height, 3, rgb.data(),
                               0) == 0) {
        throw Error{"there is not enough memory to encode the picture"};
    }
    return png;
}

}  // namespace panelbridge::panelctl
