#include "bus/parallel_bus.hpp"

#include <algorithm>

namespace panelbridge {
namespace {

constexpr Signals strobe_signals = bit(Signal::wr) | bit(Signal::rd) | bit(Signal::e);
constexpr Signals address_signals = bit(Signal::dc) | bit(Signal::rw) | select_signals;

}  // namespace

// Each time is waited in full, on top of whatever a GPIO call takes: that may be next to nothing.
ParallelBus::ParallelBus(Lines& lines, Clock& clock, const BusTiming& timing, Signals idle)
    : Bus{lines, clock},
      timing_{timing},
      idle_{idle},
      active_time_{std::max(timing.strobe_active, timing.data_setup)},
      idle_time_{std::max({timing.strobe_idle, timing.hold, timing.cycle - active_time_})} {}

void ParallelBus::address(Signals levels) {
    lines().set(address_signals, levels);
    clock().wait(timing_.address_setup);
}

void ParallelBus::write_word(Signal strobe, Signals word) {
    lines().set(data_signals | bit(strobe), word | (~idle_ & bit(strobe)));
    clock().wait(active_time_);
    lines().set(bit(strobe), idle_);
    clock().wait(idle_time_);
}

std::uint8_t ParallelBus::read_byte(Signal strobe) {
    lines().set(bit(strobe), ~idle_);
    clock().wait(std::max(timing_.read_active, active_time_));
    const Signals word = lines().read_data();
    lines().set(bit(strobe), idle_);
    clock().wait(std::max(timing_.read_idle, idle_time_));
    return static_cast<std::uint8_t>(word);
}

void ParallelBus::listen(bool listening) {
    if (listening != listening_) {
        lines().listen(listening);
        listening_ = listening;
    }
}

double ParallelBus::word_nanoseconds(const HostCosts& host) const {
    return nanoseconds(2 * host.gpio + active_time_ + idle_time_);
}

void ParallelBus::release() {
    clock().wait(active_time_);  // a failure may have come in the middle of a pulse
    lines().set(strobe_signals, idle_);
    clock().wait(std::max(timing_.read_idle, idle_time_));
    lines().set(select_signals | bit(Signal::rw), idle_);
    listen(false);
}

}  // namespace panelbridge
