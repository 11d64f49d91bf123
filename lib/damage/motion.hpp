#pragma once

#include <vector>

#include "damage/shadow.hpp"

namespace panelbridge {

/// A rough count of the cells sent for one row's changes: those in any group of eight that has one.
[[nodiscard]] int row_weight(ConstBitRow changes);

/// Content that has moved up the glass by `distance` rows, or down if that is negative.
struct Motion {
    int distance = 0;
    int gain = 0;  ///< the row_weight() that following it saves, judged from a sample
};

/// Finds how far content has moved. A few short pieces of the changed rows are looked up in the
/// same columns of the old picture, and vote. So whatever else happens beside or on top of the
/// moving content costs some votes and no more.
class MotionFinder {
public:
    explicit MotionFinder(Size glass);

    /// The likeliest motions, the best first. Valid until the next call.
    [[nodiscard]] std::span<const Motion> find(const Shadow& shadow, const ChangeMap& wrong);

private:
    void choose_probes(const ChangeMap& wrong);
    void vote(const Shadow& shadow, Point probe);
    void pick_winners();
    [[nodiscard]] int sampled_gain(const Shadow& shadow, const ChangeMap& wrong, int distance);

    int height_;
    std::vector<int> changed_rows_;
    std::vector<Point> probes_;
    std::vector<int> matches_;
    std::vector<int> votes_;  // by distance + height_
    std::vector<std::uint64_t> differing_;
    std::vector<Motion> motions_;
    std::uint32_t chance_ = 1;
};

}  // namespace panelbridge
