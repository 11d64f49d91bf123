#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace panelbridge {

/// The bytes of a regular file of at most `limit` bytes. Throws Error for anything else, without
/// waiting on a pipe or opening a device. The error names the file in its cause and has no origin,
/// so that Error::within can add the line that asked for the file.
[[nodiscard]] std::string read_file(const std::filesystem::path& file, std::size_t limit);

/// A text file as valid UTF-8 with "\n" line ends and no byte order mark; lines keep their numbers.
/// Takes UTF-8, UTF-16 and UTF-32, with or without a mark. Bytes that are not UTF-8 are read as
/// Latin-1, which garbles other code pages but leaves the ASCII around them alone.
[[nodiscard]] std::string decode_text(std::string_view bytes);

/// Changes ASCII letters only, whatever the locale.
[[nodiscard]] std::string lowercase(std::string_view text);

}  // namespace panelbridge
