#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/geometry.hpp"
#include "base/units.hpp"

namespace panelbridge {

/// A video-mode output with two XRGB8888 buffers, both black at first. Destroying it restores
/// what the output showed before.
class Scanout : public Interface {
public:
    struct Buffer {
        std::span<std::uint8_t> bytes;
        std::size_t stride = 0;
    };

    /// The buffer that is not being shown. It holds the frame before the last. It may be slow to
    /// read.
    [[nodiscard]] virtual Buffer back_buffer() = 0;

    /// Swaps the buffers and returns once the flip is done. `damage` covers all that differs from
    /// the frame shown so far. The first call, and the first after switch_off(), lights the output.
    virtual void flip(std::span<const Rect> damage) = 0;

    virtual void switch_off() = 0;
};

}  // namespace panelbridge
