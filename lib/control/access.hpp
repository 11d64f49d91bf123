#pragma once

#include <sys/types.h>

#include <optional>
#include <vector>

namespace panelbridge::control {

enum class Access {
    status,   ///< may read the status and nothing else
    control,  ///< may also draw, take screenshots and change things
};

/// Who made a connection, as the kernel recorded it then.
struct Peer {
    uid_t user = 0;
    std::vector<gid_t> groups;
};

/// No value if the kernel does not say.
[[nodiscard]] std::optional<Peer> peer_of(int socket);

/// Those who have control, besides root.
struct AccessPolicy {
    uid_t daemon_user = 0;
    std::optional<gid_t> video_group;

    [[nodiscard]] static AccessPolicy of_this_process();
    [[nodiscard]] Access access_of(const Peer& peer) const;
};

}  // namespace panelbridge::control
