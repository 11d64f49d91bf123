#include "damage/band_scores.hpp"

#include "damage/motion.hpp"

namespace panelbridge {
namespace {

constexpr float score_fading = 15.0F / 16;
/// Breaks ties in favour of higher bands.
constexpr float bonus_per_row = 0.25F;

}  // namespace

BandScores::BandScores(Size glass)
    : top_(glass.height + 1),
      bottom_(top_.size()),
      moved_(top_.size()),
      differing_(words_for(glass.width)) {}

void BandScores::measure(const Shadow& shadow, const ChangeMap& wrong, int distance) {
    const int height = wrong.size().height;
    for (int y = 0; y < height; ++y) {
        moved_[y + 1] = moved_[y];
        if (y + distance >= 0 && y + distance < height) {
            shadow.compare(y, y + distance, differing_);
            moved_[y + 1] += row_weight(differing_);
        }
    }

    int unmoved = 0;
    int changed_rows = 0;
    for (int y = 0; y <= height; ++y) {
        const float saved = static_cast<float>(unmoved) + bonus_per_row * static_cast<float>(y);
        top_[y] = static_cast<float>(moved_[std::clamp(y - distance, y, height)]) - saved;
        bottom_[y] = saved - static_cast<float>(moved_[std::clamp(y - distance, 0, y)]);
        const int weight = y < height ? row_weight(wrong.row(y)) : 0;
        unmoved += weight;
        changed_rows += weight > 0 ? 1 : 0;
    }
    longest_move_ = std::abs(distance);
    const int mean_weight = unmoved / std::max(changed_rows, 1);
    exposure_ = static_cast<float>(std::min(longest_move_ * mean_weight, unmoved / 2));
}

void BandScores::fade_and_add(const BandScores& frame) {
    for (std::size_t y = 0; y < top_.size(); ++y) {
        top_[y] = top_[y] * score_fading + frame.top_[y];
        bottom_[y] = bottom_[y] * score_fading + frame.bottom_[y];
    }
    exposure_ = exposure_ * score_fading + frame.exposure_;
    longest_move_ = std::max(longest_move_, frame.longest_move_);
}

void BandScores::clear() {
    std::fill(top_.begin(), top_.end(), 0.0F);
    std::fill(bottom_.begin(), bottom_.end(), 0.0F);
    exposure_ = 0;
    longest_move_ = 0;
}

float BandScores::score(Span band) const {
    if (band.size() <= longest_move_) {
        return 0;
    }
    return std::max(0.0F, top_[band.begin] + bottom_[band.end] - exposure_);
}

Span BandScores::best() const {
    Span best{0, longest_move_ + 1};
    int top = 0;
    for (int bottom = best.end; bottom < std::ssize(bottom_); ++bottom) {
        const int lowest_top = bottom - longest_move_ - 1;
        top = top_[lowest_top] > top_[top] ? lowest_top : top;
        if (top_[top] + bottom_[bottom] > top_[best.begin] + bottom_[best.end]) {
            best = {top, bottom};
        }
    }
    return best;
}

}  // namespace panelbridge
