#include "damage/planner.hpp"

namespace panelbridge {
namespace {

constexpr int rows_per_page = 8;
constexpr int unknown_page = -1;

/// Pages are independent, so bridging each gap that is cheaper than a new address is optimal.
class PagePlanner final : public Planner {
public:
    explicit PagePlanner(const TrackerSetup& setup)
        : costs_{setup.costs},
          glass_{setup.layout.size},
          page_count_{(glass_.height + rows_per_page - 1) / rows_per_page},
          chip_width_{setup.chip_width > 0 ? setup.chip_width : glass_.width},
          widest_gap_{static_cast<int>(std::min<double>(
              glass_.width, (costs_.window + costs_.columns) / std::max(costs_.cell, 1.0)))},
          pages_((glass_.width + chip_width_ - 1) / chip_width_, unknown_page),
          columns_(words_for(glass_.width)) {}

    [[nodiscard]] std::size_t most_windows() const override { return glass_.width * page_count_; }
    [[nodiscard]] int page_height() const override { return rows_per_page; }

    bool cover(const ChangeMap& changes, std::vector<Window>& windows) override {
        windows.clear();
        // Starting on the page that is already set saves its command.
        const int first_page = std::max(0, *std::max_element(pages_.begin(), pages_.end()));
        for (int i = 0; i < page_count_; ++i) {
            const int page = (first_page + i) % page_count_;
            const int top = page * rows_per_page;
            changes.project({top, std::min(top + rows_per_page, glass_.height)}, columns_);
            for_each_run(columns_, 0, [&](Span run) { add(run, page, windows); });
        }
        return true;
    }

    [[nodiscard]] double price(std::span<const Window> windows) const override {
        double time = 0;
        for (int chip = 0; chip < std::ssize(pages_); ++chip) {
            int page = pages_[chip];
            for (const auto& [area, cells] : windows) {
                if (chip_of(area.x) == chip) {
                    time += costs_.window + costs_.columns + cells * costs_.cell;
                    time += area.y == page ? 0 : costs_.rows;
                    page = area.y;
                }
            }
        }
        return time;
    }

    void note_sent(std::span<const Window> windows) override {
        for (const Window& window : windows) {
            pages_[chip_of(window.area.x)] = window.area.y;
        }
    }

    void forget_addresses() override { std::fill(pages_.begin(), pages_.end(), unknown_page); }

private:
    [[nodiscard]] int chip_of(int x) const { return x / chip_width_; }

    void add(Span run, int page, std::vector<Window>& windows) const {
        for (int x = run.begin; x < run.end; x = windows.back().area.right()) {
            const Rect last = windows.empty() ? Rect{0, unknown_page} : windows.back().area;
            if (last.y != page || chip_of(last.x) != chip_of(x) || x - last.right() > widest_gap_) {
                windows.push_back({{x, page, 0, 1}});
            }
            Window& window = windows.back();
            const int end = std::min(run.end, (chip_of(x) + 1) * chip_width_);
            window.cells = window.area.width = end - window.area.x;
        }
    }

    BusCosts costs_;
    Size glass_;
    int page_count_;
    int chip_width_;
    int widest_gap_;
    std::vector<int> pages_;  // the page register of each chip
    std::vector<std::uint64_t> columns_;
};

}  // namespace

std::unique_ptr<Planner> make_page_planner(const TrackerSetup& setup) {
    return std::make_unique<PagePlanner>(setup);
}

}  // namespace panelbridge
