#include "image/canvas.hpp"

#include <gtest/gtest.h>

#include "support/dice.hpp"

namespace panelbridge {
namespace {

Bytes expected_cell(Rgb color, CellFormat format) {
    const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
    const auto [red, green, blue] = color;
    switch (format) {
    case CellFormat::mono:
        return {byte(77 * red + 150 * green + 29 * blue + 128 >= 128 * 256)};
    case CellFormat::rgb444:
        return {byte(red / 16), byte(green / 16 * 16 + blue / 16)};
    case CellFormat::rgb565:
        return {byte(red / 8 * 8 + green / 32), byte(green / 4 % 8 * 32 + blue / 8)};
    case CellFormat::rgb666:
        return {byte(blue / 4 * 4), byte(green / 4 * 4), byte(red / 4 * 4), 0};
    default:
        return {blue, green, red, 0};
    }
}

bool on_circle(Size glass, Point cell) {
    const int x = 2 * cell.x + 1 - glass.width;
    const int y = 2 * cell.y + 1 - glass.height;
    const int diameter = std::min(glass.width, glass.height);
    return x * x + y * y <= diameter * diameter;
}

Point place_on_glass(const GlassLayout& layout, Point pixel) {
    Size size = layout.frame_size();
    for (int angle = 0; angle < static_cast<int>(layout.orientation.rotation); angle += 90) {
        pixel = {size.height - 1 - pixel.y, pixel.x};
        size = {size.height, size.width};
    }
    const int x = layout.orientation.mirror_x ? size.width - 1 - pixel.x : pixel.x;
    const int y = layout.orientation.mirror_y ? size.height - 1 - pixel.y : pixel.y;
    return {x + (layout.size.width - size.width) / 2, y + (layout.size.height - size.height) / 2};
}

Bytes expected_cells(const GlassLayout& layout, const Image& frame) {
    const int cell_bytes = bytes_per_cell(layout.format);
    Bytes cells(layout.size.area() * cell_bytes);
    for (int y = 0; y < frame.size().height; ++y) {
        for (int x = 0; x < frame.size().width; ++x) {
            const Point place = place_on_glass(layout, {x, y});
            if (layout.shape == Shape::rectangle || on_circle(layout.size, place)) {
                const Bytes cell = expected_cell(frame.at({x, y}), layout.format);
                std::copy(cell.begin(), cell.end(),
                          &cells[(place.y * layout.size.width + place.x) * cell_bytes]);
            }
        }
    }
    return cells;
}

Bytes bytes_of(const CellView& cells) {
    return {cells.data, cells.data + cells.stride * cells.size.height};
}

ChangeMap differences(const GlassLayout& layout, const Bytes& before, const Bytes& after) {
    ChangeMap changes{layout.size};
    for (int byte = 0; byte < std::ssize(before); ++byte) {
        const int cell = byte / bytes_per_cell(layout.format);
        if (before[byte] != after[byte]) {
            mark_bits(changes.row(cell / layout.size.width).data(), cell % layout.size.width, 1);
        }
    }
    return changes;
}

GlassLayout random_layout(Dice& dice) {
    using enum CellFormat;
    using enum Rotation;
    return {.size = {dice.between(4, 80), dice.between(4, 50)},
            .format = dice.one_of({mono, rgb444, rgb565, rgb666, xrgb8888}),
            .orientation = {dice.one_of({none, quarter, half, three_quarters}), dice.percent(50),
                            dice.percent(50)},
            .shape = dice.one_of({Shape::rectangle, Shape::round, Shape::inscribed_square})};
}

TEST(Canvas, HoldsTheFrameAndMarksExactlyWhatChanged) {
    for (unsigned seed = 0; seed < 200; ++seed) {
        Dice dice{seed};
        const GlassLayout layout = random_layout(dice);
        Canvas canvas{layout};
        Image frame{layout.frame_size(), dice.one_of({PixelFormat::rgb565, PixelFormat::xrgb8888})};
        Rect hint = Rect::of(frame.size());
        for (int step = 0; step < 3; ++step, hint = dice.rect_in(frame.size())) {
            Image noise{hint.size(), frame.format()};
            dice.fill(noise.bytes());
            frame.paste(noise.view(), hint.origin());
            const Bytes before = bytes_of(canvas.cells());
            ChangeMap changes{layout.size};
            canvas.draw(frame.view(), hint, changes);
            const Bytes expected = expected_cells(layout, frame);
            ASSERT_EQ(bytes_of(canvas.cells()), expected) << "seed " << seed;
            ASSERT_TRUE(changes == differences(layout, before, expected)) << "seed " << seed;
        }
    }
}

TEST(Round, SpansAreThePixelsOnTheCircle) {
    for (const Size glass : {Size{1, 1}, {9, 9}, {10, 7}, {7, 30}, {25, 50}, {240, 240}}) {
        for (int y = 0; y < glass.height; ++y) {
            const Span span = visible_span(glass, y);
            for (int x = 0; x < glass.width; ++x) {
                ASSERT_EQ(x >= span.begin && x < span.end, on_circle(glass, {x, y}));
            }
        }
    }
}

class Dithering : public testing::TestWithParam<Dither> {
protected:
    static constexpr Size size{64, 32};

    Bytes draw(const Rect& hint = Rect::of(size)) {
        changes.clear();
        canvas.draw(frame.view(), hint, changes);
        return bytes_of(canvas.cells());
    }

    Image frame{size};
    ChangeMap changes{size};
    Canvas canvas{{.size = size, .format = CellFormat::mono, .dither = GetParam()}};
};

TEST_P(Dithering, KeepsBlackAndWhiteAmongGreys) {
    Dice dice{1};
    dice.fill(frame.bytes());
    for (int y = 0; y < size.height; ++y) {
        frame.set({10, y}, {0, 0, 0});
        frame.set({20, y}, {255, 255, 255});
    }
    const Bytes cells = draw();
    for (int y = 0; y < size.height; ++y) {
        EXPECT_EQ(cells[y * size.width + 10], 0);
        EXPECT_EQ(cells[y * size.width + 20], 1);
    }
}

TEST_P(Dithering, LightsItsShareOfAGrey) {
    for (const std::uint8_t grey : Bytes{40, 127, 128, 200}) {
        frame.fill(Rect::of(size), {grey, grey, grey});
        const Bytes cells = draw();
        const auto light = static_cast<double>(std::count(cells.begin(), cells.end(), 1));
        const double share = GetParam() == Dither::threshold ? grey >= 128 : grey / 255.0;
        EXPECT_NEAR(light / static_cast<double>(size.area()), share, 0.02);
    }
}

TEST_P(Dithering, GivesTheSameCellsWhateverTheHint) {
    frame.fill(Rect::of(size), {90, 90, 90});
    draw();
    const Rect patch{13, 5, 9, 7};
    frame.fill(patch, {170, 170, 170});
    const Bytes hinted = draw(patch);
    EXPECT_FALSE(changes.changed_rows().empty());
    EXPECT_EQ(draw(), hinted);
    EXPECT_TRUE(changes.changed_rows().empty());
}

INSTANTIATE_TEST_SUITE_P(Modes, Dithering,
                         testing::Values(Dither::threshold, Dither::ordered, Dither::diffusion));

}  // namespace
}  // namespace panelbridge
