#include "bus/command_list.hpp"

namespace panelbridge {

void CommandList::reserve(std::size_t bytes, std::size_t items) {
    bytes_.reserve(bytes);
    items_.reserve(items);
}

void CommandList::clear() {
    items_.clear();
    bytes_.clear();
    chip_ = 0;
}

void CommandList::command(std::uint8_t code) {
    extend(Kind::commands, 1)[0] = code;
}

void CommandList::parameter(std::uint8_t value) {
    extend(Kind::parameters, 1)[0] = value;
}

std::span<std::uint8_t> CommandList::pixels(std::size_t bytes) {
    return extend(Kind::pixels, bytes);
}

void CommandList::delay(Duration time) {
    if (time > Duration::zero()) {
        items_.push_back({.kind = Kind::delay, .time = time});
    }
}

void CommandList::await_te() {
    items_.push_back({.kind = Kind::await_te});
}

std::span<std::uint8_t> CommandList::extend(Kind kind, std::size_t length) {
    if (items_.empty() || items_.back().kind != kind || items_.back().chip != chip_) {
        items_.push_back({.kind = kind, .chip = chip_, .offset = bytes_.size()});
    }
    items_.back().length += length;
    bytes_.resize(bytes_.size() + length);
    return std::span{bytes_}.last(length);
}

}  // namespace panelbridge
