#pragma once

#include <memory>

#include "bus/bus.hpp"
#include "config/settings.hpp"
#include "wire/board.hpp"

namespace panelbridge {

/// The bus that the settings name, on the board's wires.
[[nodiscard]] std::unique_ptr<Bus> make_bus(const OutputSettings& settings, Board& board);

/// The costs that the wiring gives, and the others timed on the board, by toggling D/C and by
/// sending `harmless_command`.
[[nodiscard]] HostCosts find_host_costs(const Wiring& wiring, Board& board, Bus& bus,
                                        std::uint8_t harmless_command);

}  // namespace panelbridge
