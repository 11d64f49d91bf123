#include "base/error.hpp"

#include <system_error>

#include "base/printable.hpp"

namespace panelbridge {
namespace {

std::string compose(const std::string& cause, const std::string& fix, const Origin& origin) {
    std::string text;
    if (!origin.file.empty()) {
        text = printable(origin.file);
        if (origin.line > 0) {
            text += ":" + std::to_string(origin.line);
        }
        text += ": ";
    }
    text += printable(cause) + ".";
    if (!fix.empty()) {
        text += "\n" + printable(fix);
    }
    return text;
}

}  // namespace

Error::Error(std::string cause, std::string fix, Origin origin)
    : std::runtime_error{compose(cause, fix, origin)},
      cause_{std::move(cause)},
      fix_{std::move(fix)},
      origin_{std::move(origin)} {}

Error Error::within(const std::string& subject, const Origin& fallback) const {
    return Error{subject + ": " + cause_, fix_, origin_.file.empty() ? fallback : origin_};
}

Error os_error(const std::string& action, int code, std::string fix) {
    return Error{action + ": " + std::generic_category().message(code), std::move(fix)};
}

}  // namespace panelbridge
