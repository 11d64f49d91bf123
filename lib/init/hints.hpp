#pragma once

#include <vector>

#include "init/import.hpp"

namespace panelbridge::init {

/// The config keys that stand in for those commands of `script` that the daemon overrides.
[[nodiscard]] std::vector<ImportNote> config_hints(const Script& script);

}  // namespace panelbridge::init
