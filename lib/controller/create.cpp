#include <stdexcept>

#include "controller/controller.hpp"
#include "controller/dcs_controller.hpp"
#include "controller/ks0108_controller.hpp"
#include "controller/page_controller.hpp"

namespace panelbridge {

std::unique_ptr<Controller> Controller::create(const OutputSettings& settings) {
    switch (settings.controller.family) {
    case Family::dcs:
        return std::make_unique<DcsController>(settings);
    case Family::ks0108:
        return std::make_unique<Ks0108Controller>(settings);
    case Family::page:
        return std::make_unique<PageController>(settings);
    case Family::video:
        break;
    }
    throw std::logic_error{"a video-mode controller takes no commands"};
}

}  // namespace panelbridge
