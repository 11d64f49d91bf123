#pragma once

#include <memory>
#include <string>

#include "source/source.hpp"

namespace panelbridge {

/// Shows the raw frame in RUNTIME_DIR/NAME.fb, which programs write or map. `note` goes into its
/// status.
[[nodiscard]] std::unique_ptr<Source> open_file_source(const PanelSettings& panel,
                                                       const SourceContext& context,
                                                       FrameSink& sink, std::string note = {});

}  // namespace panelbridge
