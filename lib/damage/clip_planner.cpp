#include "damage/planner.hpp"

namespace panelbridge {
namespace {

constexpr int most_clips = 64;

/// A clip for the changes in each of a few bands of rows.
class ClipPlanner final : public Planner {
public:
    explicit ClipPlanner(const TrackerSetup& setup)
        : costs_{setup.costs}, columns_(words_for(setup.layout.size.width)) {}

    [[nodiscard]] std::size_t most_windows() const override { return most_clips; }

    bool cover(const ChangeMap& changes, std::vector<Window>& windows) override {
        windows.clear();
        const Span rows = changes.changed_rows();
        const int band_height = (rows.size() + most_clips - 1) / most_clips;
        for (int top = rows.begin; top < rows.end; top += band_height) {
            const Rect clip = bounds(changes, {top, std::min(top + band_height, rows.end)});
            if (clip.empty()) {
                continue;
            }
            if (windows.empty() || !continues(windows.back().area, clip)) {
                windows.emplace_back();
            }
            const Rect area = windows.back().area.united(clip);
            windows.back() = {area, area.width * area.height};
        }
        return true;
    }

    [[nodiscard]] double price(std::span<const Window> windows) const override {
        double time = 0;
        for (const Window& window : windows) {
            time += costs_.window + window.cells * costs_.cell;
        }
        return time;
    }

    void note_sent(std::span<const Window> /*windows*/) override {}
    void forget_addresses() override {}

private:
    static bool continues(const Rect& above, const Rect& clip) {
        return above.x == clip.x && above.width == clip.width && above.bottom() == clip.y;
    }

    Rect bounds(const ChangeMap& changes, Span rows) {
        changes.project(rows, columns_);
        const Span span = extent(columns_);
        if (span.empty()) {
            return {};
        }
        while (extent(changes.row(rows.begin)).empty()) {
            ++rows.begin;
        }
        while (extent(changes.row(rows.end - 1)).empty()) {
            --rows.end;
        }
        return {span.begin, rows.begin, span.size(), rows.size()};
    }

    BusCosts costs_;
    std::vector<std::uint64_t> columns_;
};

}  // namespace

std::unique_ptr<Planner> make_clip_planner(const TrackerSetup& setup) {
    return std::make_unique<ClipPlanner>(setup);
}

}  // namespace panelbridge
