#include "panelctl/commands/commands.hpp"

// The daemon only queues these changes, so each waits until the panel has made them.

namespace panelbridge::panelctl {

void run_backlight(ControlClient& daemon, const std::string& panel, Percent brightness) {
    daemon.set_backlight(panel, brightness);
    daemon.flush(panel);
}

void run_power(ControlClient& daemon, const std::string& panel, bool on) {
    daemon.set_power(panel, on);
    daemon.flush(panel);
}

}  // namespace panelbridge::panelctl
