#pragma once

#include <memory>

#include "config/settings.hpp"
#include "wire/board.hpp"

namespace panelbridge {

/// Opens the devices of panels. Lines that several panels name are requested once, and shared.
/// Any thread may call it. It must outlive its boards.
class LinuxBoards {
public:
    LinuxBoards();
    ~LinuxBoards();
    LinuxBoards(const LinuxBoards&) = delete;
    LinuxBoards& operator=(const LinuxBoards&) = delete;

    /// Throws an Error with the cause, the fix and the origin of the key at fault. Its text does
    /// not name the panel.
    [[nodiscard]] std::unique_ptr<Board> open(const PanelSettings& panel);

private:
    class Pool;
    std::unique_ptr<Pool> pool_;
};

}  // namespace panelbridge
