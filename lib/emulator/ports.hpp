#pragma once

#include <mutex>

#include "emulator/bench.hpp"

// The computer's side of the wires. Each port charges the time that a call would take, refuses what
// Linux would refuse, and hands the rest to the module.

namespace panelbridge::emulator {

class EmulatedClock final : public Clock {
public:
    explicit EmulatedClock(Bench& bench) : bench_{bench} {}

    [[nodiscard]] Duration now() override;
    void wait(Duration time) override;

private:
    Bench& bench_;
};

class EmulatedLines final : public Lines {
public:
    EmulatedLines(Bench& bench, Signals wired) : bench_{bench}, wired_{wired} {}

    [[nodiscard]] Signals wired() const override { return wired_; }
    void set(Signals mask, Signals levels) override;
    void listen(bool listening) override;
    [[nodiscard]] Signals read_data() override;
    bool wait_for_te(Duration timeout) override;
    void lock() override { holder_.lock(); }
    void unlock() override { holder_.unlock(); }

private:
    void begin_call(const Bench::Turn& turn) const;

    Bench& bench_;
    Signals wired_;
    std::mutex holder_;
};

class EmulatedBacklight final : public Backlight {
public:
    explicit EmulatedBacklight(Bench& bench) : bench_{bench} {}

    void set(Percent brightness) override;

private:
    Bench& bench_;
};

class EmulatedSpi final : public SpiPort {
public:
    EmulatedSpi(Bench& bench, const Wiring& wiring, bool nine_bit_words);

    [[nodiscard]] SpiLimits limits() const override { return limits_; }
    void transfer(std::span<const SpiTransfer> message) override;

private:
    void refuse_as_linux_does(std::span<const SpiTransfer> message, Referee& referee) const;
    void shift(SpiTransfer transfer, const Bench::Turn& turn) const;

    Bench& bench_;
    SpiLimits limits_;
    int mode_;
    std::uint32_t default_speed_hz_;
};

class EmulatedI2c final : public I2cPort {
public:
    EmulatedI2c(Bench& bench, const Wiring& wiring);

    void write(ByteSpan bytes) override;

private:
    Bench& bench_;
    std::uint32_t speed_hz_;
};

class EmulatedScanout final : public Scanout {
public:
    explicit EmulatedScanout(Bench& bench) : bench_{bench} {}

    [[nodiscard]] Buffer back_buffer() override;
    void flip(std::span<const Rect> damage) override;
    void switch_off() override;

private:
    Bench& bench_;
};

}  // namespace panelbridge::emulator
