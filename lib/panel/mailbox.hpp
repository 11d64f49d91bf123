#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <stop_token>
#include <vector>

#include "image/image.hpp"
#include "panel/controls.hpp"
#include "platform/event_loop.hpp"

namespace panelbridge {

using Instant = std::chrono::steady_clock::time_point;

/// Counts all that was ever asked of a panel.
enum class Revision : std::uint64_t {};

/// What a panel should be doing.
struct Orders {
    Revision revision{};
    bool on = true;
    Percent brightness;
    bool frame_waiting = false;
    bool flush_waiting = false;
};

/// Where the loop and a panel's thread meet. It holds one frame, the newest, so a slow bus skips
/// frames and never queues them. Any thread may call it; tasks and completions run on the loop.
class Mailbox {
public:
    Mailbox(EventLoop& loop, Size size, Percent brightness);
    /// Flushes that still wait complete with an error.
    ~Mailbox();
    Mailbox(const Mailbox&) = delete;
    Mailbox& operator=(const Mailbox&) = delete;

    [[nodiscard]] Size size() const { return size_; }

    // The loop's side.

    void submit(const ImageView& piece, Point origin);
    /// `picture` hides the source's frame until end_hold() has been called and the source has
    /// drawn.
    void show(const ImageView& picture);
    void overlook_drawing_so_far();
    void end_hold();
    void set_on(bool on);
    void set_brightness(Percent brightness);
    void when_taken(Task task);
    void when_on_glass(Completion done);
    [[nodiscard]] Image newest_frame() const;
    [[nodiscard]] std::uint64_t skipped_frames() const;

    // The panel's side.

    [[nodiscard]] Orders orders() const;
    /// Returns once the orders are past `seen`, or on wake(), a stop or the deadline.
    void wait(const std::stop_token& stop, Revision seen, std::optional<Instant> deadline);
    void wake();
    /// Brings `copy` up to date and returns what may have changed in it.
    Rect take(Image& copy);
    /// While frames are not being taken, no source is made to wait for that.
    void set_taking(bool taking);
    /// The glass shows all up to `revision`. It ends a failure.
    void confirm(Revision revision);
    /// Flushes complete with `error`, until it is cleared or the next confirm().
    void set_failure(const std::optional<Error>& error);

private:
    struct Flush {
        Revision revision;
        Completion done;
    };

    [[nodiscard]] const Image& visible() const { return shown_ ? *shown_ : drawn_; }
    void add_damage(const Rect& area);
    void advance();
    void release_source();
    void complete_flushes(Revision up_to, const std::optional<Error>& error);

    EventLoop& loop_;
    const Size size_;
    mutable std::mutex mutex_;
    std::condition_variable_any changed_;

    Image drawn_;
    std::optional<Image> shown_;
    bool held_ = false;
    bool drawn_while_held_ = false;
    Rect damage_;
    std::uint64_t skipped_ = 0;

    Revision revision_{};
    bool on_ = true;
    Percent brightness_;
    bool woken_ = false;
    bool taking_ = false;
    std::optional<Error> failure_;
    std::vector<Task> waiting_sources_;
    std::vector<Flush> flushes_;
};

}  // namespace panelbridge
