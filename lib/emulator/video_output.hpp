#pragma once

#include <array>
#include <span>

#include "emulator/raster.hpp"
#include "emulator/referee.hpp"
#include "wire/scanout.hpp"

namespace panelbridge::emulator {

/// A video-mode output at its least forgiving: one that sends the glass only the damage clips.
class VideoOutput final : public Raster {
public:
    static constexpr Duration frame_period = Duration{std::chrono::seconds{1}} / 60;

    VideoOutput(Referee& referee, Size size);

    [[nodiscard]] const Ram& ram() const override { return shown_; }
    [[nodiscard]] Look look() const override { return {.on = on_}; }
    [[nodiscard]] std::optional<int> row_on(int line, bool /*scrolled*/) const override {
        return line;
    }

    [[nodiscard]] Scanout::Buffer back_buffer() { return {buffers_.at(back_), stride_}; }
    /// Returns the bytes that went to the glass.
    std::size_t flip(std::span<const Rect> damage);
    void switch_off() { on_ = false; }

private:
    [[nodiscard]] const std::uint8_t* back_pixel(Point point) const;
    std::size_t show(const Rect& clip);
    void check_outside_clips();

    Referee& referee_;
    Ram shown_;
    std::size_t stride_;
    std::array<Bytes, 2> buffers_;
    int back_ = 0;
    bool on_ = false;
};

}  // namespace panelbridge::emulator
