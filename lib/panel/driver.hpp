#pragma once

#include <functional>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "config/settings.hpp"
#include "panel/mailbox.hpp"
#include "panel/monitor.hpp"
#include "platform/log.hpp"
#include "wire/board.hpp"

namespace panelbridge {

using BoardOpener = std::function<std::shared_ptr<Board>(const PanelSettings&)>;

/// Ready once a driver has let go of its board.
using Released = std::shared_future<void>;

/// A panel's thread. It opens the board and runs a Display on it, and again after each failure.
/// Destroying it waits for the power-down.
class Driver {
public:
    /// It touches no hardware until `predecessors` have let go of theirs.
    Driver(PanelSettings settings, BoardOpener open_board, std::shared_ptr<Mailbox> mailbox,
           Log& log, std::vector<Released> predecessors);

    /// Starts the power-down, without waiting for it.
    void stop() { thread_.request_stop(); }

    [[nodiscard]] const Released& released() const { return released_; }
    [[nodiscard]] const Monitor& monitor() const { return monitor_; }

private:
    void run(const std::stop_token& stop);
    void drive(const std::stop_token& stop);
    void report_working();
    void report_failure(const Error& error);

    const PanelSettings settings_;
    BoardOpener open_board_;
    std::shared_ptr<Mailbox> mailbox_;
    Log& log_;
    std::vector<Released> predecessors_;
    Monitor monitor_;
    std::string logged_failure_;
    std::promise<void> release_;
    Released released_ = release_.get_future();
    std::jthread thread_;
};

}  // namespace panelbridge
