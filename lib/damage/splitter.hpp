#pragma once

#include <optional>
#include <vector>

#include "damage/profile.hpp"

namespace panelbridge {

/// Covers changes with boxes, from the top down: it cuts their bounds into the strips that cost
/// least, between rows or between columns, and then cuts each strip the other way.
class Splitter {
public:
    Splitter(Size glass, const Tariff& tariff);

    /// Replaces `boxes`. False if they would be more than its capacity.
    [[nodiscard]] bool split(const ChangeMap& changes, std::vector<Box>& boxes);

private:
    /// Pieces that lie in `pending_`, and what they would cost as windows.
    struct Strips {
        Cut cut = Cut::between_rows;
        std::size_t begin = 0;
        std::size_t end = 0;
        float cost = Tariff::unaffordable;
    };
    /// The cheapest way to cover the slices before one.
    struct Prefix {
        float cost = 0;
        int last_start = 0;
        Box last_piece;
    };

    float cover(const Box& box, std::optional<Cut> made_by, int depth);
    float cover_each(const Strips& strips, bool optimal, int depth);
    Strips best_strips(const Box& box, Cut cut);
    void find_prefixes(std::span<const Box> slices, const Box& box, Shared shared);
    [[nodiscard]] bool has_holes(const Box& box);
    Strips halves(const Box& box);
    void keep(const Box& box);

    const Tariff& tariff_;
    Profiler profiler_;
    int hole_side_;
    std::vector<Prefix> prefixes_;
    std::vector<Box> pending_;  // a stack: the strips of each box that is being covered
    const ChangeMap* changes_ = nullptr;
    std::vector<Box>* boxes_ = nullptr;
    bool overflowed_ = false;
};

}  // namespace panelbridge
