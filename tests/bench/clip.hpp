#pragma once

#include <filesystem>
#include <fstream>
#include <vector>

#include "base/error.hpp"
#include "image/image.hpp"

namespace panelbridge::bench {

using Clip = std::vector<Image>;

/// Reads frames of raw RGB565, as benchlib/clips.py writes them.
inline Clip load_clip(const std::filesystem::path& path, Size size) {
    std::ifstream file{path, std::ios::binary};
    Clip clip;
    Image frame{size, PixelFormat::rgb565};
    while (file.read(reinterpret_cast<char*>(frame.bytes().data()), std::ssize(frame.bytes()))) {
        clip.push_back(frame);
    }
    if (clip.size() < 2) {
        throw Error{path.string() + " holds no clip", "Run ./run bench, which makes it."};
    }
    return clip;
}

}  // namespace panelbridge::bench
