#include "control/paths.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <optional>

#include "base/error.hpp"
#include "base/printable.hpp"

namespace panelbridge {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view system_runtime_dir = "/run/panelbridge";

std::optional<fs::path> folder_from_environment(const char* variable) {
    const char* value = std::getenv(variable);
    if (value == nullptr || value[0] != '/') {
        return std::nullopt;
    }
    return value;
}

std::optional<fs::path> service_runtime_dir() {
    const auto list = folder_from_environment("RUNTIME_DIRECTORY");
    if (!list) {
        return std::nullopt;
    }
    return list->native().substr(0, list->native().find(':'));
}

std::optional<fs::path> login_runtime_dir() {
    // After `su`, the variable may still name the other user's folder.
    const auto parent = folder_from_environment("XDG_RUNTIME_DIR");
    if (!parent || ::access(parent->c_str(), W_OK | X_OK) != 0) {
        return std::nullopt;
    }
    return *parent / "panelbridge";
}

fs::path temporary_runtime_dir() {
    return folder_from_environment("TMPDIR").value_or("/tmp") /
           ("panelbridge-" + std::to_string(::geteuid()));
}

/// Anyone can make a name in /tmp, and wait there for our pictures.
bool is_own_folder(const fs::path& folder) {
    struct stat info {};
    return ::lstat(folder.c_str(), &info) == 0 && S_ISDIR(info.st_mode) &&
           info.st_uid == ::geteuid() && (info.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

fs::path make_temporary_runtime_dir() {
    const std::string fix = "Name another folder with --runtime-dir.";
    fs::path folder = temporary_runtime_dir();
    if (::mkdir(folder.c_str(), S_IRWXU) != 0 && errno != EEXIST) {
        const int code = errno;
        throw os_error("cannot make " + quote(folder.native()), code, fix);
    }
    if (!is_own_folder(folder)) {
        throw Error{quote(folder.native()) + " is not a private folder of this user", fix};
    }
    return folder;
}

}  // namespace

fs::path default_runtime_dir() {
    if (const auto folder = service_runtime_dir()) {
        return *folder;
    }
    if (::geteuid() == 0) {
        return system_runtime_dir;
    }
    const auto folder = login_runtime_dir();
    return folder ? *folder : make_temporary_runtime_dir();
}

std::vector<fs::path> likely_runtime_dirs() {
    std::vector<fs::path> folders;
    if (const auto folder = service_runtime_dir()) {
        folders.push_back(*folder);
    }
    if (::geteuid() != 0) {
        if (const auto folder = login_runtime_dir()) {
            folders.push_back(*folder);
        }
        if (is_own_folder(temporary_runtime_dir())) {
            folders.push_back(temporary_runtime_dir());
        }
    }
    folders.emplace_back(system_runtime_dir);
    return folders;
}

}  // namespace panelbridge
