#pragma once

#include <filesystem>
#include <string_view>

#include "config/node.hpp"

namespace panelbridge::config {

/// The root table of `bytes`, which may be in any usual encoding. `file` names them in errors.
[[nodiscard]] Node parse_toml(std::string_view bytes, const std::filesystem::path& file);

[[nodiscard]] Node load_toml(const std::filesystem::path& file);

}  // namespace panelbridge::config
