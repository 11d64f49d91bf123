// Stands in for libFuzzer's main: gives a target each file in a folder, whole and cut short.

#include <fmt/core.h>

#include <filesystem>

#include "base/text.hpp"
#include "base/units.hpp"
#include "fuzz.hpp"

namespace {

void replay(const std::filesystem::path& seed) {
    constexpr std::size_t largest_seed = 1024 * 1024;
    constexpr std::size_t cuts = 32;
    const std::string content = panelbridge::read_file(seed, largest_seed);
    const std::size_t stride = content.size() / cuts + 1;
    for (std::size_t cut = 0; cut <= content.size(); cut += stride) {
        // A copy of the exact size lets AddressSanitizer see a read past the end.
        const panelbridge::Bytes input(content.begin(), content.end() - cut);
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): terminating is the report
    panelbridge::fuzz::require(argc == 2, "the one argument is a folder of seeds");
    int seeds = 0;
    for (const auto& entry : std::filesystem::directory_iterator{argv[1]}) {
        fmt::print(stderr, "{}\n", entry.path().string());
        replay(entry.path());
        ++seeds;
    }
    panelbridge::fuzz::require(seeds > 0, "the folder has a seed");
}
