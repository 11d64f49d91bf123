#include "panelctl/commands/commands.hpp"
#include "panelctl/pictures/files.hpp"
#include "panelctl/pictures/picture_file.hpp"

namespace panelbridge::panelctl {

void run_screenshot(ControlClient& daemon, const std::string& panel, const std::string& file) {
    write_output(file, encode_png(daemon.screenshot(panel).view()));
}

}  // namespace panelbridge::panelctl
