#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace panelbridge {

/// The name of the control socket in the runtime folder.
inline constexpr std::string_view control_socket_name = "control.sock";

/// Where the daemon keeps its socket and files unless it is told: $RUNTIME_DIRECTORY, else
/// /run/panelbridge for root, else $XDG_RUNTIME_DIR/panelbridge, else /tmp/panelbridge-UID.
/// It makes the last of these, and throws Error if that belongs to someone else.
[[nodiscard]] std::filesystem::path default_runtime_dir();

/// Where a client looks for a daemon, in order: its user's own, then the system's.
[[nodiscard]] std::vector<std::filesystem::path> likely_runtime_dirs();

}  // namespace panelbridge
