#include <gtest/gtest.h>

#include "config/load.hpp"
#include "support/scratch_dir.hpp"

namespace panelbridge {
namespace {

TEST(Shipped, EveryExampleLoadsWithoutAWarning) {
    int examples = 0;
    for (const auto& entry :
         std::filesystem::directory_iterator{test::shipped_config_dir() / "examples"}) {
        SCOPED_TRACE(entry.path());
        const Config config = load_config(entry.path(), {test::shipped_config_dir()});
        EXPECT_FALSE(config.panels.empty());
        EXPECT_TRUE(config.warnings.empty());
        ++examples;
    }
    EXPECT_GE(examples, 9);
}

}  // namespace
}  // namespace panelbridge
