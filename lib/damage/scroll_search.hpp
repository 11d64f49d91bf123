#pragma once

#include <vector>

#include "damage/band_scores.hpp"
#include "damage/motion.hpp"
#include "damage/tracker.hpp"

namespace panelbridge {

struct ScrollProposal {
    Scroll scroll;
    /// What the frames to come are expected to save by it, in nanoseconds. It may be negative.
    ///
    /// Changing a band that has scrolled jumbles the glass, and the repair never pays within one
    /// frame. So it is made once it costs less than what the old band has lately lost.
    double credit = 0;
};

/// Proposes scroll states that may bring the glass nearer to the frame.
class ScrollSearch {
public:
    explicit ScrollSearch(const TrackerSetup& setup);

    /// Valid until the next call.
    [[nodiscard]] std::span<const ScrollProposal> propose(const Shadow& shadow,
                                                          const ChangeMap& wrong);
    /// A band that has scrolled has seams, at which windows must be split. Given the best plan so
    /// far, this proposes to undo the scrolling once that costs little beside what they have.
    [[nodiscard]] std::optional<ScrollProposal> propose_undoing(const Scroll& now,
                                                                const Plan& plan);
    /// What the commands take, in nanoseconds.
    [[nodiscard]] double price(const Scroll& from, const Scroll& to) const;

private:
    void propose_new_band(const Shadow& shadow, const ChangeMap& wrong, int distance);
    void keep_likeliest(const Shadow& shadow, const ChangeMap& wrong);

    [[nodiscard]] double price_of_seams() const;

    BusCosts costs_;
    ScrollAbility ability_;
    MotionFinder motions_;
    BandScores frame_;
    BandScores history_;
    ChangeMap writes_;
    std::vector<ScrollProposal> proposals_;
    double lost_at_seams_ = 0;  // since the band last moved
};

}  // namespace panelbridge
