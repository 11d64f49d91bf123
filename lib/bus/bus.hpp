#pragma once

#include <cstdint>
#include <span>

#include "bus/command_list.hpp"
#include "wire/wires.hpp"

namespace panelbridge {

/// What one call takes on this computer, beyond the time on the wire.
struct HostCosts {
    Duration message{};
    Duration gpio{};
};

/// What sending takes on a bus, in nanoseconds.
struct WireCosts {
    double byte = 0;  ///< of a command or a parameter
    double pixel_byte = 0;
    double turn = 0;  ///< changing from commands to data, or back
};

[[nodiscard]] constexpr double nanoseconds(Duration time) {
    return static_cast<double>(time.count());
}

/// Puts command lists on the wires. It holds the panel's lines only between two pauses, so that a
/// panel that shares them is not kept waiting by a delay.
class Bus : public Interface {
public:
    void send(const CommandList& list);

    /// Reads the DCS register `command`. Throws on a bus that cannot.
    void read(std::uint8_t command, std::span<std::uint8_t> value);

    /// Brings the lines to rest, from whatever state a failure left them in.
    void rest();

    [[nodiscard]] virtual WireCosts costs(const HostCosts& host) const = 0;

    /// The time that a message of one command spends on the wire.
    [[nodiscard]] virtual Duration command_time() const { return {}; }

protected:
    using Items = std::span<const CommandList::Item>;

    Bus(Lines& lines, Clock& clock) : lines_{lines}, clock_{clock} {}

    [[nodiscard]] Lines& lines() const { return lines_; }
    [[nodiscard]] Clock& clock() const { return clock_; }

    [[nodiscard]] static Signals dc_level(const CommandList::Item& item) {
        return item.kind == CommandList::Kind::commands ? 0 : bit(Signal::dc);
    }

private:
    /// `items` holds no pause.
    virtual void write(const CommandList& list, Items items) = 0;
    virtual void read_register(std::uint8_t command, std::span<std::uint8_t> value);
    /// Ends a turn on the lines: no strobe is active and no chip selected.
    virtual void release() {}

    template <typename Work>
    void take_turn(const Work& work);
    void pause(const CommandList::Item& item);

    Lines& lines_;
    Clock& clock_;
};

}  // namespace panelbridge
