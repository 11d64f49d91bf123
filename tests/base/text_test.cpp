#include "base/text.hpp"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include "base/error.hpp"
#include "support/scratch_dir.hpp"

namespace panelbridge {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::string error_of_reading(const std::filesystem::path& file, std::size_t limit) {
    try {
        return "read " + read_file(file, limit);
    } catch (const Error& error) {
        return error.what();
    }
}

TEST(ReadFile, GivesAllBytesUpToTheLimit) {
    const test::ScratchDir dir;
    const std::string content = "a\0\r\n\xFF"s + std::string(10'000, 'x');
    const auto file = dir.write("file", content);
    EXPECT_EQ(read_file(file, content.size()), content);
    EXPECT_THAT(error_of_reading(file, content.size() - 1), HasSubstr("limit of 10004 bytes"));
}

TEST(ReadFile, RefusesAHugeFileWithoutReadingIt) {
    const test::ScratchDir dir;
    const auto file = dir.write("sparse", "");
    std::filesystem::resize_file(file, std::uintmax_t{1} << 36);
    EXPECT_THAT(error_of_reading(file, 2048), HasSubstr("limit of 2 KiB"));
}

TEST(ReadFile, RefusesWhatIsNoFile) {
    const test::ScratchDir dir;
    ASSERT_EQ(::mkfifo((dir.path() / "fifo").c_str(), 0600), 0);
    EXPECT_THAT(error_of_reading(dir.path() / "fifo", 9), HasSubstr("is a pipe"));
    EXPECT_THAT(error_of_reading(dir.path(), 9), HasSubstr("is a folder"));
    EXPECT_THAT(error_of_reading("/dev/zero", 9), HasSubstr("is a device"));
    EXPECT_THAT(error_of_reading(dir.path() / "none", 9), HasSubstr("none\": No such file"));
}

template <typename Unit>
std::string encoded(std::basic_string_view<Unit> text, bool big_endian) {
    std::string bytes;
    for (const Unit unit : text) {
        for (std::size_t i = 0; i < sizeof unit; ++i) {
            bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
        }
    }
    return bytes;
}

TEST(DecodeText, ReadsWideEncodingsWithAndWithoutAMark) {
    constexpr std::u16string_view utf16 = u"\uFEFFa = 1 # é 显 😀\r\n";
    constexpr std::u32string_view utf32 = U"\uFEFFa = 1 # é 显 😀\r\n";
    for (const bool big_endian : {false, true}) {
        for (const std::size_t start : {0U, 1U}) {
            EXPECT_EQ(decode_text(encoded(utf16.substr(start), big_endian)), "a = 1 # é 显 😀\n");
            EXPECT_EQ(decode_text(encoded(utf32.substr(start), big_endian)), "a = 1 # é 显 😀\n");
        }
    }
}

TEST(DecodeText, MarksBrokenUtf16) {
    EXPECT_EQ(decode_text("\xFF\xFE\x00\xD8z\0!"s), "\uFFFDz\uFFFD");
}

TEST(DecodeText, ReadsOtherBytesAsLatin1BesideUtf8) {
    EXPECT_EQ(decode_text("\xEF\xBB\xBF# gr\xF6\xDFz, größe\x1A"), "# größz, größe");
}

TEST(DecodeText, KeepsLineNumbers) {
    EXPECT_EQ(decode_text("a\r\nb\rc\n\r\nd"), "a\nb\nc\n\nd");
}

TEST(Lowercase, ChangesOnlyAscii) {
    EXPECT_EQ(lowercase("ST7735S-Ä@["), "st7735s-Ä@[");
}

}  // namespace
}  // namespace panelbridge
