#pragma once

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "init/script.hpp"

namespace panelbridge {

/// Every script that is read here keeps to these.
namespace script_limits {
constexpr std::size_t file_bytes = std::size_t{1024} * 1024;
constexpr std::size_t steps = 2048;
constexpr std::size_t parameters = 255;  ///< of one command
constexpr std::chrono::milliseconds delay{5'000};
constexpr std::chrono::milliseconds total_delay{10'000};
}  // namespace script_limits

/// Reads the text form: `command 0xB1 0x05`, `delay 120`, `#` comments. `text` is UTF-8 with "\n"
/// line ends and starts at `first_line`. It may hold no step. Throws Error.
[[nodiscard]] Script parse_script(std::string_view text, const Origin& first_line);

/// The text form, which parse_script reads back to the same script.
[[nodiscard]] std::string format_script(const Script& script);

/// A firmware file for the kernel's panel-mipi-dbi driver. Throws Error for a step that it cannot
/// hold.
[[nodiscard]] Bytes to_mipi_dbi_firmware(const Script& script);

/// Something that the user should know of an import, but that leaves its steps right.
struct ImportNote {
    int line = 0;      ///< 0: the whole file
    std::string text;  ///< one printable line, with no full stop
};

struct ImportedScript {
    Script script;                  ///< has at least one command
    std::string format;             ///< such as "fbtft device tree"
    std::vector<ImportNote> notes;  ///< in the order of their lines
};

/// Choices that a file may leave open. The errors that ask for them name panelctl's options.
struct ImportOptions {
    std::string sequence;              ///< --sequence: the function, array or node to read
    std::vector<std::string> defines;  ///< --define: NAME, NAME=NUMBER or NAME=command
    std::vector<int> skipped_lines;    ///< --skip: where statements to leave out start
};

/// Reads a sequence in any format of docs/init-sequences.md, recognised by content, in any
/// encoding. `file` is for messages. Throws Error wherever the result could be wrong.
[[nodiscard]] ImportedScript import_script(std::string_view bytes, const std::string& file,
                                           const ImportOptions& options = {});

/// import_script on the content of `file`. Also reads the headers near it that it includes.
[[nodiscard]] ImportedScript import_file(const std::filesystem::path& file,
                                         const ImportOptions& options = {});

/// The steps of import_file.
[[nodiscard]] Script load_script(const std::filesystem::path& file);

}  // namespace panelbridge
