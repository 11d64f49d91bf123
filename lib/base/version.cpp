#include "base/version.hpp"

namespace panelbridge {

std::string_view version() {
    return PANELBRIDGE_VERSION;
}

}  // namespace panelbridge
