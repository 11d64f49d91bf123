#include "image/scale.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace panelbridge {
namespace {

constexpr Rgb scale_white{255, 255, 255};

template <typename ColorAt>
Image painted(Size size, ColorAt color_at, PixelFormat format = PixelFormat::xrgb8888) {
    Image image{size, format};
    for (int y = 0; y < size.height; ++y) {
        for (int x = 0; x < size.width; ++x) {
            image.set({x, y}, color_at(x, y));
        }
    }
    return image;
}

Rgb speckle(int x, int y) {
    return {static_cast<std::uint8_t>(x * 37 + y), static_cast<std::uint8_t>(y * 53 + x * x),
            static_cast<std::uint8_t>(x * y * 11)};
}

Image scaled(const ImageView& from, Size size, Fit fit) {
    Image to = painted(size, speckle);
    Scaler{}.scale_into(from, to, fit);
    return to;
}

template <typename ColorAt>
void expect_colors(const Image& image, ColorAt color_at, int tolerance = 0) {
    for (int y = 0; y < image.size().height; ++y) {
        for (int x = 0; x < image.size().width; ++x) {
            const Rgb is = image.at({x, y});
            const Rgb wanted = color_at(x, y);
            ASSERT_LE(std::max({std::abs(is.red - wanted.red), std::abs(is.green - wanted.green),
                                std::abs(is.blue - wanted.blue)}),
                      tolerance)
                << "at " << x << "," << y;
        }
    }
}

TEST(Scaler, KeepsPixelsExactAtTheSameSizeAndAtWholeFactors) {
    for (const PixelFormat format : {PixelFormat::xrgb8888, PixelFormat::rgb565}) {
        const Image from = painted({13, 7}, speckle, format);
        for (const int factor : {1, 2, 3, 7}) {
            expect_colors(scaled(from.view(), {13 * factor, 7 * factor}, Fit::contain),
                          [&](int x, int y) {
                              return from.at({x / factor, y / factor});
                          });
        }
    }
}

TEST(Scaler, ContainAddsBlackBarsAndCoverCutsTheEdges) {
    const Image from = painted({8, 4}, speckle);
    expect_colors(scaled(from.view(), {8, 8}, Fit::contain),
                  [](int x, int y) { return y < 2 || y >= 6 ? Rgb{} : speckle(x, y - 2); });
    expect_colors(scaled(from.view(), {4, 4}, Fit::cover),
                  [](int x, int y) { return speckle(x + 2, y); });
    expect_colors(scaled(from.view(), {8, 8}, Fit::stretch),
                  [](int x, int y) { return speckle(x, y / 2); });
}

TEST(Scaler, ShrinkingGivesTheMeanOfEachBlock) {
    const Image from = painted({40, 30}, speckle);
    const auto mean = [](int x, int y) {
        std::array<int, 3> sum{};
        for (int index = 0; index < 12; ++index) {
            const Rgb color = speckle(x * 4 + index % 4, y * 3 + index / 4);
            sum = {sum[0] + color.red, sum[1] + color.green, sum[2] + color.blue};
        }
        return Rgb{static_cast<std::uint8_t>(sum[0] / 12), static_cast<std::uint8_t>(sum[1] / 12),
                   static_cast<std::uint8_t>(sum[2] / 12)};
    };
    expect_colors(scaled(from.view(), {10, 10}, Fit::stretch), mean, 3);
}

TEST(Scaler, NoThinLineDropsOut) {
    for (int column = 0; column < 100; ++column) {
        const Image from =
            painted({100, 2}, [&](int x, int) { return x == column ? scale_white : Rgb{}; });
        const Image to = scaled(from.view(), {13, 2}, Fit::stretch);
        int light = 0;
        for (int x = 0; x < 13; ++x) {
            light += to.at({x, 0}).green;
        }
        EXPECT_NEAR(light, 255 * 0.13, 3) << column;
    }
}

TEST(Scaler, WhiteStaysWhiteToTheEdgesAsOneScalerChangesSizes) {
    Scaler scaler;
    Image to{{16, 9}, PixelFormat::rgb565};
    for (const Size size :
         {Size{641, 479}, Size{1, 1}, Size{16384, 3}, Size{7, 4001}, Size{11, 5}}) {
        Image from{size};
        std::ranges::fill(from.bytes(), 0xFF);
        scaler.scale_into(from.view(), to, Fit::stretch);
        expect_colors(to, [](int, int) { return scale_white; });
    }
}

TEST(Scaler, ScalingOnlyWhatChangedGivesTheSamePicture) {
    for (const Fit fit : {Fit::contain, Fit::cover, Fit::stretch}) {
        Image from = painted({50, 70}, speckle);
        Image to{{21, 13}};
        Scaler scaler;
        scaler.scale_into(from.view(), to, fit);
        for (int y = 0; y < 70; y += 6) {
            const Rect changed{y / 2, y, 9, 3};
            from.fill(changed, scale_white);
            scaler.scale_into(from.view(), to, fit, changed);
            ASSERT_TRUE(to == scaled(from.view(), to.size(), fit)) << y;
        }
    }
}

TEST(Scaler, RefusesPicturesPastItsLimits) {
    EXPECT_THROW(scaled({}, {4, 4}, Fit::cover), Error);
    EXPECT_THROW(scaled(Image{{Scaler::longest_side + 1, 1}}.view(), {4, 4}, Fit::cover), Error);
}

}  // namespace
}  // namespace panelbridge
