#include "init/recognise.hpp"

#include <algorithm>
#include <vector>

#include "base/text.hpp"
#include "init/code/scanner.hpp"

namespace panelbridge::init {
namespace {

std::string_view without_indent(std::string_view text) {
    return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// The lines that are not blank, without their indents and their # comments.
std::vector<std::string_view> lines_of(std::string_view text) {
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        if (const auto content = without_indent(line.substr(0, line.find('#'))); !content.empty()) {
            lines.push_back(content);
        }
        text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return lines;
}

std::string_view first_word(std::string_view line) {
    return {line.begin(), std::ranges::find_if_not(line, is_name_letter)};
}

bool has_word_and_number(std::string_view line) {
    const std::string_view word = first_word(line);
    const std::string_view rest = without_indent(line.substr(word.size()));
    return !word.empty() && !rest.empty() && is_digit(rest[0]);
}

bool has_keyword(std::string_view line) {
    return is_listed(lowercase(first_word(line)), "command delay");
}

bool has_code_signs(std::string_view line) {
    return line.find_first_of("(={") != std::string_view::npos;
}

}  // namespace

bool looks_like_script(std::string_view text) {
    std::ptrdiff_t steps = 0;
    std::ptrdiff_t code = 0;
    for (const std::string_view line : lines_of(text)) {
        const bool is_step = has_keyword(line) && has_word_and_number(line);
        steps += is_step ? 1 : 0;
        code += !is_step && has_code_signs(line) ? 1 : 0;
    }
    return steps > 0 && steps >= code;
}

bool starts_like_script(std::string_view text) {
    const std::vector<std::string_view> lines = lines_of(text);
    return lines.empty() ||
           ((has_keyword(lines[0]) || has_word_and_number(lines[0])) && !has_code_signs(lines[0]));
}

bool looks_like_device_tree(std::string_view text) {
    for (auto at = text.find("init"); at != std::string_view::npos;
         at = text.find("init", at + 1)) {
        const std::size_t equals = text.find_first_not_of(" \t\n", at + 4);
        if (equals < text.size() && text[equals] == '=') {
            const std::size_t value = text.find_first_not_of(" \t\n", equals + 1);
            if (value < text.size() && text[value] == '<') {
                return true;
            }
        }
    }
    const std::string_view start =
        text.substr(std::min(text.find_first_not_of(" \t\n<"), text.size()));
    return contains(text, "/dts-v1/") || start.starts_with("0x10000") ||
           start.starts_with("0x2000");
}

bool looks_like_python(std::string_view text) {
    const bool has_braces = contains(text, "{");
    return std::ranges::any_of(lines_of(text), [&](std::string_view line) {
        const std::string_view code = line.substr(0, line.find_last_not_of(" \t") + 1);
        const bool has_bytes = contains(code, "b\"\\") || contains(code, "b'\\") ||
                               contains(code, "bytearray(") || contains(code, "= bytes(");
        const bool is_comment =
            code.starts_with("//") || code.starts_with('*') || code.starts_with("/*");
        return !is_comment &&
               (has_bytes || (code.starts_with("def ") && contains(code, "(")) ||
                (!has_braces &&
                 (code.starts_with("self.") || code.starts_with("import ") ||
                  contains(code, "= [") || contains(code, "= (b") || code.ends_with("= ("))));
    });
}

}  // namespace panelbridge::init
