#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/units.hpp"

// What any USB device must answer (chapter 9 of the USB 2.0 specification).

namespace panelbridge::gud {

inline constexpr std::uint8_t pixel_endpoint = 1;

/// The first stage of a control transfer.
struct Setup {
    std::uint8_t request_type = 0;
    std::uint8_t request = 0;
    std::uint16_t value = 0;
    std::uint16_t index = 0;
    std::uint16_t length = 0;

    [[nodiscard]] bool to_host() const { return (request_type & 0x80) != 0; }
};

/// The data for the host, which is empty where the host sent some. No value stalls the transfer.
using Answer = std::optional<Bytes>;

/// In ASCII.
struct UsbStrings {
    std::string product;
    std::string serial;
    std::string interface;
};

/// Answers as a high-speed device that Linux's gud driver binds to.
[[nodiscard]] Answer answer_standard_request(const Setup& setup, const UsbStrings& strings);

}  // namespace panelbridge::gud
