#include "panel/bus_setup.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <stdexcept>

#include "bus/i2c_bus.hpp"
#include "bus/i8080_bus.hpp"
#include "bus/m6800_bus.hpp"
#include "bus/spi_bus.hpp"
#include "bus/three_line_bus.hpp"

namespace panelbridge {
namespace {

SpiSpeeds spi_speeds(const OutputSettings& settings) {
    const std::uint32_t write_hz = settings.wiring.speed_hz;
    const std::uint32_t read_limit = settings.controller.read_speed_hz;
    return {write_hz, read_limit == 0 ? write_hz : std::min(write_hz, read_limit)};
}

M6800Bus::Setup m6800_setup(const OutputSettings& settings) {
    const Wiring& wiring = settings.wiring;
    M6800Bus::Setup setup{.timing = settings.controller.timing,
                          .deselected = wiring.idle_levels() & select_signals,
                          .poll_busy = wiring.poll_busy};
    for (int chip = 0; chip < M6800Bus::most_chips; ++chip) {
        const Signals levels =
            wiring.chip_select == ChipSelect::binary
                ? static_cast<Signals>(wiring.chip_codes.at(chip)) * bit(Signal::cs0)
                : setup.deselected ^ bit(select_signal(chip));
        setup.selected.at(chip) = levels & select_signals;
    }
    return setup;
}

/// The median, because some calls are always interrupted.
template <typename Call>
Duration typical_time(Clock& clock, const Call& call) {
    std::array<Duration, 9> samples{};
    for (Duration& sample : samples) {
        const Duration start = clock.now();
        call();
        sample = clock.now() - start;
    }
    std::ranges::sort(samples);
    return samples[samples.size() / 2];
}

Duration time_gpio_call(Board& board) {
    Lines& lines = board.lines();
    if ((lines.wired() & bit(Signal::dc)) == 0) {
        return {};
    }
    const std::lock_guard turn{lines};
    Signals level = 0;
    return typical_time(board.clock(), [&] { lines.set(bit(Signal::dc), level = ~level); });
}

Duration time_message(BusKind kind, Clock& clock, Bus& bus, std::uint8_t command) {
    if (kind == BusKind::i8080 || kind == BusKind::m6800) {
        return {};
    }
    CommandList probe;
    probe.command(command);
    const Duration whole = typical_time(clock, [&] { bus.send(probe); });
    return std::max(whole - bus.command_time(), Duration::zero());
}

}  // namespace

std::unique_ptr<Bus> make_bus(const OutputSettings& settings, Board& board) {
    Lines& lines = board.lines();
    Clock& clock = board.clock();
    switch (settings.wiring.bus) {
    case BusKind::spi:
        return std::make_unique<SpiBus>(board.spi(), lines, clock, spi_speeds(settings));
    case BusKind::spi_3line:
        return std::make_unique<ThreeLineBus>(board.spi(), lines, clock, spi_speeds(settings));
    case BusKind::i8080:
        return std::make_unique<I8080Bus>(lines, clock, settings.controller.timing);
    case BusKind::m6800:
        return std::make_unique<M6800Bus>(lines, clock, m6800_setup(settings));
    case BusKind::i2c:
        return std::make_unique<I2cBus>(board.i2c(), lines, clock, settings.wiring.speed_hz);
    case BusKind::drm:
        break;
    }
    throw std::logic_error{"a DRM output has no command bus"};
}

HostCosts find_host_costs(const Wiring& wiring, Board& board, Bus& bus,
                          std::uint8_t harmless_command) {
    return {.message = wiring.message_cost
                           ? *wiring.message_cost
                           : time_message(wiring.bus, board.clock(), bus, harmless_command),
            .gpio = wiring.gpio_cost ? *wiring.gpio_cost : time_gpio_call(board)};
}

}  // namespace panelbridge
