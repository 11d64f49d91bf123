#pragma once

#include <random>

#include "image/image.hpp"

namespace panelbridge {

/// Seeded chance that falls alike with every standard library.
class Dice {
public:
    explicit Dice(unsigned seed) : engine_{seed} {}

    /// Both ends included.
    int between(int least, int most) {
        return least + static_cast<int>(engine_() % static_cast<unsigned>(most - least + 1));
    }
    bool percent(int chance) { return between(0, 99) < chance; }
    std::uint8_t byte() { return static_cast<std::uint8_t>(engine_()); }
    Rgb color() { return {byte(), byte(), byte()}; }

    template <class T>
    T one_of(std::initializer_list<T> choices) {
        return choices.begin()[between(0, static_cast<int>(choices.size()) - 1)];
    }

    Rect rect_in(Size size) {
        const int x = between(0, size.width - 1);
        const int y = between(0, size.height - 1);
        return {x, y, between(1, size.width - x), between(1, size.height - y)};
    }

    void fill(std::span<std::uint8_t> bytes) {
        for (std::uint8_t& value : bytes) {
            value = byte();
        }
    }

private:
    std::mt19937 engine_;
};

}  // namespace panelbridge
