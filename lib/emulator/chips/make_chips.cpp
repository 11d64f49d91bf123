#include "emulator/chips/make_chips.hpp"

#include "emulator/chips/ks0108.hpp"
#include "emulator/chips/page_chip.hpp"
#include "emulator/chips/sitronix.hpp"
#include "emulator/chips/ssd1351.hpp"

namespace panelbridge::emulator {
namespace {

std::unique_ptr<Chip> make_color_chip(std::string_view name, Size ram, BusKind bus,
                                      Referee& referee) {
    const Link link =
        bus == BusKind::i8080 || bus == BusKind::m6800 ? Link::parallel : Link::serial;
    if (name == "ssd1351") {
        return std::make_unique<Ssd1351>(referee, ram);
    }
    if (name == "st7735s") {
        return std::make_unique<St7735s>(referee, dcs_model(name), ram, link);
    }
    if (name == "st7637") {
        return std::make_unique<St7637>(referee, dcs_model(name), ram, link);
    }
    return std::make_unique<DcsChip>(referee, dcs_model(name), ram, link);
}

}  // namespace

Chips make_chips(const OutputSettings& settings, Referee& referee) {
    const std::string& name = settings.controller.name;
    const GlassFacts& glass = settings.emulated.glass;
    Chips chips;
    switch (settings.controller.family) {
    case Family::dcs:
        chips.push_back(make_color_chip(name, glass.ram, settings.wiring.bus, referee));
        break;
    case Family::ks0108:
        for (int x = 0; x < glass.offset.x + glass.size.width; x += Ks0108::side) {
            chips.push_back(std::make_unique<Ks0108>(referee));
        }
        break;
    case Family::page:
        chips.push_back(std::make_unique<PageChip>(referee, page_model(name), glass.ram));
        break;
    case Family::video:
        break;
    }
    return chips;
}

}  // namespace panelbridge::emulator
