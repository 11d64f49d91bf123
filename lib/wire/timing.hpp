#pragma once

#include "base/units.hpp"

namespace panelbridge {

/// The least times that a controller needs on a parallel bus. The strobe is WR or E.
struct BusTiming {
    Duration address_setup{};  ///< D/C, R/W and chip select, before the strobe becomes active
    Duration data_setup{};     ///< before the latching edge
    Duration hold{};           ///< data and address, after the latching edge
    Duration strobe_active{};
    Duration strobe_idle{};
    Duration cycle{};
    Duration read_active{};  ///< the read strobe, until data is valid
    Duration read_idle{};
    Duration busy{};  ///< 6800: a chip takes nothing for this long after a write

    friend bool operator==(const BusTiming&, const BusTiming&) = default;
};

}  // namespace panelbridge
