#pragma once

#include <string>
#include <string_view>

namespace panelbridge {

/// One line of valid UTF-8: control characters and stray bytes become \xNN, so that a user's text
/// cannot forge a log line or steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// printable(), in double quotes, and cut short past 120 bytes.
[[nodiscard]] std::string quote(std::string_view text);

/// The length of the well-formed UTF-8 character that `text` starts with, or 0.
[[nodiscard]] std::size_t utf8_length(std::string_view text);

}  // namespace panelbridge
