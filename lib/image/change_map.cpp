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

Span ChangeMap::changed_rows() const {
    const Span bits = extent(bits_);
    const int row_bits = static_cast<int>(words_) * bits_per_word;
    return {bits.begin / row_bits, (bits.end + row_bits - 1) / row_bits};
}

void ChangeMap::project(Span rows, BitRow into) const {
    for (std::size_t word = 0; word < words_; ++word) {
        std::uint64_t any = 0;
        for (int y = rows.begin; y < rows.end; ++y) {
            any |= row(y)[word];
        }
        into[word] = any;
    }
}

}  // namespace panelbridge
