#include "source/virtual_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "source/gud/fbdev.hpp"
#include "source/gud/fbdev_thread.hpp"
#include "source/gud/flow.hpp"
#include "source/gud/link.hpp"
#include "source/gud/memory.hpp"
#include "source/gud/nodes.hpp"
#include "source/lifetime.hpp"

namespace panelbridge {

namespace {

using namespace std::chrono_literals;
using SteadyClock = std::chrono::steady_clock;

constexpr Duration first_replug_delay = 100ms;
constexpr Duration longest_replug_delay = 5s;
constexpr Duration stable_time = 30s;  // a display that lasted this long is not flapping
constexpr Duration hand_over_time = 2s;

class VirtualSource : public Source, private gud::Link::Listener {
public:
    VirtualSource(const PanelSettings& panel, const SourceContext& context, FrameSink& sink,
                  std::filesystem::path root)
        : context_{context},
          sink_{sink},
          identity_{panel.name, panel.output.layout().frame_size(), panel.source.desktop},
          subject_{panel.subject()},
          brightness_{panel.output.wiring.backlight.brightness},
          wants_console_{panel.source.console},
          root_{std::move(root)},
          replug_timer_{context.loop} {
        plug();
    }

    [[nodiscard]] SourceStatus status() const override { return status_; }

    void sync(Task done) override {
        if (!status_.ready && status_.error.empty()) {
            deferred_syncs_.push_back(std::move(done));
        } else if (status_.fbdev.empty() || !display_ || display_->link.state().blanked) {
            context_.loop.post(lifetime_.guard(std::move(done)));
        } else {
            display_->thread.run(
                [path = status_.fbdev, shown = display_->link.state().frame] {
                    gud::catch_up(path, shown);
                },
                lifetime_.guard(std::move(done)));
        }
    }

    void hand_over() override {
        replug_timer_.cancel();
        if (!display_) {
            return;
        }
        // The thread may be in the kernel, waiting for an answer from the link.
        display_->thread.wind_down();
        const auto thread_ended = [this] { return display_->thread.ended(); };
        if (display_->link.come_to_rest(thread_ended, hand_over_time)) {
            try {
                gud::remember(display_->memory.get(), display_->link.state());
                context_.ports.park(identity_, {.socket = display_->link.release_socket(),
                                                .memory = std::move(display_->memory)});
            } catch (const Error& error) {
                warn("cannot keep the virtual display for the next start: " + error.cause());
            }
        }
        display_.reset();
    }

private:
    /// One plugging-in. The link is destroyed first, which frees a thread that waits in the kernel.
    struct Display {
        Display(VirtualSource& source, DisplayPort port, gud::DisplayState state)
            : memory{std::move(port.memory)},
              search{source.context_.loop, source.root_, gud::interface_name(state)},
              thread{source.context_.loop},
              link{source.context_.loop, std::move(port.socket),
                   gud::Device{source.identity_, std::move(state), source.sink_}, source.sink_,
                   source} {}

        UniqueFd memory;
        gud::NodeSearch search;
        gud::Flow flow;
        gud::FbdevThread thread;
        gud::Link link;
        SteadyClock::time_point since = SteadyClock::now();
        Lifetime lifetime;
    };

    void plug() {
        DisplayPort port = context_.ports.plug(identity_);
        auto state = port.resumed ? gud::recall(port.memory.get(), identity_.size) : std::nullopt;
        if (port.resumed && !state) {
            gud::unplug(std::move(port.socket));
            port = context_.ports.plug(identity_);
        }
        display_.emplace(*this, std::move(port),
                         state ? std::move(*state) : gud::new_state(identity_.size, brightness_));
        status_ = {.kind = SourceKind::virtual_display, .ready = false};
        display_->search.start([this](const std::optional<gud::Nodes>& nodes) {
            if (nodes) {
                take_into_use(*nodes);
            } else {
                report(
                    "the kernel's gud driver has not taken the virtual display.\n"
                    "Run `sudo modprobe gud`, and see `dmesg`.");
            }
        });
    }

    void take_into_use(const gud::Nodes& nodes) {
        auto prepare = [this, nodes, blanked = display_->link.state().blanked] {
            if (!blanked) {
                gud::present(nodes.fbdev);
            }
            if (wants_console_ && !nodes.fbdev.empty()) {
                move_console(nodes.fbdev_number);
            }
        };
        display_->thread.run(std::move(prepare), display_->lifetime.guard([this, nodes] {
            status_ = {.kind = SourceKind::virtual_display,
                       .fbdev = nodes.fbdev,
                       .drm = nodes.card,
                       .backlight = nodes.backlight};
            run_deferred_syncs();
        }));
    }

    /// On the display's thread, as the kernel sets the mode before it returns.
    void move_console(int framebuffer) const {
        try {
            context_.ports.move_console(framebuffer);
        } catch (const Error& error) {
            warn("cannot move the console: " + error.cause());
        }
    }

    void on_driver_bound() override { display_->search.resume(); }

    /// The kernel does not send that frame again by itself.
    void on_transfer_abandoned() override {
        sync([] {});
    }

    void on_frame(const Rect& area) override {
        const bool whole_rows = area.width == identity_.size.width;
        if (whole_rows && display_->flow.add_frame(SteadyClock::now()) && !status_.fbdev.empty()) {
            display_->thread.pump(status_.fbdev);
        }
    }

    void on_closed(const std::string& cause) override {
        if (SteadyClock::now() - display_->since > stable_time) {
            replug_delay_ = first_replug_delay;
        }
        if (display_->link.state().blanked) {
            sink_.set_blanked(false);
        }
        display_.reset();
        if (replug_delay_ == first_replug_delay) {
            warn(cause + "; plugging it in again");
        }
        replug_later(cause);
    }

    void replug_later(const std::string& cause) {
        report(cause);
        replug_timer_.start(replug_delay_, [this] {
            try {
                plug();
            } catch (const Error& error) {
                replug_later(error.cause());
            }
        });
        replug_delay_ = std::min(replug_delay_ * 2, longest_replug_delay);
    }

    void report(std::string error) {
        status_ = {.kind = SourceKind::virtual_display, .ready = false, .error = std::move(error)};
        run_deferred_syncs();
    }

    void run_deferred_syncs() {
        for (Task& done : std::exchange(deferred_syncs_, {})) {
            sync(std::move(done));
        }
    }

    void warn(const std::string& message) const {
        context_.log.write(Severity::warning, identity_.name,
                           fmt::format("{}: {}", subject_, message));
    }

    const SourceContext context_;
    FrameSink& sink_;
    const DisplayIdentity identity_;
    const std::string subject_;
    const Percent brightness_;
    const bool wants_console_;
    const std::filesystem::path root_;
    SourceStatus status_;
    std::vector<Task> deferred_syncs_;
    Timer replug_timer_;
    Duration replug_delay_ = first_replug_delay;
    Lifetime lifetime_;
    std::optional<Display> display_;  // last, as its thread uses the members above
};

}  // namespace

std::unique_ptr<Source> open_virtual_source(const PanelSettings& panel,
                                            const SourceContext& context, FrameSink& sink,
                                            std::filesystem::path root) {
    return std::make_unique<VirtualSource>(panel, context, sink, std::move(root));
}

}  // namespace panelbridge
