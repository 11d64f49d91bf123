#pragma once

#include <vector>

#include "damage/box.hpp"

namespace panelbridge {

/// Joins boxes that are cheaper as one. This mends what a cut across a whole strip took apart.
/// Boxes that are near on the glass must be near in `boxes`.
void merge_boxes(std::vector<Box>& boxes, const Tariff& tariff);

}  // namespace panelbridge
