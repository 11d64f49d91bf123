#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "image/round.hpp"

namespace panelbridge {

/// Bit `x % 64` of word `x / 64` stands for cell x.
using BitRow = std::span<std::uint64_t>;
using ConstBitRow = std::span<const std::uint64_t>;

inline constexpr int bits_per_word = 64;

[[nodiscard]] constexpr std::size_t words_for(int bits) {
    return static_cast<std::size_t>(bits + bits_per_word - 1) / bits_per_word;
}

/// Sets the bits of `bits` in `row`, the lowest at cell `x`.
inline void mark_bits(std::uint64_t* row, int x, std::uint64_t bits) {
    const unsigned word = static_cast<unsigned>(x) / bits_per_word;
    const unsigned offset = static_cast<unsigned>(x) % bits_per_word;
    row[word] |= bits << offset;
    if (offset != 0 && bits >> (bits_per_word - offset) != 0) {
        row[word + 1] |= bits >> (bits_per_word - offset);
    }
}

void mark_span(BitRow row, Span span);

/// From the first set bit to the last. Empty if there is none.
[[nodiscard]] Span extent(ConstBitRow row);

[[nodiscard]] inline bool any_set(ConstBitRow row) {
    std::uint64_t any = 0;
    for (const std::uint64_t word : row) {
        any |= word;
    }
    return any != 0;
}

/// How many bits are set.
[[nodiscard]] int count_bits(ConstBitRow row);

/// Calls `visit(Span)` for each run of set bits, from the left. Runs with at most `gap` clear bits
/// between them count as one.
template <class Visit>
void for_each_run(ConstBitRow row, int gap, Visit visit) {
    Span run;
    int base = 0;
    for (std::uint64_t word : row) {
        while (word != 0) {
            const std::uint64_t carried = word + (word & -word);  // clears the lowest run
            const int begin = base + std::countr_zero(word);
            if (run.empty() || begin - run.end > gap) {
                if (!run.empty()) {
                    visit(run);
                }
                run.begin = begin;
            }
            run.end = base + std::countr_zero(carried);
            word &= carried;
        }
        base += bits_per_word;
    }
    if (!run.empty()) {
        visit(run);
    }
}

/// A bit for each cell of a panel: set where it has to be written.
class ChangeMap {
public:
    explicit ChangeMap(Size size)
        : size_{size}, words_{words_for(size.width)}, bits_(words_ * size.height) {}

    [[nodiscard]] Size size() const { return size_; }
    [[nodiscard]] BitRow row(int y) { return {bits_.data() + words_ * y, words_}; }
    [[nodiscard]] ConstBitRow row(int y) const { return {bits_.data() + words_ * y, words_}; }
    [[nodiscard]] ConstBitRow words() const { return bits_; }
    [[nodiscard]] bool test(Point cell) const {
        return (row(cell.y)[cell.x / bits_per_word] >> cell.x % bits_per_word & 1) != 0;
    }
    /// From the first row with a change to the last.
    [[nodiscard]] Span changed_rows() const;

    void clear() { std::fill(bits_.begin(), bits_.end(), 0); }
    void clear_row(int y) { std::fill_n(row(y).begin(), words_, 0); }
    /// Which columns of one word have a change in any of `rows`.
    [[nodiscard]] std::uint64_t any_in(Span rows, std::size_t word) const {
        std::uint64_t any = 0;
        for (std::size_t i = words_ * rows.begin + word; i < words_ * rows.end; i += words_) {
            any |= bits_[i];
        }
        return any;
    }
    /// Sets `into` to the columns that have a change in any of `rows`.
    void project(Span rows, BitRow into) const;

    friend bool operator==(const ChangeMap&, const ChangeMap&) = default;

private:
    Size size_;
    std::size_t words_;
    std::vector<std::uint64_t> bits_;
};

}  // namespace panelbridge
