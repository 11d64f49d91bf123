#pragma once

#include "platform/gpio/chip.hpp"

namespace panelbridge {

/// The one thing that libgpiod 1 lacks: a request whose data lines can become inputs while its
/// strobes stay outputs. Two requests would cost a third ioctl for each word, and requesting anew
/// for a read would let reset and chip select float. So this makes the request that libgpiod 2
/// would make, straight from the kernel (Linux 5.10 and later).
[[nodiscard]] std::unique_ptr<LineRequest> request_two_way_lines(const std::filesystem::path& chip,
                                                                 const OutputLines& lines);

}  // namespace panelbridge
