#pragma once

#include <gtest/gtest.h>

#include <random>

#include "image/cells.hpp"
#include "image/image.hpp"

namespace panelbridge::test {

/// What a true glass shows of `frame`, worked out pixel by pixel with none of the product's
/// conversion. Monochrome is by threshold, and exact only for black and white.
[[nodiscard]] Image expected_glass(const Image& frame, const GlassLayout& layout);

/// Names the first pixel that differs.
[[nodiscard]] testing::AssertionResult same_picture(const Image& seen, const Image& expected);

/// Draws what programs do, at random: fills, noise, dots, and scrolling along either axis.
class RandomArtist {
public:
    RandomArtist(std::uint32_t seed, bool black_and_white)
        : random_{seed}, black_and_white_{black_and_white} {}

    /// From `lowest` to `highest`, both included.
    [[nodiscard]] int pick(int lowest, int highest);
    [[nodiscard]] bool toss() { return pick(0, 1) == 1; }

    void noise(Image& frame, const Rect& area);
    /// One or more strokes. Returns a rectangle round them.
    Rect draw(Image& frame);

private:
    [[nodiscard]] Rgb color();
    [[nodiscard]] Rect any_rect(Size within);
    Rect stroke(Image& frame);
    Rect scroll(Image& frame);

    std::mt19937 random_;
    bool black_and_white_;
};

}  // namespace panelbridge::test
