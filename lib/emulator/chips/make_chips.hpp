#pragma once

#include "config/settings.hpp"
#include "emulator/chip.hpp"

namespace panelbridge::emulator {

/// The chips of a module, not yet powered. A video-mode module has none.
[[nodiscard]] Chips make_chips(const OutputSettings& settings, Referee& referee);

}  // namespace panelbridge::emulator
