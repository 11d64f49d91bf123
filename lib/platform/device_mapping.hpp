#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace panelbridge {

/// Memory that is shared with a device. When a card is unplugged, the kernel takes its pages away,
/// and the next access would kill the process with SIGBUS. This turns into plain zeros instead, and
/// the next ioctl tells the owner that the device is gone.
class DeviceMapping {
public:
    /// `rights` are those of mmap. Throws Error.
    DeviceMapping(int fd, std::uint64_t offset, std::size_t size, int rights);
    ~DeviceMapping();
    DeviceMapping(const DeviceMapping&) = delete;
    DeviceMapping& operator=(const DeviceMapping&) = delete;

    [[nodiscard]] std::span<std::uint8_t> bytes() const { return bytes_; }

private:
    std::span<std::uint8_t> bytes_;
    std::size_t slot_ = 0;
};

}  // namespace panelbridge
