#pragma once

#include <termios.h>

#include <chrono>
#include <csignal>
#include <optional>
#include <string_view>

#include "base/geometry.hpp"

namespace panelbridge::panelctl {

/// Columns and rows: those of the terminal, else $COLUMNS and $LINES, else 80x24.
[[nodiscard]] Size terminal_cells();

/// Takes the terminal over, and gives it back as it was. Meanwhile the signals that would end the
/// program are held for wait_until().
class Screen {
public:
    Screen();
    ~Screen();
    Screen(const Screen&) = delete;
    Screen& operator=(const Screen&) = delete;

    /// False if the user wants to leave.
    [[nodiscard]] bool wait_until(std::chrono::steady_clock::time_point time) const;

    static void write(std::string_view text);

private:
    sigset_t endings_{};
    sigset_t old_mask_{};
    std::optional<termios> old_modes_;
};

}  // namespace panelbridge::panelctl
