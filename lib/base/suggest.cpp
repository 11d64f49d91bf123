#include "base/suggest.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "base/printable.hpp"
#include "base/text.hpp"

namespace panelbridge {
namespace {

constexpr std::size_t unrelated = std::numeric_limits<std::size_t>::max();

/// Insertions, deletions, replacements and swaps of two neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    std::vector<std::size_t> above = row;
    std::vector<std::size_t> two_above = row;
    for (std::size_t i = 1; i <= from.size(); ++i) {
        two_above.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= to.size(); ++j) {
            const std::size_t replaced = above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, replaced});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                row[j] = std::min(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return row.back();
}

/// Related names differ by a few slips, or one is a part of the other, as "speed" of "speed_hz".
std::size_t distance_if_related(const std::string& typed, const std::string& name) {
    constexpr std::size_t longest_typed = 80;
    if (typed.empty() || typed.size() > longest_typed) {
        return unrelated;
    }
    const auto [shorter, longer] = std::minmax(
        typed, name, [](const auto& one, const auto& other) { return one.size() < other.size(); });
    const bool is_part = shorter.size() >= 3 && longer.find(shorter) != std::string::npos;
    const std::size_t distance = edit_distance(typed, name);
    return is_part || distance <= (longer.size() + 1) / 3 ? distance : unrelated;
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view typed,
                                        const std::vector<std::string>& names) {
    const std::string wanted = lowercase(typed);
    std::optional<std::string> nearest;
    std::size_t least = unrelated;
    for (const std::string& name : names) {
        const std::size_t distance = distance_if_related(wanted, lowercase(name));
        if (distance < least) {
            least = distance;
            nearest = name;
        }
    }
    return nearest;
}

std::string alternatives(const std::vector<std::string>& names) {
    std::string text;
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (index > 0) {
            text += index + 1 == names.size() ? " or " : ", ";
        }
        text += names[index];
    }
    return text;
}

std::string suggest(std::string_view typed, const std::vector<std::string>& names,
                    const std::string& otherwise) {
    if (const auto nearest = nearest_name(typed, names)) {
        return "Did you mean " + quote(*nearest) + "?";
    }
    return otherwise.empty() && !names.empty() ? "Use " + alternatives(names) + "." : otherwise;
}

}  // namespace panelbridge
