#pragma once

#include <algorithm>
#include <chrono>
#include <utility>

#include "base/units.hpp"

namespace panelbridge {

/// The waits between attempts: none after the first failure, then doubling up to a limit.
class Backoff {
public:
    static constexpr Duration shortest = std::chrono::milliseconds{100};
    static constexpr Duration longest = std::chrono::seconds{4};

    [[nodiscard]] Duration next() {
        return std::exchange(wait_, std::clamp(2 * wait_, shortest, longest));
    }

private:
    Duration wait_{};
};

}  // namespace panelbridge
