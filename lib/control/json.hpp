#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/error.hpp"

// Costly to compile: include it only where JSON is read or written.

namespace panelbridge::control {

using Json = nlohmann::ordered_json;

/// Bytes that are not UTF-8 become U+FFFD. Without an indent it is one line.
[[nodiscard]] std::string json_text(const Json& value, int indent = -1);

/// A Varlink error, on its way to or from the other side.
class VarlinkError : public std::runtime_error {
public:
    explicit VarlinkError(std::string_view name, Json parameters = Json::object())
        : std::runtime_error{std::string{name}}, parameters_(std::move(parameters)) {}

    [[nodiscard]] static VarlinkError invalid_parameter(std::string_view name);
    [[nodiscard]] static VarlinkError failed(const Error& error);
    [[nodiscard]] static VarlinkError cut_off(std::string_view reason);

    [[nodiscard]] std::string_view name() const { return what(); }
    [[nodiscard]] const Json& parameters() const { return parameters_; }

private:
    Json parameters_;
};

/// Reads the members of an object. One that is missing, of another type or out of range throws
/// InvalidParameter. Null counts as missing.
class Members {
public:
    explicit Members(const Json& object) : object_{object} {}

    [[nodiscard]] bool has(std::string_view name) const;
    [[nodiscard]] const std::string& text(std::string_view name) const;
    [[nodiscard]] bool flag(std::string_view name) const;
    [[nodiscard]] int number(std::string_view name, int lowest, int highest) const;
    [[nodiscard]] const Json& object(std::string_view name) const;

    /// Throws for the first member that is not one of `names`.
    void allow_only(std::span<const std::string_view> names) const;

private:
    [[nodiscard]] const Json& member(std::string_view name, bool (Json::*has_type)() const) const;

    const Json& object_;
};

}  // namespace panelbridge::control
