#pragma once

#include <memory>
#include <span>

#include "damage/tracker.hpp"
#include "image/change_map.hpp"

namespace panelbridge {

/// Chooses windows for one kind of output, and knows the addresses that its controller is set to.
class Planner : public Interface {
public:
    /// The capacity that cover() needs.
    [[nodiscard]] virtual std::size_t most_windows() const = 0;
    /// The rows of cells that one row of a window holds.
    [[nodiscard]] virtual int page_height() const { return 1; }

    /// Replaces `windows` with cheap ones that cover `changes`. False if it gave up, since
    /// sending everything is about as cheap.
    [[nodiscard]] virtual bool cover(const ChangeMap& changes, std::vector<Window>& windows) = 0;
    /// What it takes to send `windows` next, in nanoseconds.
    [[nodiscard]] virtual double price(std::span<const Window> windows) const = 0;

    virtual void note_sent(std::span<const Window> windows) = 0;
    virtual void forget_addresses() = 0;
};

/// For colour controllers. `visible` has the cells of each row, and must outlive the planner.
[[nodiscard]] std::unique_ptr<Planner> make_window_planner(const TrackerSetup& setup,
                                                           std::span<const Span> visible);
/// For monochrome controllers: runs of columns in pages of eight rows.
[[nodiscard]] std::unique_ptr<Planner> make_page_planner(const TrackerSetup& setup);
/// For video outputs: a few whole rectangles.
[[nodiscard]] std::unique_ptr<Planner> make_clip_planner(const TrackerSetup& setup);

}  // namespace panelbridge
