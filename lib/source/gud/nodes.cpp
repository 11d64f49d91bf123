#include "source/gud/nodes.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string_view>
#include <utility>
#include <vector>

namespace panelbridge::gud {

namespace {

namespace fs = std::filesystem;

constexpr Duration shortest_search_step = std::chrono::milliseconds{10};
constexpr Duration longest_search = std::chrono::seconds{30};

/// Those whose names start with `prefix`. Folders in sysfs come and go while they are read.
std::vector<fs::path> entries(const fs::path& folder, std::string_view prefix) {
    std::vector<fs::path> found;
    std::error_code error;
    for (fs::directory_iterator entry{folder, error}; entry != fs::directory_iterator{};
         entry.increment(error)) {
        if (entry->path().filename().native().starts_with(prefix)) {
            found.push_back(entry->path());
        }
    }
    return found;
}

/// It goes by the interface's string because reading the device's strings, such as `serial`, takes
/// a lock that the kernel holds while it waits for the display to answer.
std::optional<Nodes> find_nodes(const fs::path& root, const std::string& interface_name) {
    for (const fs::path& card : entries(root / "sys/class/drm", "card")) {
        std::string name;
        if (!std::getline(std::ifstream{card / "device/interface"}, name) ||
            name != interface_name) {
            continue;
        }
        Nodes nodes{.card = root / "dev/dri" / card.filename()};
        for (const fs::path& fbdev : entries(card / "device/graphics", "fb")) {
            nodes.fbdev = root / "dev" / fbdev.filename();
            nodes.fbdev_number = std::atoi(fbdev.filename().c_str() + 2);
        }
        const std::string of_card = card.filename().native() + "-";
        for (const fs::path& backlight : entries(root / "sys/class/backlight", of_card)) {
            nodes.backlight = backlight;
        }
        return nodes;
    }
    return std::nullopt;
}

}  // namespace

NodeSearch::NodeSearch(EventLoop& loop, fs::path root, std::string interface_name)
    : root_{std::move(root)}, interface_name_{std::move(interface_name)}, timer_{loop} {}

void NodeSearch::start(Result result) {
    result_ = std::move(result);
    resume();
}

void NodeSearch::resume() {
    if (result_) {
        waited_ = {};
        timer_.start({}, [this] { look(); });
    }
}

void NodeSearch::look() {
    const std::optional<Nodes> nodes = find_nodes(root_, interface_name_);
    const bool out_of_time = waited_ >= longest_search;
    // The fbdev comes last, and is root's alone until udev has seen it.
    if (nodes && (::access(nodes->fbdev.c_str(), R_OK | W_OK) == 0 || out_of_time)) {
        std::exchange(result_, nullptr)(nodes);
    } else if (out_of_time) {
        result_(std::nullopt);
    } else {
        const Duration step = std::max(shortest_search_step, waited_ / 8);
        waited_ += step;
        timer_.start(step, [this] { look(); });
    }
}

}  // namespace panelbridge::gud
