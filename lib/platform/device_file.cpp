#include "platform/device_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <grp.h>
#include <pwd.h>
#include <sys/stat.h>

#include <array>

namespace panelbridge {
namespace {

using AccountBuffer = std::array<char, 4096>;

std::string own_user_name() {
    AccountBuffer buffer{};
    passwd entry{};
    passwd* found = nullptr;
    ::getpwuid_r(::geteuid(), &entry, buffer.data(), buffer.size(), &found);
    return found != nullptr ? entry.pw_name : std::to_string(::geteuid());
}

std::string name_of_group(gid_t id) {
    AccountBuffer buffer{};
    group entry{};
    group* found = nullptr;
    ::getgrgid_r(id, &entry, buffer.data(), buffer.size(), &found);
    return found != nullptr ? entry.gr_name : std::to_string(id);
}

std::string how_to_get_access(const std::filesystem::path& path) {
    struct stat file {};
    if (::stat(path.c_str(), &file) != 0 || file.st_gid == 0 || (file.st_mode & S_IWGRP) == 0) {
        return "No group has that right: install panelbridge's udev rules, or run as root.";
    }
    return fmt::format(
        "Add the user to the group {0} with `sudo usermod -aG {0} {1}`, then log in again or "
        "restart the service.",
        name_of_group(file.st_gid), own_user_name());
}

}  // namespace

Error cannot_open(const std::filesystem::path& path, int code) {
    switch (code) {
    case ENOENT:
        return Error{path.string() + " does not exist",
                     "Check the name, and that the device's driver is loaded."};
    case EACCES:
        return Error{
            fmt::format("user {} has no permission to open {}", own_user_name(), path.string()),
            how_to_get_access(path)};
    case EPERM:
    case EROFS:
        return os_error("cannot open " + path.string(), code,
                        "A sandbox forbids it: allow it with DeviceAllow= or ReadWritePaths= in "
                        "`systemctl edit panelbridge`, or pass it into the container.");
    default:
        return os_error("cannot open " + path.string(), code);
    }
}

UniqueFd open_device(const std::filesystem::path& path, int access) {
    // A mistyped path may be a FIFO or a terminal, which must not hang the caller.
    UniqueFd fd{::open(path.c_str(), access | O_CLOEXEC | O_NOCTTY | O_NONBLOCK)};
    if (!fd) {
        throw cannot_open(path, errno);
    }
    return fd;
}

void require_access(const std::filesystem::path& path, int access) {
    const int rights = (access == O_WRONLY ? 0 : R_OK) | (access == O_RDONLY ? 0 : W_OK);
    if (::faccessat(AT_FDCWD, path.c_str(), rights, AT_EACCESS) != 0) {
        throw cannot_open(path, errno);
    }
}

std::string listed(const std::vector<std::string>& names) {
    std::string text;
    for (const std::string& name : names) {
        text += (text.empty() ? "" : ", ") + name;
    }
    return names.empty() ? "none" : text;
}

}  // namespace panelbridge
