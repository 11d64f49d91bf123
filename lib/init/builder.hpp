#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "init/import.hpp"

namespace panelbridge::init {

/// Collects the steps that a reader finds, and holds them to the limits. Throws Error.
class ScriptBuilder {
public:
    explicit ScriptBuilder(std::string file) : file_{std::move(file)} {}

    void command(std::int64_t code, int line);
    /// Adds to the last command, also if a delay has come since.
    void parameter(std::int64_t value, int line);
    void delay(std::int64_t milliseconds, int line);
    void note(int line, std::string text);

    [[noreturn]] void fail(int line, std::string cause, std::string fix) const;

    [[nodiscard]] const Script& script() const { return script_; }
    [[nodiscard]] const std::vector<ImportNote>& notes() const { return notes_; }
    [[nodiscard]] bool has_command() const { return last_command_ >= 0; }

private:
    void add(Step step, int line);
    [[nodiscard]] std::uint8_t to_byte(std::int64_t value, int line) const;

    std::string file_;
    Script script_;
    std::vector<ImportNote> notes_;
    int last_command_ = -1;
    std::chrono::milliseconds total_delay_{};
};

}  // namespace panelbridge::init
