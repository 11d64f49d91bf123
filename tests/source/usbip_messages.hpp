#pragma once

#include <cstdint>
#include <initializer_list>
#include <utility>

#include "base/geometry.hpp"
#include "base/units.hpp"

// What the kernel sends, written from its documentation and with none of the library's code.

namespace panelbridge::test::usbip {

/// Each field is a value and its size in bytes.
inline Bytes little_endian(std::initializer_list<std::pair<std::int64_t, int>> fields) {
    Bytes bytes;
    for (const auto& [value, size] : fields) {
        for (int index = 0; index < size; ++index) {
            bytes.push_back(static_cast<std::uint8_t>(value >> 8 * index));
        }
    }
    return bytes;
}

inline Bytes joined(Bytes first, ByteSpan second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

inline Bytes header(std::initializer_list<std::int64_t> words, std::size_t size = 48) {
    Bytes bytes;
    for (const std::int64_t word : words) {
        for (int shift = 24; shift >= 0; shift -= 8) {
            bytes.push_back(static_cast<std::uint8_t>(word >> shift));
        }
    }
    bytes.resize(size);
    return bytes;
}

inline Bytes control_in(int sequence, int type, int request, int value, int length) {
    return joined(header({1, sequence, 1, 1, 0, 0, length}, 40),
                  little_endian({{type, 1}, {request, 1}, {value, 2}, {0, 2}, {length, 2}}));
}

inline Bytes gud_set(int sequence, int request, ByteSpan data) {
    const auto length = std::ssize(data);
    return joined(joined(header({1, sequence, 1, 0, 0, 0, length}, 40),
                         little_endian({{0x41, 1}, {request, 1}, {0, 4}, {length, 2}})),
                  data);
}

inline Bytes bulk(int sequence, ByteSpan pixels) {
    return joined(header({1, sequence, 1, 0, 1, 0, std::ssize(pixels)}), pixels);
}

inline Bytes unlink(int sequence, int target) {
    return header({2, sequence, 1, 0, 0, target});
}

inline Bytes buffer_request(const Rect& area, std::int64_t length, int compression = 0) {
    return little_endian({{area.x, 4},
                          {area.y, 4},
                          {area.width, 4},
                          {area.height, 4},
                          {length, 4},
                          {compression, 1},
                          {0, 4}});
}

inline Bytes state_request(Size size, int brightness, int format = 0x80) {
    const Bytes mode = little_endian({{58, 4}, {size.width, 8}, {size.height, 8}, {0, 4}});
    return joined(mode, little_endian({{format, 1}, {0, 1}, {12, 2}, {brightness, 8}}));
}

inline constexpr int set_buffer = 0x60;
inline constexpr int set_state_check = 0x61;
inline constexpr int set_state_commit = 0x62;
inline constexpr int set_display_enable = 0x64;

}  // namespace panelbridge::test::usbip
