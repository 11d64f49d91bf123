#pragma once

#include <string_view>

namespace panelbridge::control {

/// A Varlink interface, and its text in the interface definition language.
struct VarlinkInterface {
    std::string_view name;
    std::string_view description;
};

extern const VarlinkInterface service_interface;
extern const VarlinkInterface control_interface;

namespace errors {

inline constexpr std::string_view interface_not_found = "org.varlink.service.InterfaceNotFound";
inline constexpr std::string_view method_not_found = "org.varlink.service.MethodNotFound";
inline constexpr std::string_view invalid_parameter = "org.varlink.service.InvalidParameter";
inline constexpr std::string_view permission_denied = "org.varlink.service.PermissionDenied";
inline constexpr std::string_view expected_more = "org.varlink.service.ExpectedMore";
inline constexpr std::string_view no_such_panel = "org.panelbridge.control.NoSuchPanel";
inline constexpr std::string_view failed = "org.panelbridge.control.Failed";
inline constexpr std::string_view cut_off = "org.panelbridge.control.CutOff";

}  // namespace errors
}  // namespace panelbridge::control
