#include "base/error.hpp"

#include <gtest/gtest.h>

#include "base/printable.hpp"

namespace panelbridge {
namespace {

TEST(Error, NamesFileLineCauseAndFix) {
    const Error error{"line 8 is held", "Remove `cs`.", {"a.toml", 6}};
    EXPECT_STREQ(error.within("panel \"x\"", {"b.toml", 1}).what(),
                 "a.toml:6: panel \"x\": line 8 is held.\nRemove `cs`.");
}

TEST(Error, TakesTheFallbackOriginWhenItHasNone) {
    EXPECT_STREQ(os_error("cannot open it", ENOENT).within("x", {"b.toml", 1}).what(),
                 "b.toml:1: x: cannot open it: No such file or directory.");
}

TEST(Printable, EscapesControlsAndStrayBytesButKeepsUtf8) {
    EXPECT_EQ(printable("a\n\x1B[2J\xFF\xC2\x9B größe"), "a\\x0A\\x1B[2J\\xFF\\xC2\\x9B größe");
    EXPECT_EQ(printable("\xC0\x80\xED\xA0\x80\xE2\x82"), "\\xC0\\x80\\xED\\xA0\\x80\\xE2\\x82");
}

TEST(Printable, QuoteCutsLongText) {
    EXPECT_EQ(quote(std::string(500, 'x')), '"' + std::string(120, 'x') + "...\"");
}

}  // namespace
}  // namespace panelbridge
