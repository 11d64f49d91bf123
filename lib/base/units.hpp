#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

namespace panelbridge {

using Duration = std::chrono::nanoseconds;
using Bytes = std::vector<std::uint8_t>;
using ByteSpan = std::span<const std::uint8_t>;

/// From 0 to 100.
struct Percent {
    int value = 0;

    friend bool operator==(const Percent&, const Percent&) = default;
};

/// A base for classes that are used through pointers and never copied.
class Interface {
public:
    Interface() = default;
    Interface(const Interface&) = delete;
    Interface& operator=(const Interface&) = delete;
    virtual ~Interface() = default;
};

}  // namespace panelbridge
