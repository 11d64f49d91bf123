#include "control/json.hpp"

#include <algorithm>

#include "control/interface.hpp"

namespace panelbridge::control {

std::string json_text(const Json& value, int indent) {
    return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

VarlinkError VarlinkError::invalid_parameter(std::string_view name) {
    return VarlinkError{errors::invalid_parameter, {{"parameter", name}}};
}

VarlinkError VarlinkError::failed(const Error& error) {
    const auto unless_empty = [](const std::string& text) {
        return text.empty() ? Json{} : Json(text);
    };
    const Origin& origin = error.origin();
    return VarlinkError{errors::failed,
                        {{"cause", error.cause()},
                         {"fix", unless_empty(error.fix())},
                         {"file", unless_empty(origin.file)},
                         {"line", origin.line > 0 ? Json(origin.line) : Json{}}}};
}

VarlinkError VarlinkError::cut_off(std::string_view reason) {
    return VarlinkError{errors::cut_off, {{"reason", reason}}};
}

bool Members::has(std::string_view name) const {
    const auto found = object_.find(std::string{name});
    return found != object_.end() && !found->is_null();
}

const std::string& Members::text(std::string_view name) const {
    return member(name, &Json::is_string).get_ref<const std::string&>();
}

bool Members::flag(std::string_view name) const {
    return member(name, &Json::is_boolean).get<bool>();
}

int Members::number(std::string_view name, int lowest, int highest) const {
    // As a double, which neither signed nor unsigned 64-bit values can wrap.
    const auto value = member(name, &Json::is_number_integer).get<double>();
    if (value < lowest || value > highest) {
        throw VarlinkError::invalid_parameter(name);
    }
    return static_cast<int>(value);
}

const Json& Members::object(std::string_view name) const {
    return member(name, &Json::is_object);
}

void Members::allow_only(std::span<const std::string_view> names) const {
    for (const auto& [name, value] : object_.get_ref<const Json::object_t&>()) {
        if (std::ranges::find(names, name) == names.end()) {
            throw VarlinkError::invalid_parameter(name);
        }
    }
}

const Json& Members::member(std::string_view name, bool (Json::*has_type)() const) const {
    const auto found = object_.find(std::string{name});
    if (found == object_.end() || !((*found).*has_type)()) {
        throw VarlinkError::invalid_parameter(name);
    }
    return *found;
}

}  // namespace panelbridge::control
