#pragma once

#include "support/dice.hpp"

namespace panelbridge {

inline void paint_noise(Image& frame, const Rect& area, Dice& dice) {
    Image noise{area.size(), frame.format()};
    dice.fill(noise.bytes());
    frame.paste(noise.view(), area.origin());
}

/// Moves the content of `area` up by `distance`, or down if that is negative, and paints noise
/// where it has left.
inline void scroll_area(Image& frame, const Rect& area, int distance, Dice& dice) {
    const Image before = frame;
    paint_noise(frame, area, dice);
    const Rect kept = area.intersected({area.x, area.y - distance, area.width, area.height});
    if (!kept.empty()) {
        const Rect source{kept.x, kept.y + distance, kept.width, kept.height};
        frame.paste(before.view().cropped(source), kept.origin());
    }
}

/// Changes a frame in one of many ways, and tends to go on scrolling one band.
class Scribbler {
public:
    explicit Scribbler(Dice& dice) : dice_{dice} {}

    /// Returns where.
    Rect change(Image& frame) {
        Rect area = dice_.rect_in(frame.size());
        switch (dice_.between(0, 7)) {
        case 0:
            frame.fill(area, dice_.color());
            return area;
        case 1:
            paint_noise(frame, area, dice_);
            return area;
        case 2:
            for (int dots = dice_.between(1, area.width * area.height / 4 + 1); dots > 0; --dots) {
                const Point dot = dice_.rect_in(area.size()).origin();
                frame.set({area.x + dot.x, area.y + dot.y}, dice_.color());
            }
            return area;
        case 3:
            return {};
        default:
            if (band_.empty() || dice_.percent(20)) {
                band_ = dice_.percent(30) ? Rect::of(frame.size())
                                          : Rect{0, area.y / 2, frame.size().width, area.height};
            }
            scroll_area(frame, band_, dice_.between(-9, 9), dice_);
            return band_;
        }
    }

private:
    Dice& dice_;
    Rect band_;
};

}  // namespace panelbridge
