#include "emulator/ports.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace panelbridge::emulator {
namespace {

constexpr std::size_t dma_alignment = 128;
constexpr std::size_t most_spi_transfers = 511;
constexpr std::size_t most_i2c_bytes = 8192;
constexpr std::uint32_t usual_spi_hz = 500'000;
constexpr std::uint32_t usual_i2c_hz = 400'000;
constexpr const char* sending_spi = "cannot send on the emulated SPI bus";
constexpr const char* sending_i2c = "cannot send on the emulated I2C bus";

Duration time_of_clocks(std::uint64_t clocks, std::uint32_t speed_hz) {
    return Duration{std::chrono::seconds{clocks}} / speed_hz;
}

/// For edges that come every `period`, from time 0.
Duration time_to_edge(Duration now, Duration period) {
    return period - now % period;
}

std::size_t length_of(const SpiTransfer& transfer) {
    return transfer.send.size() + transfer.receive.size();
}

std::size_t bytes_per_word(const SpiTransfer& transfer) {
    return transfer.bits_per_word > 8 ? 2 : 1;
}

}  // namespace

Duration EmulatedClock::now() {
    return Bench::Turn{bench_}.now();
}

void EmulatedClock::wait(Duration time) {
    Bench::Turn{bench_}.wait(std::max(time, Duration{}));
}

void EmulatedLines::begin_call(const Bench::Turn& turn) const {
    turn.begin_call("cannot use the emulated GPIO lines");
    ++turn.traffic().gpio_calls;
    turn.spend(bench_.host().gpio_cost);
}

void EmulatedLines::set(Signals mask, Signals levels) {
    const Bench::Turn turn{bench_};
    const Signals changed = (levels ^ turn.module().levels()) & mask & wired_ & ~bit(Signal::te);
    if (changed == 0) {
        return;
    }
    begin_call(turn);
    turn.traffic().bytes += turn.module().set_levels(turn.module().levels() ^ changed);
}

void EmulatedLines::listen(bool listening) {
    const Bench::Turn turn{bench_};
    begin_call(turn);
    turn.module().parallel().listen(listening);
}

Signals EmulatedLines::read_data() {
    const Bench::Turn turn{bench_};
    begin_call(turn);
    return turn.module().parallel().read_data();
}

bool EmulatedLines::wait_for_te(Duration timeout) {
    const Bench::Turn turn{bench_};
    turn.begin_call("cannot wait for the emulated TE line");
    const std::optional<Duration> period = turn.module().te_period();
    const Duration edge = period ? time_to_edge(turn.now(), *period) : Duration::max();
    turn.wait(std::min(edge, timeout));
    return edge <= timeout;
}

void EmulatedBacklight::set(Percent brightness) {
    const Bench::Turn turn{bench_};
    turn.begin_call("cannot set the emulated backlight");
    turn.module().set_brightness(brightness);
}

EmulatedSpi::EmulatedSpi(Bench& bench, const Wiring& wiring, bool nine_bit_words)
    : bench_{bench},
      limits_{.message_bytes = bench.host().spi_message_bytes,
              .alignment = std::min(dma_alignment, bench.host().spi_message_bytes),
              .nine_bit_words = nine_bit_words},
      mode_{wiring.spi_mode},
      default_speed_hz_{wiring.speed_hz != 0 ? wiring.speed_hz : usual_spi_hz} {}

void EmulatedSpi::transfer(std::span<const SpiTransfer> message) {
    const Bench::Turn turn{bench_};
    if (message.size() > most_spi_transfers) {
        turn.referee().report("a message of {} transfers, of which Linux sends none",
                              message.size());
        return;
    }
    refuse_as_linux_does(message, turn.referee());
    const bool fails = turn.count_call();
    ++turn.traffic().messages;
    turn.spend(bench_.host().message_cost);
    if (!fails) {
        for (const SpiTransfer& transfer : message) {
            shift(transfer, turn);
        }
    } else if (!message.empty()) {
        const SpiTransfer& first = message.front();
        const std::size_t word = bytes_per_word(first);
        shift({.send = first.send.first(first.send.size() / word / 2 * word),
               .speed_hz = first.speed_hz,
               .bits_per_word = first.bits_per_word},
              turn);
    }
    turn.module().spi_deselect();
    if (fails) {
        turn.fail(sending_spi);
    }
}

void EmulatedSpi::refuse_as_linux_does(std::span<const SpiTransfer> message,
                                       Referee& referee) const {
    std::size_t total = 0;
    for (const SpiTransfer& transfer : message) {
        const int bits = transfer.bits_per_word;
        const bool supported = bits == 8 || (bits == 9 && limits_.nine_bit_words);
        if (!supported || length_of(transfer) % bytes_per_word(transfer) != 0) {
            throw os_error(sending_spi, EINVAL);
        }
        const std::size_t blocks =
            (length_of(transfer) + limits_.alignment - 1) / limits_.alignment;
        total += blocks * limits_.alignment;
    }
    if (total > limits_.message_bytes) {
        referee.report("a message that takes {} bytes of spidev's {}", total,
                       limits_.message_bytes);
        throw os_error(sending_spi, EMSGSIZE);
    }
}

void EmulatedSpi::shift(SpiTransfer transfer, const Bench::Turn& turn) const {
    if (transfer.speed_hz == 0) {
        transfer.speed_hz = default_speed_hz_;
    }
    turn.module().spi_transfer(transfer, mode_);
    const std::size_t words = length_of(transfer) / bytes_per_word(transfer);
    turn.spend(time_of_clocks(words * transfer.bits_per_word, transfer.speed_hz));
    turn.traffic().bytes += length_of(transfer);
}

EmulatedI2c::EmulatedI2c(Bench& bench, const Wiring& wiring)
    : bench_{bench}, speed_hz_{wiring.speed_hz != 0 ? wiring.speed_hz : usual_i2c_hz} {}

void EmulatedI2c::write(ByteSpan bytes) {
    const Bench::Turn turn{bench_};
    if (bytes.size() > most_i2c_bytes) {
        turn.referee().report("a transaction of {} bytes, and i2c-dev takes {}", bytes.size(),
                              most_i2c_bytes);
        throw os_error(sending_i2c, EINVAL);
    }
    const bool fails = turn.count_call();
    const ByteSpan sent = fails ? bytes.first(bytes.size() / 2) : bytes;
    ++turn.traffic().messages;
    turn.traffic().bytes += sent.size();
    turn.spend(bench_.host().message_cost);
    turn.module().i2c_write(sent);
    turn.spend(time_of_clocks(9 * (1 + sent.size()), speed_hz_));  // with the address and each ACK
    if (fails) {
        turn.fail(sending_i2c);
    }
}

Scanout::Buffer EmulatedScanout::back_buffer() {
    return Bench::Turn{bench_}.module().video().back_buffer();
}

void EmulatedScanout::flip(std::span<const Rect> damage) {
    const Bench::Turn turn{bench_};
    turn.begin_call("cannot flip the emulated output");
    ++turn.traffic().messages;
    turn.traffic().bytes += turn.module().video().flip(damage);
    turn.spend(time_to_edge(turn.now(), VideoOutput::frame_period));
}

void EmulatedScanout::switch_off() {
    const Bench::Turn turn{bench_};
    turn.begin_call("cannot switch off the emulated output");
    turn.module().video().switch_off();
}

}  // namespace panelbridge::emulator
