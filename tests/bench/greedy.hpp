#pragma once

#include <vector>

#include "clip.hpp"
#include "damage/plan.hpp"

namespace panelbridge::bench {

/// The baseline, in the manner of fbcp-ili9341: it finds the changed spans of each row, then lets
/// each span swallow the following ones that waste at most `threshold` pixels.
class GreedyPlanner {
public:
    /// `first` is on the glass already. Frames are RGB565.
    GreedyPlanner(Image first, int threshold) : shown_{std::move(first)}, threshold_{threshold} {}

    [[nodiscard]] const Plan& update(const Image& frame);

private:
    struct Piece {
        int left = 0;
        int right = 0;
        int top = 0;
        int bottom = 0;
        int last_right = 0;
        int size = 0;
        int next = 0;  ///< merged pieces are unlinked
    };

    void find_spans(const std::uint8_t* row, const std::uint8_t* shown, int y);
    void merge_spans();
    void add_window(const Piece& piece);

    Image shown_;
    int threshold_;
    std::vector<Piece> pieces_;
    Rect address_;
    Plan plan_;
};

/// The threshold with which `clip` takes least time under `costs`.
[[nodiscard]] int best_threshold(const Clip& clip, const BusCosts& costs);

}  // namespace panelbridge::bench
