#pragma once

#include <filesystem>
#include <string_view>

namespace panelbridge::test {

/// A new temporary folder, removed with all it holds.
class ScratchDir {
public:
    ScratchDir();
    ~ScratchDir();
    ScratchDir(const ScratchDir&) = delete;
    ScratchDir& operator=(const ScratchDir&) = delete;

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

    /// Writes a file below the folder, making its parents, and returns its path.
    std::filesystem::path write(const std::filesystem::path& name, std::string_view content) const;

private:
    std::filesystem::path path_;
};

/// The checkout's config/ folder.
[[nodiscard]] std::filesystem::path shipped_config_dir();

}  // namespace panelbridge::test
