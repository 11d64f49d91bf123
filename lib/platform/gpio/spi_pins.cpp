#include "platform/gpio/spi_pins.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "platform/spidev.hpp"

namespace panelbridge {
namespace {

struct SpiPin {
    unsigned gpio;
    int bus;
    std::string_view role;
};

constexpr std::array<SpiPin, 6> header_spi_pins{{
    {9, 0, "MISO"},
    {10, 0, "MOSI"},
    {11, 0, "SCLK"},
    {19, 1, "MISO"},
    {20, 1, "MOSI"},
    {21, 1, "SCLK"},
}};

}  // namespace

std::vector<SpiCollision> spi_collisions(const Machine& machine, const Wiring& wiring,
                                         std::span<const WiredLine> lines) {
    const std::optional<SpiAddress> own = spi_address(machine, wiring.device);
    std::vector<SpiCollision> collisions;
    for (const WiredLine& line : lines) {
        const auto* pin = std::ranges::find(header_spi_pins, line.offset, &SpiPin::gpio);
        if (pin == header_spi_pins.end()) {
            continue;
        }
        const bool own_bus = own && own->bus == pin->bus;
        if (!own_bus && !machine.has(fmt::format("/sys/class/spi_master/spi{}", pin->bus))) {
            continue;
        }
        const bool breaks_panel = own_bus && (pin->role != "MISO" || wiring.reads);
        const std::string key = pin_key(line.signal);
        const std::string fix =
            breaks_panel
                ? fmt::format("The panel needs that pin for SPI: wire {} to another line.", key)
                : fmt::format(
                      "If another device needs that pin for SPI, wire {} to "
                      "another line.",
                      key);
        collisions.push_back({Error{fmt::format("{} is on GPIO {}, which is {} of SPI bus {}", key,
                                                line.offset, pin->role, pin->bus),
                                    fix, line.origin},
                              breaks_panel});
    }
    return collisions;
}

}  // namespace panelbridge
