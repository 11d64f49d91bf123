#include <fmt/core.h>

#include <algorithm>

#include "base/printable.hpp"
#include "base/text.hpp"
#include "init/builder.hpp"
#include "init/code/scanner.hpp"
#include "init/import.hpp"

namespace panelbridge {
namespace {

/// Removes the first word from `text`, and returns it. Empty at the end.
std::string_view take_word(std::string_view& text) {
    constexpr std::string_view separators = " \t\r\f\v,";
    text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
    const std::string_view word = text.substr(0, text.find_first_of(separators));
    text.remove_prefix(word.size());
    return word;
}

std::int64_t read_number(std::string_view word, int line, const init::ScriptBuilder& builder) {
    const auto value = init::integer_of(word);
    if (!value || word.find_first_of("uUlL") != std::string_view::npos) {
        builder.fail(
            line, quote(word) + " is not a usable number",
            "Write each byte by itself, hex as 0x3C and decimal as 60. Comments start with #.");
    }
    if (word[0] == '0' && *value > 7 && init::is_digit(word[1])) {
        builder.fail(line, quote(word) + " could be hex, octal or decimal",
                     "Put 0x in front of hex, and no zero in front of decimal.");
    }
    return *value;
}

void read_text_line(std::string_view text, int line, init::ScriptBuilder& builder) {
    const std::string_view first = take_word(text);
    if (first.empty()) {
        return;
    }
    const std::string keyword = lowercase(first);
    std::string_view word = take_word(text);
    if (keyword == "command") {
        if (word.empty()) {
            builder.fail(line, "`command` lacks its code", "Write it as `command 0x11`.");
        }
        builder.command(read_number(word, line, builder), line);
        while (!(word = take_word(text)).empty()) {
            builder.parameter(read_number(word, line, builder), line);
        }
    } else if (keyword == "delay") {
        if (word.empty() || !take_word(text).empty()) {
            builder.fail(line, "`delay` takes one number",
                         "Write it as `delay 120`, in milliseconds.");
        }
        builder.delay(read_number(word, line, builder), line);
    } else {
        builder.fail(line, "unknown step " + quote(first),
                     "Write `command CODE PARAMETER...` or `delay MILLISECONDS`, one step a line. "
                     "Comments start with #.");
    }
}

}  // namespace

Script parse_script(std::string_view text, const Origin& first_line) {
    init::ScriptBuilder builder{first_line.file};
    for (int line = first_line.line; !text.empty(); ++line) {
        const std::string_view content = text.substr(0, text.find('\n'));
        read_text_line(content.substr(0, content.find('#')), line, builder);
        text.remove_prefix(std::min(content.size() + 1, text.size()));
    }
    return builder.script();
}

std::string format_script(const Script& script) {
    std::string text;
    for (const Step& step : script) {
        if (const auto* command = std::get_if<CommandStep>(&step)) {
            text += fmt::format("command 0x{:02X}", command->code);
            for (const std::uint8_t parameter : command->parameters) {
                text += fmt::format(" 0x{:02X}", parameter);
            }
        } else {
            text += fmt::format("delay {}", std::get<DelayStep>(step).time.count());
        }
        text += '\n';
    }
    return text;
}

}  // namespace panelbridge
