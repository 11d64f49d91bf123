#pragma once

#include <string>

#include "control/limits.hpp"
#include "control/session.hpp"
#include "platform/event_loop.hpp"
#include "platform/unique_fd.hpp"

namespace panelbridge::control {

/// Runs a Session over a non-blocking socket, one step for each turn of the loop.
class Connection {
public:
    struct Context {
        EventLoop& loop;
        Service& service;
        Patience patience;
    };

    /// `on_end` runs from the loop, and must destroy the connection.
    Connection(const Context& context, UniqueFd socket, Access access, Task on_end);

private:
    void take_turn();
    /// These return false once the client is gone.
    [[nodiscard]] bool receive();
    [[nodiscard]] bool send();
    void await_turn();
    void renew_deadline();
    void time_out();
    void end();

    Patience patience_;
    UniqueFd socket_;
    FdWatch watch_;
    Timer deadline_;
    Session session_;
    std::string output_;
    Task on_end_;
};

/// Tells a client why it is being cut off, if its socket has room for that.
void say_goodbye(int socket, std::string_view reason);

}  // namespace panelbridge::control
