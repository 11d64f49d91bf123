#include "damage/merger.hpp"

namespace panelbridge {
namespace {

/// How far along the list a partner is looked for.
constexpr std::size_t merge_reach = 16;

/// What two windows save by sharing an address, after the cells that this adds.
float best_sharing(const Box& first, const Box& second, const Tariff& tariff) {
    const auto apart = static_cast<float>(first.cells() + second.cells());
    float best = 0;
    for (const Shared what : {Shared::rows, Shared::columns}) {
        const float together =
            tariff.cells(aligned(first, second, what)) + tariff.cells(aligned(second, first, what));
        best = std::max(best, tariff.saving(what) + apart - together);
    }
    return best;
}

/// Moves the partner that gains most into `boxes[index]`, leaving it empty. False if none gains.
bool absorb_best(std::span<Box> boxes, std::size_t index, const Tariff& tariff) {
    const Box box = boxes[index];
    const float alone = tariff.overhead() + static_cast<float>(box.cells());
    const std::size_t begin = index - std::min(index, merge_reach);
    const std::size_t end = std::min(boxes.size(), index + merge_reach + 1);
    float best_gain = 0;
    Box* best = nullptr;
    for (Box& other : boxes.subspan(begin, end - begin)) {
        const float gain =
            alone + static_cast<float>(other.cells()) - tariff.cells(box.united(other));
        if (gain > best_gain && other.width() > 0 && &other != &boxes[index]) {
            const float net_gain = gain - best_sharing(box, other, tariff);
            if (net_gain > best_gain) {
                best_gain = net_gain;
                best = &other;
            }
        }
    }
    if (best == nullptr) {
        return false;
    }
    boxes[index] = box.united(*best);
    *best = {};
    return true;
}

}  // namespace

void merge_boxes(std::vector<Box>& boxes, const Tariff& tariff) {
    for (std::size_t index = 0; index < boxes.size(); ++index) {
        while (boxes[index].width() > 0 && absorb_best(boxes, index, tariff)) {
        }
    }
    std::erase_if(boxes, [](const Box& box) { return box.width() == 0; });
}

}  // namespace panelbridge
