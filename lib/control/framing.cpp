#include "control/framing.hpp"

#include <algorithm>

namespace panelbridge::control {

void MessageBuffer::append(std::string_view bytes) {
    bytes_ += bytes;
    find_end();
}

std::string MessageBuffer::take() {
    std::string message = bytes_.substr(0, next_size_);
    bytes_.erase(0, next_size_ + 1);
    next_size_ = 0;
    find_end();
    return message;
}

void MessageBuffer::find_end() {
    next_size_ = std::min(bytes_.find('\0', next_size_), bytes_.size());
}

}  // namespace panelbridge::control
