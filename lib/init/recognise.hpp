#pragma once

// Guesses at the format of a text, from what its lines look like.

#include <string_view>

namespace panelbridge::init {

/// Most lines are steps in the text form.
[[nodiscard]] bool looks_like_script(std::string_view text);

/// The first line could be a mistyped step, or there is none.
[[nodiscard]] bool starts_like_script(std::string_view text);

[[nodiscard]] bool looks_like_device_tree(std::string_view text);
[[nodiscard]] bool looks_like_python(std::string_view text);

}  // namespace panelbridge::init
