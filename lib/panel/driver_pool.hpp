#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "emulator/emulated_board.hpp"
#include "panel/driver.hpp"
#include "platform/event_loop.hpp"
#include "platform/linux_board.hpp"

namespace panelbridge {

/// Starts drivers on real or emulated boards, and sees old ones out without making the loop wait.
class DriverPool {
public:
    struct Started {
        std::unique_ptr<Driver> driver;
        std::shared_ptr<emulator::EmulatedBoard> emulated;  ///< null on real hardware
    };

    /// With an `emulated_host`, no driver touches hardware.
    DriverPool(EventLoop& loop, Log& log, std::optional<emulator::Host> emulated_host);

    /// The driver waits for all that were retired before, as it may need their lines. An emulated
    /// board is built as `hardware` says, which may differ from what the driver is told.
    [[nodiscard]] Started start(const PanelSettings& settings, const OutputSettings& hardware,
                                std::shared_ptr<Mailbox> mailbox);

    void retire(std::unique_ptr<Driver> driver);

private:
    void reap();

    Log& log_;
    std::optional<emulator::Host> emulated_host_;
    LinuxBoards linux_boards_;
    std::vector<std::unique_ptr<Driver>> retiring_;
    Timer reaper_;
};

}  // namespace panelbridge
