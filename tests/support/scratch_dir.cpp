#include "support/scratch_dir.hpp"

#include <cstdlib>
#include <fstream>

#include "base/error.hpp"

namespace panelbridge::test {

ScratchDir::ScratchDir() {
    std::string pattern = std::filesystem::temp_directory_path() / "panelbridge-XXXXXX";
    if (::mkdtemp(pattern.data()) == nullptr) {
        throw os_error("cannot make " + pattern);
    }
    path_ = pattern;
}

ScratchDir::~ScratchDir() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path ScratchDir::write(const std::filesystem::path& name,
                                        std::string_view content) const {
    auto file = path_ / name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream{file, std::ios::binary} << content;
    return file;
}

std::filesystem::path shipped_config_dir() {
    return PANELBRIDGE_SOURCE_DIR "/config";
}

}  // namespace panelbridge::test
