#pragma once

#include <istream>

#include "base/units.hpp"
#include "vm/board/record.h"

namespace panelbridge::replay {

struct Event {
    board_event header{};
    Bytes payload;
};

/// Reads the next event of a wire record into `event`. False at the end. Throws Error for a record
/// that is cut short, overflowed or is none.
[[nodiscard]] bool read_event(std::istream& record, Event& event);

}  // namespace panelbridge::replay
