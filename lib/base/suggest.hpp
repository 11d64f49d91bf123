#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace panelbridge {

/// The name that `typed` most likely meant, if any is close. Letter case is no difference.
[[nodiscard]] std::optional<std::string> nearest_name(std::string_view typed,
                                                      const std::vector<std::string>& names);

/// "a", "a or b", "a, b or c".
[[nodiscard]] std::string alternatives(const std::vector<std::string>& names);

/// The fix for an unknown name: `Did you mean "NEAREST"?`. Where none is near, it is `otherwise`,
/// or without that a sentence that lists them all.
[[nodiscard]] std::string suggest(std::string_view typed, const std::vector<std::string>& names,
                                  const std::string& otherwise = {});

}  // namespace panelbridge
