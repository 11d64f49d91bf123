#include "damage/splitter.hpp"

#include <cmath>

namespace panelbridge {
namespace {

/// Each level reads a cell at most a few times, so this bounds the time of any plan.
constexpr int deepest_cut = 24;
/// How many slices back a strip's start is looked for, beside where the last one started.
constexpr int strip_lookback = 6;
/// Holes are dug for once they are this share of a box.
constexpr float least_hollowness = 1.0F / 16;

Shared shared_by_strips(Cut cut) {
    return cut == Cut::between_rows ? Shared::columns : Shared::rows;
}

/// The cells of `piece`, less what it saves by reaching to the edges of `box` if that pays.
float cells_when_sharing(const Tariff& tariff, const Box& piece, const Box& box, Shared shared) {
    return std::min(tariff.cells(piece),
                    tariff.cells(aligned(piece, box, shared)) - tariff.saving(shared));
}

}  // namespace

Splitter::Splitter(Size glass, const Tariff& tariff)
    : tariff_{tariff},
      profiler_{glass, tariff},
      hole_side_{std::max(1, static_cast<int>(std::sqrt(tariff.least_overhead())))},
      prefixes_(std::max(glass.width, glass.height) + 1) {
    pending_.reserve((deepest_cut + 1) * (glass.width + glass.height + 2));
}

bool Splitter::split(const ChangeMap& changes, std::vector<Box>& boxes) {
    changes_ = &changes;
    boxes_ = &boxes;
    overflowed_ = false;
    boxes.clear();
    if (const Span rows = changes.changed_rows(); !rows.empty()) {
        const Box across = Box::of({0, changes.size().width}, rows.begin, rows.end - 1);
        cover(profiler_.bounds(changes, across), std::nullopt, 0);
    }
    return !overflowed_;
}

/// Returns the cost of the boxes that it adds.
float Splitter::cover(const Box& box, std::optional<Cut> made_by, int depth) {
    const float whole = tariff_.overhead() + tariff_.cells(box);
    const bool too_small = tariff_.cells(box) <= tariff_.least_overhead();
    if (too_small || overflowed_ || depth == deepest_cut) {
        keep(box);
        return whole;
    }

    const std::size_t first_pending = pending_.size();
    const std::size_t first_box = boxes_->size();
    Strips best;
    for (const Cut cut : {Cut::between_rows, Cut::between_columns}) {
        if (cut != made_by) {
            const Strips strips = best_strips(box, cut);
            best = strips.cost < best.cost ? strips : best;
        }
    }

    float cost = whole;
    if (best.cost < whole) {
        cost = best.cost + cover_each(best, true, depth);
    } else if (has_holes(box)) {
        // No straight cut pays around a hole, but cuts through the halves may.
        const Strips parts = halves(box);
        cost = parts.cost + cover_each(parts, false, depth);
    }
    pending_.resize(first_pending);
    if (cost >= whole) {
        boxes_->resize(first_box);
        keep(box);
    }
    return std::min(cost, whole);
}

/// Returns what further cuts change the cost of `strips` by.
float Splitter::cover_each(const Strips& strips, bool optimal, int depth) {
    float change = 0;
    for (std::size_t i = strips.begin; i < strips.end; ++i) {
        const Box strip = pending_[i];
        change += cover(strip, optimal ? std::optional{strips.cut} : std::nullopt, depth + 1) -
                  (tariff_.overhead() + tariff_.cells(strip));
    }
    return change;
}

Splitter::Strips Splitter::best_strips(const Box& box, Cut cut) {
    const std::span<const Box> slices = profiler_.slices(*changes_, box, cut);
    if (slices.size() < 2) {
        return {};
    }
    const Shared shared = shared_by_strips(cut);
    find_prefixes(slices, box, shared);
    if (prefixes_[slices.size()].last_start == 0) {
        return {};
    }

    const std::size_t begin = pending_.size();
    float unshared = 0;
    for (std::size_t end = slices.size(); end > 0; end = prefixes_[end].last_start) {
        pending_.push_back(prefixes_[end].last_piece);
        unshared += tariff_.overhead() + tariff_.cells(pending_.back());
    }
    std::reverse(pending_.begin() + static_cast<std::ptrdiff_t>(begin), pending_.end());
    // The first of those that share an address has to set it.
    const float sharing = prefixes_[slices.size()].cost + tariff_.saving(shared);
    return {cut, begin, pending_.size(), std::min(unshared, sharing)};
}

void Splitter::find_prefixes(std::span<const Box> slices, const Box& box, Shared shared) {
    const Tariff tariff = tariff_;  // a copy stays in registers
    Box all = slices[0];
    for (int end = 1; end <= std::ssize(slices); ++end) {
        Prefix best{std::numeric_limits<float>::infinity(), 0, {}};
        const auto consider = [&](int start, const Box& piece) {
            const float cost =
                prefixes_[start].cost + cells_when_sharing(tariff, piece, box, shared);
            if (cost < best.cost) {
                best = {cost, start, piece};
            }
            return cost;
        };
        Box piece = slices[end - 1];
        all = all.united(piece);
        consider(0, all);
        if (const Prefix& before = prefixes_[end - 1]; before.last_start > 0) {
            consider(before.last_start, before.last_piece.united(piece));
        }
        for (int start = end - 1; start > 0 && start >= end - strip_lookback; --start) {
            piece = piece.united(slices[start]);
            // Reaching further back can save one window at most.
            if (consider(start, piece) > best.cost + tariff.overhead()) {
                break;
            }
        }
        best.cost += tariff.overhead();
        prefixes_[end] = best;
    }
}

bool Splitter::has_holes(const Box& box) {
    const float enough = std::max(tariff_.overhead(), least_hollowness * tariff_.cells(box));
    return tariff_.cells(box) > enough &&
           static_cast<float>(profiler_.hollow_cells(*changes_, box, hole_side_)) > enough;
}

Splitter::Strips Splitter::halves(const Box& box) {
    const Cut cut = box.height() > box.width() ? Cut::between_rows : Cut::between_columns;
    Box first = box;
    Box second = box;
    if (cut == Cut::between_rows) {
        second.top = box.top + box.height() / 2;
        first = Box::of({box.left, box.right}, box.top, second.top - 1);
    } else {
        first.right = second.left = box.left + box.width() / 2;
    }
    Strips parts{cut, pending_.size(), pending_.size() + 2, 0};
    for (const Box& half : {first, second}) {
        // Each half has a change, since the box has one on every edge.
        pending_.push_back(profiler_.bounds(*changes_, half));
        parts.cost += tariff_.overhead() + tariff_.cells(pending_.back());
    }
    return parts;
}

void Splitter::keep(const Box& box) {
    if (boxes_->size() == boxes_->capacity() || !tariff_.on_glass(box)) {
        overflowed_ = true;
    } else {
        boxes_->push_back(box);
    }
}

}  // namespace panelbridge
