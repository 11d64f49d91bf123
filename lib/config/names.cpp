#include "config/names.hpp"

#include "base/suggest.hpp"
#include "config/load.hpp"

namespace panelbridge {

std::string_view name_of(BusKind bus) {
    return config::name_in(config::bus_names, bus);
}

std::string_view name_of(SourceKind source) {
    return config::name_in(config::source_names, source);
}

std::string_view name_of(PixelFormat format) {
    return config::name_in(config::pixel_format_names, format);
}

std::string name_of(Signal signal) {
    const int index = static_cast<int>(signal);
    if (signal < Signal::dc) {
        return "data[" + std::to_string(index) + "]";
    }
    constexpr std::array names{"dc", "reset", "cs", "cs[1]", "cs[2]",    "wr",
                               "rd", "e",     "rw", "te",    "backlight"};
    static_assert(static_cast<int>(Signal::dc) + names.size() == signal_count);
    return names.at(index - static_cast<int>(Signal::dc));
}

std::string config::size_text(Size size) {
    return std::to_string(size.width) + "x" + std::to_string(size.height);
}

std::string config::buses_text(const std::vector<BusKind>& buses) {
    Names names;
    for (const BusKind bus : buses) {
        names.emplace_back(name_of(bus));
    }
    return alternatives(names);
}

}  // namespace panelbridge
