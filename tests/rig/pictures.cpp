#include "rig/pictures.hpp"

#include <fmt/core.h>

namespace panelbridge::test {
namespace {

std::uint8_t keep_bits(int value, int bits) {
    const int kept = value >> (8 - bits);
    return static_cast<std::uint8_t>(kept << (8 - bits) | kept >> (2 * bits - 8));
}

Rgb shown_as(Rgb color, CellFormat format) {
    const auto with = [&](int outer_bits, int green_bits) {
        return Rgb{keep_bits(color.red, outer_bits), keep_bits(color.green, green_bits),
                   keep_bits(color.blue, outer_bits)};
    };
    switch (format) {
    case CellFormat::mono:
        return color.green >= 128 ? Rgb{255, 255, 255} : Rgb{};
    case CellFormat::rgb444:
        return with(4, 4);
    case CellFormat::rgb565:
        return with(5, 6);
    case CellFormat::rgb666:
        return with(6, 6);
    default:
        return color;
    }
}

bool inside_circle(Point point, Size glass) {
    const int dx = 2 * point.x + 1 - glass.width;
    const int dy = 2 * point.y + 1 - glass.height;
    const int diameter = std::min(glass.width, glass.height);
    return dx * dx + dy * dy <= diameter * diameter;
}

std::string hex(Rgb color) {
    return fmt::format("#{:02X}{:02X}{:02X}", color.red, color.green, color.blue);
}

}  // namespace

Image expected_glass(const Image& frame, const GlassLayout& layout) {
    Image glass{layout.orientation.turned(layout.size)};
    const Point margin{(glass.size().width - frame.size().width) / 2,
                       (glass.size().height - frame.size().height) / 2};
    for (int y = 0; y < frame.size().height; ++y) {
        for (int x = 0; x < frame.size().width; ++x) {
            const Point place{margin.x + x, margin.y + y};
            if (layout.shape == Shape::rectangle || inside_circle(place, glass.size())) {
                glass.set(place, shown_as(frame.at({x, y}), layout.format));
            }
        }
    }
    return glass;
}

testing::AssertionResult same_picture(const Image& seen, const Image& expected) {
    if (seen.size() != expected.size()) {
        return testing::AssertionFailure() << "the sizes differ";
    }
    if (seen == expected) {
        return testing::AssertionSuccess();
    }
    for (int y = 0; y < seen.size().height; ++y) {
        for (int x = 0; x < seen.size().width; ++x) {
            if (seen.at({x, y}) != expected.at({x, y})) {
                return testing::AssertionFailure()
                       << fmt::format("at {},{} is {}, not {}", x, y, hex(seen.at({x, y})),
                                      hex(expected.at({x, y})));
            }
        }
    }
    return testing::AssertionSuccess();
}

int RandomArtist::pick(int lowest, int highest) {
    return lowest + static_cast<int>(random_() % static_cast<unsigned>(highest - lowest + 1));
}

void RandomArtist::noise(Image& frame, const Rect& area) {
    for (int y = area.y; y < area.bottom(); ++y) {
        for (int x = area.x; x < area.right(); ++x) {
            frame.set({x, y}, color());
        }
    }
}

Rect RandomArtist::draw(Image& frame) {
    Rect bounds;
    for (int strokes = pick(1, 3); strokes > 0; --strokes) {
        bounds = bounds.united(stroke(frame));
    }
    return bounds;
}

Rgb RandomArtist::color() {
    const auto bits = random_();
    if (black_and_white_) {
        return (bits & 1) != 0 ? Rgb{255, 255, 255} : Rgb{};
    }
    return {static_cast<std::uint8_t>(bits), static_cast<std::uint8_t>(bits >> 8),
            static_cast<std::uint8_t>(bits >> 16)};
}

Rect RandomArtist::any_rect(Size within) {
    const int width = pick(1, within.width);
    const int height = pick(1, within.height);
    return {pick(0, within.width - width), pick(0, within.height - height), width, height};
}

Rect RandomArtist::stroke(Image& frame) {
    const Rect area = any_rect(frame.size());
    switch (pick(0, 4)) {
    case 0:
        frame.fill(area, color());
        return area;
    case 1:
        noise(frame, area);
        return area;
    case 2:
        for (int dots = pick(1, 20); dots > 0; --dots) {
            frame.set({pick(area.x, area.right() - 1), pick(area.y, area.bottom() - 1)}, color());
        }
        return area;
    default:
        return scroll(frame);
    }
}

Rect RandomArtist::scroll(Image& frame) {
    const Size size = frame.size();
    const bool vertical = toss();
    const int length = vertical ? size.height : size.width;
    const bool whole = toss();
    const int first = whole ? 0 : pick(0, length / 4);
    const int count = length - first - (whole ? 0 : pick(0, length / 4));
    const int step = pick(1, std::max(1, count / 4));
    const auto lines = [&](int from, int how_many) {
        return vertical ? Rect{0, from, size.width, how_many}
                        : Rect{from, 0, how_many, size.height};
    };

    const bool forwards = toss();
    const Image before = frame;
    frame.paste(before.view().cropped(lines(first + (forwards ? step : 0), count - step)),
                lines(first + (forwards ? 0 : step), 0).origin());
    noise(frame, lines(forwards ? first + count - step : first, step));
    return lines(first, count);
}

}  // namespace panelbridge::test
