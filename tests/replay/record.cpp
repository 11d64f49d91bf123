#include "replay/record.hpp"

#include "base/error.hpp"

namespace panelbridge::replay {
namespace {

constexpr std::uint32_t longest_payload = 16 << 20;

void read_exactly(std::istream& record, void* target, std::size_t count) {
    if (!record.read(static_cast<char*>(target), static_cast<std::streamsize>(count))) {
        throw Error{"the record ends within an event"};
    }
}

}  // namespace

bool read_event(std::istream& record, Event& event) {
    if (record.peek() == std::istream::traits_type::eof()) {
        return false;
    }
    read_exactly(record, &event.header, sizeof event.header);
    if (event.header.kind == BOARD_OVERFLOW) {
        throw Error{"the record overflowed", "Load the board with a larger `record_mib`."};
    }
    if (event.header.kind > BOARD_OVERFLOW || event.header.length > longest_payload) {
        throw Error{"this is not a wire record"};
    }
    event.payload.resize(event.header.length);
    read_exactly(record, event.payload.data(), event.payload.size());
    return true;
}

}  // namespace panelbridge::replay
