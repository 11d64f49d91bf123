#pragma once

#include "wire/scanout.hpp"
#include "wire/wires.hpp"

namespace panelbridge {

/// All that one panel is wired to, held open. Asking for a port that the panel's bus does not
/// have is a programming error.
class Board : public Interface {
public:
    [[nodiscard]] virtual Clock& clock() = 0;
    /// Always there, though it may have no line wired.
    [[nodiscard]] virtual Lines& lines() = 0;
    /// Always there, though it may control nothing. Dark at first.
    [[nodiscard]] virtual Backlight& backlight() = 0;
    [[nodiscard]] virtual SpiPort& spi() = 0;
    [[nodiscard]] virtual I2cPort& i2c() = 0;
    [[nodiscard]] virtual Scanout& scanout() = 0;

    /// False where a pulse would also reset another panel that is running, or none is wired.
    [[nodiscard]] virtual bool may_pulse_reset() const = 0;
};

}  // namespace panelbridge
