#include "platform/linux_board.hpp"

#include <stdexcept>

#include "platform/device_file.hpp"
#include "platform/gpio/panel_gpio.hpp"
#include "platform/i2c_dev.hpp"
#include "platform/kms/kms_scanout.hpp"
#include "platform/spidev.hpp"
#include "platform/steady_clock.hpp"
#include "platform/sysfs_backlight.hpp"

namespace panelbridge {
namespace {

class GpioBacklight final : public Backlight {
public:
    explicit GpioBacklight(PanelGpio& gpio) : gpio_{gpio} {}

    void set(Percent brightness) override { gpio_.switch_backlight(brightness.value > 0); }

private:
    PanelGpio& gpio_;
};

class LinuxBoard final : public Board {
public:
    LinuxBoard(LinePool& pool, const Machine& machine, const PanelSettings& panel) {
        const Wiring& wiring = panel.output.wiring;
        // The device comes first: a kernel driver that holds it holds its lines too, and is the
        // cause to report.
        blaming(panel.origin_of("device"), [&] { open_port(machine, panel); });
        gpio_ = blaming(panel.origin_of("pins"),
                        [&] { return std::make_unique<PanelGpio>(pool, machine, panel); });
        backlight_ = blaming(panel.origin_of("backlight"),
                             [&] { return open_sysfs_backlight(machine, wiring); });
        if (!backlight_) {
            backlight_ = std::make_unique<GpioBacklight>(*gpio_);
        }
    }

    Clock& clock() override { return clock_; }
    Lines& lines() override { return *gpio_; }
    Backlight& backlight() override { return *backlight_; }
    SpiPort& spi() override { return existing(spi_); }
    I2cPort& i2c() override { return existing(i2c_); }
    Scanout& scanout() override { return existing(scanout_); }
    [[nodiscard]] bool may_pulse_reset() const override { return gpio_->may_pulse_reset(); }

private:
    void open_port(const Machine& machine, const PanelSettings& panel) {
        const Wiring& wiring = panel.output.wiring;
        switch (wiring.bus) {
        case BusKind::spi:
        case BusKind::spi_3line:
            spi_ = open_spidev(machine, wiring);
            break;
        case BusKind::i2c:
            i2c_ = open_i2c_dev(machine, wiring);
            break;
        case BusKind::drm:
            scanout_ = open_kms_scanout(machine, panel);
            break;
        case BusKind::i8080:
        case BusKind::m6800:
            break;
        }
    }

    template <typename Port>
    static Port& existing(const std::unique_ptr<Port>& port) {
        if (!port) {
            throw std::logic_error{"the panel's bus has no such port"};
        }
        return *port;
    }

    SteadyClock clock_;
    std::unique_ptr<SpiPort> spi_;
    std::unique_ptr<I2cPort> i2c_;
    std::unique_ptr<Scanout> scanout_;
    std::unique_ptr<PanelGpio> gpio_;
    std::unique_ptr<Backlight> backlight_;
};

}  // namespace

LinuxBoards::LinuxBoards() : LinuxBoards{Machine{}} {}

LinuxBoards::LinuxBoards(Machine machine)
    : machine_{std::move(machine)}, pool_{std::make_unique<LinePool>()} {}

LinuxBoards::~LinuxBoards() = default;

std::unique_ptr<Board> LinuxBoards::open(const PanelSettings& panel) {
    return std::make_unique<LinuxBoard>(*pool_, machine_, panel);
}

}  // namespace panelbridge
