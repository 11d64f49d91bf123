#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace panelbridge::control {

/// Cuts a stream into Varlink messages, each of which ends with a zero byte.
class MessageBuffer {
public:
    void append(std::string_view bytes);

    [[nodiscard]] bool has_message() const { return next_size_ < bytes_.size(); }
    /// The length of the next message, or of as much of it as has arrived.
    [[nodiscard]] std::size_t next_size() const { return next_size_; }
    /// Removes the next message, which must be whole.
    [[nodiscard]] std::string take();

private:
    void find_end();

    std::string bytes_;
    std::size_t next_size_ = 0;
};

}  // namespace panelbridge::control
