#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "panel/status.hpp"

namespace panelbridge {

/// Runs on the loop, exactly once, with the error if there was one.
using Completion = std::function<void(const std::optional<Error>&)>;

/// What can be asked of a panel, on the loop. Bad requests throw Error.
class PanelControls : public Interface {
public:
    [[nodiscard]] virtual PanelStatus status() const = 0;

    /// Under emulation the emulated glass, else the newest frame. XRGB8888.
    [[nodiscard]] virtual Image screenshot() const = 0;

    /// Shows `picture`, of the panel's size, in place of the source's frame: for at least `hold`,
    /// and then until the source draws again.
    virtual void show(const ImageView& picture, Duration hold) = 0;

    /// Completes once the glass has all that was drawn or asked for so far. A panel that is off
    /// completes too; one that has failed completes with its error.
    virtual void flush(Completion done) = 0;

    virtual void set_brightness(Percent brightness) = 0;
    virtual void set_power(bool on) = 0;

    /// Drives the panel as if its glass were `glass` and its rotation 0, showing only what show()
    /// gives it, which must then have the size of `glass`. The source is left alone. No value
    /// goes back to the config.
    virtual void try_glass(const std::optional<GlassFacts>& glass) = 0;
};

/// What can be asked of the daemon, on the loop. A reload may destroy panels: keep no pointer.
class DaemonControls : public Interface {
public:
    [[nodiscard]] virtual std::vector<PanelControls*> panels() = 0;
    /// Null if there is none of that name.
    [[nodiscard]] virtual PanelControls* find(std::string_view name) = 0;
    /// Throws the Error of a broken config, and then changes nothing.
    virtual void reload() = 0;
};

}  // namespace panelbridge
