#include "panel/output.hpp"

#include "panel/ram_output.hpp"
#include "panel/video_output.hpp"

namespace panelbridge {

std::unique_ptr<Output> Output::create(const OutputSettings& settings, Board& board) {
    if (settings.wiring.bus == BusKind::drm) {
        return std::make_unique<VideoOutput>(settings.layout(), board.scanout());
    }
    return std::make_unique<RamOutput>(settings, board);
}

}  // namespace panelbridge
