#include "init/import.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "init/code/program.hpp"
#include "init/fbtft.hpp"
#include "init/firmware.hpp"
#include "init/hints.hpp"
#include "init/recognise.hpp"

namespace panelbridge {
namespace {

namespace fs = std::filesystem;
using init::Context;

constexpr auto see_the_formats =
    "Import a source file or a panel-mipi-dbi firmware file; docs/init-sequences.md lists the "
    "formats. Or write the steps as `command 0x11` and `delay 120`, one a line.";

/// Text that was copied from a web page or a vendor's document has no-break spaces and
/// full-width signs.
std::string with_ascii_punctuation(std::string_view text) {
    using Form = std::pair<std::string_view, char>;
    constexpr Form forms[] = {{"\u00A0", ' '}, {"\u3000", ' '}, {"\uFF08", '('},
                              {"\uFF09", ')'}, {"\uFF0C", ','}, {"\uFF1B", ';'}};
    std::string result;
    while (!text.empty()) {
        const auto* form = (text[0] & 0x80) == 0
                               ? std::end(forms)
                               : std::ranges::find_if(forms, [&](const Form& wide) {
                                     return text.starts_with(wide.first);
                                 });
        const bool is_wide = form != std::end(forms);
        result += is_wide ? form->second : text[0];
        text.remove_prefix(is_wide ? form->first.size() : 1);
    }
    return result;
}

void refuse_binary(std::string_view bytes, std::string_view text, const Context& context) {
    if (bytes.starts_with("\xD0\x0D\xFE\xED")) {
        context.fail(0, "this is a compiled device tree",
                     "Import its source, which `dtc -I dtb -O dts -o overlay.dts FILE` gives.");
    }
    if (text.find('\0') != std::string_view::npos) {
        context.fail(0, "this is neither text nor a panel-mipi-dbi firmware file", see_the_formats);
    }
}

/// Returns the name of the format, which is empty if no sequence was found.
std::string_view read_foreign_text(std::string_view text, Context& context) {
    if (init::looks_like_device_tree(text)) {
        if (init::read_fbtft_device_tree(text, context)) {
            return "fbtft device tree";
        }
        if (text.find("/dts-v1/") != std::string_view::npos) {
            context.fail(0, "this device tree has no `init` property",
                         "Its kernel driver has the sequence: import that driver's source, or the "
                         "firmware file if it is panel-mipi-dbi.");
        }
    }
    if (init::read_fbtft_option(text, context)) {
        return "fbtft init=";
    }
    const bool is_python = init::looks_like_python(text);
    return init::read_program(text, is_python ? init::Language::python : init::Language::c,
                              context);
}

ImportedScript read_any_format(std::string_view bytes, const std::string& file, Context& context) {
    if (init::is_mipi_dbi_firmware(bytes)) {
        init::read_mipi_dbi_firmware(bytes, context.steps);
        return {context.steps.script(), "panel-mipi-dbi firmware"};
    }
    const std::string text = with_ascii_punctuation(decode_text(bytes));
    refuse_binary(bytes, text, context);
    if (!init::looks_like_script(text)) {
        if (const std::string_view format = read_foreign_text(text, context); !format.empty()) {
            return {context.steps.script(), std::string{format}, context.steps.notes()};
        }
        if (!init::starts_like_script(text)) {
            context.fail(0, "found no init sequence", see_the_formats);
        }
    }
    return {parse_script(text, {file, 1}), "init script"};
}

void sort_notes(std::vector<ImportNote>& notes) {
    std::set<std::pair<int, std::string>> seen;
    std::erase_if(
        notes, [&](const ImportNote& note) { return !seen.emplace(note.line, note.text).second; });
    std::ranges::stable_sort(notes, {}, &ImportNote::line);
}

ImportedScript import_bytes(std::string_view bytes, const std::string& file, Context context) {
    ImportedScript imported = read_any_format(bytes, file, context);
    const auto is_command = [](const Step& step) {
        return std::holds_alternative<CommandStep>(step);
    };
    if (std::ranges::none_of(imported.script, is_command)) {
        context.fail(0, "the sequence has no command", see_the_formats);
    }
    std::ranges::move(init::config_hints(imported.script), std::back_inserter(imported.notes));
    sort_notes(imported.notes);
    return imported;
}

/// Looks beside `file`, and where the usual project layouts keep headers.
std::optional<std::string> find_header(const fs::path& file, const fs::path& name) {
    for (const char* folder : {".", "include", "inc", "../include", "../inc", "../Inc"}) {
        const fs::path path = file.parent_path() / folder / name.filename();
        std::error_code failure;
        if (const auto size = fs::file_size(path, failure);
            !failure && size <= script_limits::file_bytes) {
            return decode_text(read_file(path, script_limits::file_bytes));
        }
    }
    return std::nullopt;
}

}  // namespace

ImportedScript import_script(std::string_view bytes, const std::string& file,
                             const ImportOptions& options) {
    return import_bytes(bytes, file, Context{file, options, {}});
}

ImportedScript import_file(const fs::path& file, const ImportOptions& options) {
    const auto headers = [&](std::string_view name) { return find_header(file, name); };
    return import_bytes(read_file(file, script_limits::file_bytes), file.string(),
                        Context{file.string(), options, headers});
}

Script load_script(const fs::path& file) {
    return import_file(file).script;
}

}  // namespace panelbridge
