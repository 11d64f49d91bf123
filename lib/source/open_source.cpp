#include "source/file_source.hpp"
#include "source/mirror_source.hpp"
#include "source/source.hpp"
#include "source/virtual_source.hpp"

namespace panelbridge {

std::unique_ptr<Source> open_source(const PanelSettings& panel, const SourceContext& context,
                                    FrameSink& sink) {
    if (panel.source.kind == SourceKind::file) {
        return open_file_source(panel, context, sink);
    }
    if (panel.source.kind == SourceKind::mirror) {
        return open_mirror_source(panel, context, sink);
    }
    try {
        return open_virtual_source(panel, context, sink);
    } catch (const Error& error) {
        if (panel.source.kind) {
            throw Error{error.cause(), error.fix(), panel.origin_of("source")};
        }
        const std::string fix = error.fix().empty() ? "" : " " + error.fix();
        const std::string note = "no virtual display: " + error.cause() + "." + fix;
        auto file = open_file_source(panel, context, sink, note);
        context.log.write(Severity::warning, panel.name,
                          panel.subject() + " shows a file, as there is " + note);
        return file;
    }
}

}  // namespace panelbridge
