#pragma once

#include <bit>
#include <concepts>
#include <cstdint>

#include "base/error.hpp"
#include "base/units.hpp"

// USB/IP is big-endian, and the USB and GUD structures inside it are little-endian.

namespace panelbridge::gud {

template <std::endian order>
class FieldWriter {
public:
    explicit FieldWriter(Bytes& bytes) : bytes_{bytes} {}

    FieldWriter& u8(std::uint64_t value) { return put(value, 1); }
    FieldWriter& u16(std::uint64_t value) { return put(value, 2); }
    FieldWriter& u32(std::uint64_t value) { return put(value, 4); }
    FieldWriter& u64(std::uint64_t value) { return put(value, 8); }

    FieldWriter& bytes(ByteSpan more) {
        bytes_.insert(bytes_.end(), more.begin(), more.end());
        return *this;
    }

private:
    FieldWriter& put(std::uint64_t value, int size) {
        for (int index = 0; index < size; ++index) {
            const int place = order == std::endian::little ? index : size - 1 - index;
            bytes_.push_back(static_cast<std::uint8_t>(value >> 8 * place));
        }
        return *this;
    }

    Bytes& bytes_;
};

/// Throws rather than read past the end.
template <std::endian order>
class FieldReader {
public:
    explicit FieldReader(ByteSpan bytes) : rest_{bytes} {}

    std::uint8_t u8() { return take<std::uint8_t>(); }
    std::uint16_t u16() { return take<std::uint16_t>(); }
    std::uint32_t u32() { return take<std::uint32_t>(); }
    std::uint64_t u64() { return take<std::uint64_t>(); }

    ByteSpan bytes(std::size_t count) {
        if (count > rest_.size()) {
            throw Error{"a message is cut short"};
        }
        const ByteSpan taken = rest_.first(count);
        rest_ = rest_.subspan(count);
        return taken;
    }

    [[nodiscard]] std::size_t remaining() const { return rest_.size(); }

private:
    template <std::unsigned_integral Field>
    Field take() {
        const ByteSpan field = bytes(sizeof(Field));
        std::uint64_t value = 0;
        for (std::size_t index = 0; index < field.size(); ++index) {
            value =
                value << 8 | field[order == std::endian::big ? index : field.size() - 1 - index];
        }
        return static_cast<Field>(value);
    }

    ByteSpan rest_;
};

using LittleWriter = FieldWriter<std::endian::little>;
using LittleReader = FieldReader<std::endian::little>;
using BigWriter = FieldWriter<std::endian::big>;
using BigReader = FieldReader<std::endian::big>;

}  // namespace panelbridge::gud
