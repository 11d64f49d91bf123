#pragma once

#include <memory>

#include "bus/bus.hpp"
#include "config/settings.hpp"
#include "damage/tracker.hpp"

namespace panelbridge {

/// Turns what is to be done into commands. The sequences are data and the same for all; a family
/// adds how its RAM is addressed. Every function appends to `list`, and takes it as sent.
class Controller : public Interface {
public:
    /// `settings` must outlive the controller.
    [[nodiscard]] static std::unique_ptr<Controller> create(const OutputSettings& settings);

    void software_reset(CommandList& list);
    /// From a reset to where the RAM can be written. The display stays off.
    void initialise(CommandList& list);
    /// The part of initialise() that does not show on a working panel.
    void reinitialise(CommandList& list);
    void display_on(CommandList& list);
    void power_down(CommandList& list);

    virtual void update(const Plan& plan, const CellView& ram, CommandList& list) = 0;

    /// What a tracker must know of this controller on a bus with these costs.
    [[nodiscard]] virtual TrackerSetup tracker_setup(const WireCosts& wire) const = 0;

    /// A command that may be sent any number of times after initialise(), to time the bus.
    [[nodiscard]] virtual std::uint8_t harmless_command() const = 0;

protected:
    explicit Controller(const OutputSettings& settings) : settings_{settings} {}

    [[nodiscard]] const OutputSettings& settings() const { return settings_; }

private:
    virtual void send(const CommandStep& step, CommandList& list) = 0;
    /// The chip's address registers are no longer known.
    virtual void forget_addresses() = 0;

    void play(const Script& script, CommandList& list, ByteSpan skipped = {});
    void configure(CommandList& list, Bytes skipped);

    const OutputSettings& settings_;
};

}  // namespace panelbridge
