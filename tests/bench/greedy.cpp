#include "greedy.hpp"

#include "damage/planner.hpp"
#include "image/scalar_loops.hpp"

namespace panelbridge::bench {

const Plan& GreedyPlanner::update(const Image& frame) {
    pieces_.clear();
    for (int y = 0; y < frame.size().height; ++y) {
        find_spans(frame.view().row(y), shown_.row(y), y);
    }
    merge_spans();
    plan_.windows.clear();
    for (int i = 0; i < std::ssize(pieces_); i = pieces_[i].next) {
        const Piece& piece = pieces_[i];
        add_window(piece);
        for (int y = piece.top; y < piece.bottom; ++y) {
            const int right = y + 1 < piece.bottom ? piece.right : piece.last_right;
            std::memcpy(shown_.row(y) + 2 * piece.left, frame.view().row(y) + 2 * piece.left,
                        2 * (right - piece.left));
        }
    }
    return plan_;
}

void GreedyPlanner::find_spans(const std::uint8_t* row, const std::uint8_t* shown, int y) {
    const int width = shown_.size().width;
    const auto differs = [&](int x) {
        return load_word<std::uint16_t>(row, x) != load_word<std::uint16_t>(shown, x);
    };
    for (int x = 0; x < width;) {
        if (x + 4 <= width &&
            load_word<std::uint64_t>(row + 2 * x) == load_word<std::uint64_t>(shown + 2 * x)) {
            x += 4;
            continue;
        }
        while (x < width && !differs(x)) {
            ++x;
        }
        const int left = x;
        int right = x;
        for (; x < width && x - right <= threshold_; ++x) {
            right = differs(x) ? x + 1 : right;
        }
        if (right > left) {
            const int next = static_cast<int>(pieces_.size()) + 1;
            pieces_.push_back({left, right, y, y + 1, right, right - left, next});
        }
    }
}

void GreedyPlanner::merge_spans() {
    const int count = static_cast<int>(pieces_.size());
    for (int i = 0; i < count; i = pieces_[i].next) {
        Piece& piece = pieces_[i];
        int before = i;
        for (int j = piece.next; j < count && pieces_[j].top <= piece.bottom; j = pieces_[j].next) {
            const Piece& span = pieces_[j];
            Piece both = piece;
            both.left = std::min(piece.left, span.left);
            both.right = std::max(piece.right, span.right);
            if (span.bottom >= piece.bottom) {
                both.bottom = span.bottom;
                both.last_right = span.right;
            }
            both.size = (both.right - both.left) * (both.bottom - both.top - 1) + both.last_right -
                        both.left;
            if (both.size - piece.size - span.size <= threshold_) {
                piece = both;
                pieces_[before].next = span.next;
            } else {
                before = j;
            }
        }
    }
}

/// It too keeps the rows or columns that are set, where they happen to fit.
void GreedyPlanner::add_window(const Piece& piece) {
    const Size size = shown_.size();
    int right = piece.right;
    if (piece.bottom - piece.top == 1) {
        const bool fits = address_.x == piece.left && address_.right() >= piece.right;
        right = fits ? address_.right() : size.width;
    }
    address_ = {piece.left, piece.top, right - piece.left, size.height - piece.top};
    plan_.windows.push_back({address_, piece.size});
}

int best_threshold(const Clip& clip, const BusCosts& costs) {
    std::pair<double, int> best{std::numeric_limits<double>::infinity(), 0};
    for (const int threshold : {0, 4, 8, 12, 16, 20, 24, 32, 40, 48, 64, 80, 128, 320}) {
        GreedyPlanner greedy{clip[0], threshold};
        const auto bus = make_window_planner({{clip[0].size()}, costs}, {});
        double time = 0;
        for (const Image& frame : clip) {
            const Plan& plan = greedy.update(frame);
            time += bus->price(plan.windows);
            bus->note_sent(plan.windows);
        }
        best = std::min(best, {time, threshold});
    }
    return best.second;
}

}  // namespace panelbridge::bench
