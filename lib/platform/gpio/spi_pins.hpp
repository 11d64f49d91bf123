#pragma once

#include <span>
#include <vector>

#include "platform/gpio/lookup.hpp"

namespace panelbridge {

struct SpiCollision {
    Error error;
    /// It is the clock or the data line of the panel's own bus. Else only reads, or other devices,
    /// suffer.
    bool breaks_panel = false;
};

/// Those of `lines`, on a Raspberry Pi's header, that carry the clock or data of the panel's SPI
/// bus or of another that is enabled. The kernel lets a GPIO request take such a pin from the bus,
/// and does not give it back. Chip selects are not listed, as the kernel reports them as held.
[[nodiscard]] std::vector<SpiCollision> spi_collisions(const Machine& machine, const Wiring& wiring,
                                                       std::span<const WiredLine> lines);

}  // namespace panelbridge
