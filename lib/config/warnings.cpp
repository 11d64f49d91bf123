#include <fmt/core.h>

#include "config/names.hpp"
#include "config/readers.hpp"

namespace panelbridge::config {
namespace {

/// Keys that matter only on some panels.
struct Scope {
    Names keys;
    bool applies = false;
    std::string_view needs;
};

std::vector<Scope> scopes_of(const PanelSettings& panel) {
    const OutputSettings& output = panel.output;
    const BusKind bus = output.wiring.bus;
    const Family family = output.controller.family;
    const auto source = panel.source.kind;
    return {
        {{"device"}, !is_parallel(bus), "a bus that has a device"},
        {{"connector"}, bus == BusKind::drm, "the drm bus"},
        {{"speed_hz"}, is_spi(bus) || bus == BusKind::i2c, "an SPI or I2C bus"},
        {{"spi_mode"}, is_spi(bus), "an SPI bus"},
        {{"i2c_address"}, bus == BusKind::i2c, "the i2c bus"},
        {{"chip_select", "poll_busy", "busy_us"}, bus == BusKind::m6800, "the 6800 bus"},
        {{"chip_codes"}, output.wiring.chip_select == ChipSelect::binary, "binary chip selects"},
        {{"color_depth", "bgr", "interlace"}, family == Family::dcs, "a colour panel with RAM"},
        {{"ram", "offset", "invert", "init", "init_file", "refresh_seconds"},
         family != Family::video,
         "a controller with RAM"},
        {{"dither", "threshold"}, output.format == CellFormat::mono, "a monochrome panel"},
        {{"contrast"}, output.controller.contrast.has_value(), "a controller that sets contrast"},
        {{"inscribed_square"}, output.glass.round, "round glass"},
        {{"mirror"}, source == SourceKind::mirror, R"(source = "mirror")"},
        {{"file_format"}, !source || source == SourceKind::file, R"(source = "file")"},
        {{"console", "desktop"},
         !source || source == SourceKind::virtual_display,
         R"(source = "virtual")"},
    };
}

/// A module or preset may give defaults for every case, so only the panel's own keys count.
std::vector<Error> idle_keys(const Node& keys, const PanelSettings& panel) {
    std::vector<Error> warnings;
    for (const Scope& scope : scopes_of(panel)) {
        for (const std::string& key : scope.keys) {
            const Node* node = keys.find(key);
            if (!scope.applies && node != nullptr && node->layer() == Layer::panel) {
                warnings.emplace_back(fmt::format("`{}` has no effect here", key),
                                      fmt::format("It is for {}: remove it.", scope.needs),
                                      node->origin());
            }
        }
    }
    return warnings;
}

bool leaves_sleep(const ControllerSpec& spec) {
    constexpr std::uint8_t sleep_out = 0x11;
    const Script& init = spec.scripts.init;
    return spec.family == Family::dcs &&
           std::any_of(init.begin(), init.end(), [](const Step& step) {
               const auto* command = std::get_if<CommandStep>(&step);
               return command != nullptr && command->code == sleep_out;
           });
}

}  // namespace

std::vector<Error> find_warnings(const PanelKeys& keys, const PanelSettings& panel) {
    std::vector<Error> warnings = idle_keys(keys.all, panel);
    const Wiring& wiring = panel.output.wiring;
    const ControllerSpec& spec = panel.output.controller;
    if (is_spi(wiring.bus) && wiring.speed_hz > spec.max_speed_hz) {
        warnings.emplace_back(
            fmt::format("`speed_hz` is {:g} MHz, above the {:g} MHz that the {} is rated for",
                        wiring.speed_hz / 1e6, spec.max_speed_hz / 1e6, spec.name),
            "That often works. If the picture has stray pixels or freezes, lower it.",
            panel.origin_of("speed_hz"));
    }
    if (leaves_sleep(keys.controller.spec) && !leaves_sleep(spec)) {
        warnings.emplace_back(
            "the init sequence never wakes the controller, so the glass will stay blank",
            "It replaces the whole shipped sequence: add `command 0x11` (sleep out).",
            panel.origin_of(keys.all.find("init_file") != nullptr ? "init_file" : "init"));
    }
    return warnings;
}

}  // namespace panelbridge::config
