#pragma once

#include <string>

#include "base/units.hpp"

// Files that a user names on the command line, where "-" is the standard stream.

namespace panelbridge::panelctl {

/// Reads to the end, of a pipe too. Throws Error past `limit` bytes.
[[nodiscard]] Bytes read_input(const std::string& name, std::size_t limit);

/// Throws Error, also rather than write to a terminal.
void write_output(const std::string& name, ByteSpan bytes);

}  // namespace panelbridge::panelctl
