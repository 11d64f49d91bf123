#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "config/node.hpp"
#include "config/settings.hpp"

// How config files spell each enumeration.

namespace panelbridge::config {

template <typename Value>
struct Named {
    std::string_view name;
    Value value;
};

inline constexpr auto bus_names = std::to_array<Named<BusKind>>({
    {"spi", BusKind::spi},
    {"spi-3line", BusKind::spi_3line},
    {"8080", BusKind::i8080},
    {"6800", BusKind::m6800},
    {"i2c", BusKind::i2c},
    {"drm", BusKind::drm},
});
inline constexpr auto family_names = std::to_array<Named<Family>>({
    {"dcs", Family::dcs},
    {"ks0108", Family::ks0108},
    {"page", Family::page},
    {"video", Family::video},
});
inline constexpr auto source_names = std::to_array<Named<SourceKind>>({
    {"virtual", SourceKind::virtual_display},
    {"file", SourceKind::file},
    {"mirror", SourceKind::mirror},
});
inline constexpr auto pixel_format_names = std::to_array<Named<PixelFormat>>({
    {"rgb565", PixelFormat::rgb565},
    {"xrgb8888", PixelFormat::xrgb8888},
});
inline constexpr auto color_depth_names = std::to_array<Named<CellFormat>>({
    {"12", CellFormat::rgb444},
    {"16", CellFormat::rgb565},
    {"18", CellFormat::rgb666},
});
inline constexpr auto rotation_names = std::to_array<Named<Rotation>>({
    {"0", Rotation::none},
    {"90", Rotation::quarter},
    {"180", Rotation::half},
    {"270", Rotation::three_quarters},
});
inline constexpr auto dither_names = std::to_array<Named<Dither>>({
    {"threshold", Dither::threshold},
    {"ordered", Dither::ordered},
    {"diffusion", Dither::diffusion},
});
inline constexpr auto chip_select_names = std::to_array<Named<ChipSelect>>({
    {"active-high", ChipSelect::active_high},
    {"active-low", ChipSelect::active_low},
    {"binary", ChipSelect::binary},
});
inline constexpr auto fit_names = std::to_array<Named<Fit>>({
    {"contain", Fit::contain},
    {"cover", Fit::cover},
    {"stretch", Fit::stretch},
});
inline constexpr auto bus_width_names = std::to_array<Named<int>>({{"8", 8}, {"16", 16}});

template <typename Value, std::size_t count>
using Choices = std::array<Named<Value>, count>;

template <typename Value, std::size_t count>
[[nodiscard]] Names names_in(const Choices<Value, count>& choices) {
    Names names;
    for (const auto& choice : choices) {
        names.emplace_back(choice.name);
    }
    return names;
}

template <typename Value, std::size_t count>
[[nodiscard]] std::string_view name_in(const Choices<Value, count>& choices, Value value) {
    for (const auto& choice : choices) {
        if (choice.value == value) {
            return choice.name;
        }
    }
    return {};
}

template <typename Value, std::size_t count>
[[nodiscard]] Value choose(const Node& node, const Choices<Value, count>& choices) {
    return choices[node.one_of(names_in(choices))].value;
}

template <typename Value, std::size_t count>
[[nodiscard]] Value choose_or(const Node& table, std::string_view key,
                              const Choices<Value, count>& choices, Value fallback) {
    const Node* node = table.find(key);
    return node != nullptr ? choose(*node, choices) : fallback;
}

/// A list of at least one choice.
template <typename Value, std::size_t count>
[[nodiscard]] std::vector<Value> choose_some(const Node& node,
                                             const Choices<Value, count>& choices) {
    std::vector<Value> values;
    for (const Node& item : node.items()) {
        values.push_back(choose(item, choices));
    }
    if (values.empty()) {
        node.refuse("is empty", "List at least one.");
    }
    return values;
}

/// "128x160".
[[nodiscard]] std::string size_text(Size size);
/// "spi or 8080".
[[nodiscard]] std::string buses_text(const std::vector<BusKind>& buses);

[[nodiscard]] constexpr bool is_spi(BusKind bus) {
    return bus == BusKind::spi || bus == BusKind::spi_3line;
}
[[nodiscard]] constexpr bool is_parallel(BusKind bus) {
    return bus == BusKind::i8080 || bus == BusKind::m6800;
}

}  // namespace panelbridge::config
