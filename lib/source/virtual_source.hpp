#pragma once

#include <filesystem>
#include <memory>

#include "source/source.hpp"

namespace panelbridge {

/// Plays a USB display to the kernel, and plugs it in again whenever the kernel drops it. Throws
/// if it cannot be plugged in the first time. `root` holds sys/ and dev/.
[[nodiscard]] std::unique_ptr<Source> open_virtual_source(const PanelSettings& panel,
                                                          const SourceContext& context,
                                                          FrameSink& sink,
                                                          std::filesystem::path root = "/");

}  // namespace panelbridge
