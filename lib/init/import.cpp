#include "init/import.hpp"

#include "base/text.hpp"
#include "init/firmware.hpp"

namespace panelbridge {

ImportedScript import_script(std::string_view bytes, const std::string& file,
                             const ImportOptions& /*options*/) {
    if (init::is_mipi_dbi_firmware(bytes)) {
        init::ScriptBuilder builder{file};
        init::read_mipi_dbi_firmware(bytes, builder);
        return {builder.script(), "panel-mipi-dbi firmware", {}};
    }
    return {parse_script(decode_text(bytes), {file, 1}), "init script", {}};
}

ImportedScript import_file(const std::filesystem::path& file, const ImportOptions& options) {
    return import_script(read_file(file, script_limits::file_bytes), file.string(), options);
}

Script load_script(const std::filesystem::path& file) {
    return import_file(file).script;
}

}  // namespace panelbridge
