#include "panelbridged/daemon.hpp"

#include <fmt/core.h>

#include <csignal>

#include "base/printable.hpp"
#include "base/version.hpp"
#include "config/load.hpp"
#include "control/paths.hpp"
#include "control/server.hpp"
#include "panel/panel_set.hpp"
#include "panelbridged/runtime_dir.hpp"
#include "platform/service_manager.hpp"
#include "platform/vhci_ports.hpp"

namespace panelbridge {
namespace {

std::optional<emulator::Host> emulated_host(const DaemonOptions& options) {
    return options.emulate ? std::optional{emulator::Host{.pace = emulator::Pace::real}}
                           : std::nullopt;
}

/// Ties the panels to the signals, the control socket and systemd.
class Daemon final : private DaemonControls {
public:
    Daemon(const DaemonOptions& options, const Config& config, Log& log)
        : config_file_{options.config_file},
          log_{log},
          runtime_dir_{options.runtime_dir.empty() ? default_runtime_dir() : options.runtime_dir},
          panels_{{loop_, log, *ports_, runtime_dir_.path()}, emulated_host(options)} {
        loop_.on_signal(SIGTERM, [this] { loop_.stop(); });
        loop_.on_signal(SIGINT, [this] { loop_.stop(); });
        loop_.on_signal(SIGHUP, [this] { reload_on_signal(); });
        panels_.apply(config);
        ports_->unplug_unclaimed();
    }

    void run() {
        const ControlServer server{loop_, *this, runtime_dir_.path()};
        announce(fmt::format("panelbridged {} started.", version()));
        loop_.run();
        service_.stopping();
        panels_.hand_over();
    }

private:
    std::vector<PanelControls*> panels() override { return panels_.all(); }
    PanelControls* find(std::string_view name) override { return panels_.find(name); }

    void reload() override {
        service_.reloading();
        try {
            panels_.apply(load_config(config_file_, default_data_dirs(config_file_)));
        } catch (const Error& error) {
            log_.write(Severity::error, {}, error.what());
            announce("The new config was refused, and the old one runs on.");
            throw;
        }
        announce("The config was reloaded.");
    }

    void reload_on_signal() {
        try {
            reload();
        } catch (const Error&) {
            return;  // it is in the log, and a signal has no one to answer
        }
    }

    void announce(const std::string& event) {
        const std::size_t count = panels_.all().size();
        const std::string status =
            count == 0 ? fmt::format("No panel is configured: add one to {}, then reload.",
                                     printable(config_file_.string()))
                       : fmt::format("Driving {} panel{}.", count, count == 1 ? "" : "s");
        log_.write(Severity::info, {}, event + " " + status);
        service_.ready(status);
    }

    std::filesystem::path config_file_;
    Log& log_;
    RuntimeDir runtime_dir_;
    EventLoop loop_;
    ServiceManager service_{loop_};
    std::unique_ptr<DisplayPorts> ports_ = make_display_ports();
    PanelSet panels_;
};

}  // namespace

void run_daemon(const DaemonOptions& options, const Config& config, Log& log) {
    std::signal(SIGPIPE, SIG_IGN);
    Daemon{options, config, log}.run();
}

}  // namespace panelbridge
