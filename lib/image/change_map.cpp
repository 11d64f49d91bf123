#include "image/change_map.hpp"

namespace panelbridge {

void mark_span(BitRow row, Span span) {
    for (int x = span.begin; x < span.end; x += bits_per_word) {
        const int count = std::min(bits_per_word, span.end - x);
        mark_bits(row.data(), x, ~std::uint64_t{0} >> (bits_per_word - count));
    }
}

Span extent(ConstBitRow row) {
    const auto is_set = [](std::uint64_t word) { return word != 0; };
    const auto first = std::find_if(row.begin(), row.end(), is_set);
    if (first == row.end()) {
        return {};
    }
    const auto last = std::find_if(row.rbegin(), row.rend(), is_set);
    return {static_cast<int>(first - row.begin()) * bits_per_word + std::countr_zero(*first),
            static_cast<int>(row.rend() - last) * bits_per_word - std::countl_zero(*last)};
}

int count_bits(ConstBitRow row) {
    int count = 0;
    for (std::uint64_t word : row) {
        // std::popcount is a library call on baseline x86-64 and 32-bit ARM.
        word -= word >> 1 & 0x5555555555555555;
        word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
        count += static_cast<int>(
            ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
    }
    return count;
}

Span ChangeMap::changed_rows() const {
    const Span bits = extent(bits_);
    const int row_bits = static_cast<int>(words_) * bits_per_word;
    return {bits.begin / row_bits, (bits.end + row_bits - 1) / row_bits};
}

void ChangeMap::project(Span rows, BitRow into) const {
    for (std::size_t word = 0; word < words_; ++word) {
        into[word] = any_in(rows, word);
    }
}

}  // namespace panelbridge
