#include "panel/display.hpp"

#include <fmt/core.h>

namespace panelbridge {
namespace {

using namespace std::chrono_literals;

/// A picture that has stood this long is still, and gets the rows that interlacing left out.
constexpr Duration still_after = 50ms;
constexpr Duration check_interval = 2s;

bool due(const std::optional<Instant>& deadline) {
    return deadline && *deadline <= std::chrono::steady_clock::now();
}

std::optional<Instant> after_if(bool wanted, Duration delay) {
    return wanted ? std::optional{std::chrono::steady_clock::now() + delay} : std::nullopt;
}

/// Data lines that nothing drives read as all zeros or all ones. The lowest two bits are never set.
bool shows_a_working_chip(const ControllerReport& report) {
    return report.awake() && report.display_on() && (report.power_mode & 0x03) == 0;
}

}  // namespace

Display::Display(const OutputSettings& settings, Board& board, Mailbox& mailbox, Monitor& monitor,
                 std::function<void()> on_working)
    : settings_{settings},
      board_{board},
      mailbox_{mailbox},
      monitor_{monitor},
      on_working_{std::move(on_working)},
      output_{Output::create(settings, board)},
      sender_{std::in_place, *output_, mailbox, monitor} {}

Display::~Display() {
    sender_.reset();
    mailbox_.set_taking(false);
    try {
        board_.backlight().set(Percent{0});
    } catch (const std::exception&) {
        return;  // the board is gone, and the first failure tells more than this one
    }
}

void Display::run(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        const Orders orders = mailbox_.orders();
        follow(orders);
        if (!settle_at_) {
            sender_->confirm(orders.revision);
        }
        mailbox_.wait(stop, orders.revision, next_deadline());
    }
    switch_off();
}

void Display::follow(const Orders& orders) {
    if (on_ != orders.on) {
        orders.on ? switch_on(orders.brightness) : switch_off();
        on_working_();
        monitor_.set_state(orders.on ? PanelState::running : PanelState::off);
    }
    if (!orders.on) {
        return;
    }
    if (orders.frame_waiting || due(settle_at_) || (settle_at_ && orders.flush_waiting)) {
        draw(orders);
    }
    light(orders.brightness);
    keep_up();
}

void Display::switch_on(Percent brightness) {
    board_.backlight().set(lit_ = Percent{0});
    mailbox_.take(frame_);
    const Update first_frame{.bytes = output_->start(frame_.view())};
    const Instant now = std::chrono::steady_clock::now();  // its delays are no load on the bus
    monitor_.count_frame(first_frame, output_->full_frame_bytes(), now, now);
    on_ = true;
    light(brightness);
    mailbox_.set_taking(true);

    const auto report = output_->read_report();
    healthy_ = report.value_or(ControllerReport{});
    check_at_ = after_if(shows_a_working_chip(healthy_), check_interval);
    refresh_at_ = after_if(settings_.refresh_interval > 0s, settings_.refresh_interval);
    monitor_.set_report(report);
    monitor_.set_costs(output_->host_costs());
}

void Display::switch_off() {
    mailbox_.set_taking(false);
    light(Percent{0});
    if (on_ == true) {
        sender_->wait_until_idle();
        output_->power_down();
        monitor_.set_report(output_->read_report());
    }
    on_ = false;
    settle_at_ = check_at_ = refresh_at_ = std::nullopt;
}

void Display::light(Percent brightness) {
    if (brightness != lit_) {
        sender_->wait_until_idle();
        board_.backlight().set(brightness);
        lit_ = brightness;
    }
}

void Display::draw(const Orders& orders) {
    const bool behind = orders.frame_waiting && (sender_->busy() || settle_at_);
    const bool interlace = settings_.interlace && behind && !orders.flush_waiting;

    // As late as keeps the bus busy: until then a newer frame may come.
    if (output_->overlaps()) {
        sender_->wait_until_nearly_idle(2 * prepare_time_ + 200us);
    } else {
        sender_->wait_until_idle();
    }
    const Instant start = std::chrono::steady_clock::now();
    const Rect hint = mailbox_.take(frame_);
    const auto update =
        output_->prepare(frame_.view(), hint, interlace ? Detail::interlaced : Detail::exact);
    prepare_time_ = std::chrono::steady_clock::now() - start;

    if (update) {
        sender_->send(*update);
    }
    settle_at_ = after_if(!output_->settled(), (update ? update->estimate : 0s) + still_after);
}

void Display::keep_up() {
    if (due(check_at_)) {
        sender_->wait_until_idle();
        check_controller();
        check_at_ = after_if(true, check_interval);
    }
    if (due(refresh_at_)) {
        sender_->wait_until_idle();
        monitor_.count_bytes(output_->refresh(frame_.view()));
        refresh_at_ = after_if(true, settings_.refresh_interval);
    }
}

void Display::check_controller() {
    const ControllerReport report = output_->read_report().value();
    monitor_.set_report(report);
    if (!shows_a_working_chip(report) || report.pixel_format != healthy_.pixel_format) {
        throw Error{fmt::format("the controller lost its state (power mode {:02X}, pixel format "
                                "{:02X}; they were {:02X} and {:02X})",
                                report.power_mode, report.pixel_format, healthy_.power_mode,
                                healthy_.pixel_format),
                    "If this keeps happening, check the module's supply and the reset wire."};
    }
}

std::optional<Instant> Display::next_deadline() const {
    std::optional<Instant> next;
    for (const auto& deadline : {settle_at_, check_at_, refresh_at_}) {
        if (deadline && (!next || *deadline < *next)) {
            next = deadline;
        }
    }
    return next;
}

}  // namespace panelbridge
