#pragma once

#include "bus/bus.hpp"
#include "wire/timing.hpp"

namespace panelbridge {

/// What the 8080 and the 6800 bus have in common: address lines that settle first, and a strobe
/// whose second edge latches a word.
class ParallelBus : public Bus {
protected:
    /// `idle` holds the levels at which no strobe is active and no chip selected.
    ParallelBus(Lines& lines, Clock& clock, const BusTiming& timing, Signals idle);

    /// Sets D/C, R/W and the chip selects, apart from any strobe edge.
    void address(Signals levels);
    /// Two calls: the data with the strobe's first edge, then the latching edge alone.
    void write_word(Signal strobe, Signals word);
    /// The data lines must be listening.
    [[nodiscard]] std::uint8_t read_byte(Signal strobe);

    void listen(bool listening);

    [[nodiscard]] double word_nanoseconds(const HostCosts& host) const;
    [[nodiscard]] const BusTiming& timing() const { return timing_; }
    [[nodiscard]] Signals idle() const { return idle_; }

private:
    void release() override;

    BusTiming timing_;
    Signals idle_;
    Duration active_time_;
    Duration idle_time_;
    bool listening_ = false;
};

}  // namespace panelbridge
