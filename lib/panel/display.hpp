#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>

#include "panel/mailbox.hpp"
#include "panel/monitor.hpp"
#include "panel/output.hpp"
#include "panel/sender.hpp"

namespace panelbridge {

/// Carries out a mailbox's orders on one open board, until something fails. It leaves the
/// backlight dark.
class Display {
public:
    /// `on_working` is called each time the glass reaches the power state that was ordered.
    Display(const OutputSettings& settings, Board& board, Mailbox& mailbox, Monitor& monitor,
            std::function<void()> on_working);
    ~Display();
    Display(const Display&) = delete;
    Display& operator=(const Display&) = delete;

    /// Returns on a stop, with the controller powered down. Throws when the board fails or the
    /// controller has lost its state.
    void run(const std::stop_token& stop);

private:
    void follow(const Orders& orders);
    void switch_on(Percent brightness);
    void switch_off();
    void light(Percent brightness);
    void draw(const Orders& orders);
    void keep_up();
    void check_controller();
    [[nodiscard]] std::optional<Instant> next_deadline() const;

    const OutputSettings& settings_;
    Board& board_;
    Mailbox& mailbox_;
    Monitor& monitor_;
    std::function<void()> on_working_;
    std::unique_ptr<Output> output_;
    std::optional<Sender> sender_;

    Image frame_;
    std::optional<bool> on_;  // not known at first
    Percent lit_{0};
    Duration prepare_time_{};
    ControllerReport healthy_;
    std::optional<Instant> settle_at_;
    std::optional<Instant> check_at_;
    std::optional<Instant> refresh_at_;
};

}  // namespace panelbridge
