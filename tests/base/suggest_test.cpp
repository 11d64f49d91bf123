#include "base/suggest.hpp"

#include <gtest/gtest.h>

namespace panelbridge {
namespace {

const std::vector<std::string> names{"rotation", "speed_hz", "spi_mode", "bus", "buses"};

TEST(Suggest, FindsSlipsSwapsPartsAndOtherLetterCase) {
    EXPECT_EQ(nearest_name("rotaton", names), "rotation");
    EXPECT_EQ(nearest_name("bsu", names), "bus");
    EXPECT_EQ(nearest_name("mode", names), "spi_mode");
    EXPECT_EQ(nearest_name("BUSES", names), "buses");
}

TEST(Suggest, OffersNothingFarFetched) {
    EXPECT_EQ(nearest_name("colour", names), std::nullopt);
    EXPECT_EQ(nearest_name("", names), std::nullopt);
    EXPECT_EQ(nearest_name("bus" + std::string(1000, 'x'), names), std::nullopt);
}

TEST(Suggest, FallsBackToTheGivenFixOrTheWholeList) {
    EXPECT_EQ(suggest("buss", {"bus"}), "Did you mean \"bus\"?");
    EXPECT_EQ(suggest("zzz", {"a", "b", "c"}), "Use a, b or c.");
    EXPECT_EQ(suggest("zzz", {"a"}, "Ask for the list."), "Ask for the list.");
}

}  // namespace
}  // namespace panelbridge
