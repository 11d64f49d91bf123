#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>

#include "control/access.hpp"
#include "panel/controls.hpp"

namespace panelbridge::control {

/// What all sessions share. It outlives them.
struct Service {
    DaemonControls& daemon;
    std::set<std::string> panels_on_trial;
};

/// One client's Varlink conversation, as bytes in and bytes out. It answers calls in order, in
/// steps that are each short.
class Session {
public:
    enum class State {
        reading,  ///< needs receive()
        working,  ///< needs step()
        waiting,  ///< for a panel
        ended,    ///< the client is cut off
    };

    /// `wake` runs when `waiting` has become `working`, perhaps from within step().
    Session(Service& service, Access access, Task wake);
    ~Session();
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    [[nodiscard]] State state() const;
    [[nodiscard]] bool in_trial() const;

    void receive(std::string_view bytes);
    /// Takes up one call, or goes on with one. Returns a whole message to send, or nothing.
    [[nodiscard]] std::string step();

private:
    class Conversation;
    std::shared_ptr<Conversation> conversation_;
};

/// The last message to a client that is being cut off.
[[nodiscard]] std::string cut_off_message(std::string_view reason);

}  // namespace panelbridge::control
