#pragma once

#include "emulator/chips/dcs_chip.hpp"

namespace panelbridge::emulator {

/// Adds the frame rate control and the NVM.
class St7735s final : public DcsChip {
public:
    using DcsChip::DcsChip;

private:
    [[nodiscard]] int parameter_count(std::uint8_t code) const override;
    void execute(std::uint8_t code, ByteSpan parameters) override;
    void reset_modes() override;
    [[nodiscard]] Duration frame_period() const override;

    std::optional<Duration> frame_period_;
};

/// Adds the contrast and the OTP, which holds the factory's trim of the drive voltage. There is no
/// public datasheet of the chip: the OTP's rules and waits are what public drivers do.
class St7637 final : public DcsChip {
public:
    using DcsChip::DcsChip;

private:
    struct Otp {
        bool autoload = true;
        bool open = false;
        bool read = false;
    };

    [[nodiscard]] int parameter_count(std::uint8_t code) const override;
    void execute(std::uint8_t code, ByteSpan parameters) override;
    void reset_modes() override;
    void read_otp();

    Otp otp_;
};

}  // namespace panelbridge::emulator
