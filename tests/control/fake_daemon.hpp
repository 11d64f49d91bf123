#pragma once

#include <list>
#include <utility>

#include "panel/controls.hpp"

namespace panelbridge::test {

/// A panel that records what it is asked, and shows it at once unless `stalled`.
struct FakePanel : PanelControls {
    FakePanel(std::string name, Size size) : picture{size} {
        facts.name = std::move(name);
        facts.module = "module";
        facts.controller = "controller";
        facts.state = PanelState::running;
        facts.size = size;
        facts.glass = {.size = size, .ram = {size.width + 4, size.height + 2}};
    }

    [[nodiscard]] PanelStatus status() const override { return facts; }
    [[nodiscard]] Image screenshot() const override { return picture; }

    void show(const ImageView& shown, Duration time) override {
        picture = Image{shown.size};
        picture.paste(shown);
        hold = time;
    }

    void flush(Completion done) override {
        if (stalled) {
            flushes.push_back(std::move(done));
        } else {
            done(failure);
        }
    }

    void set_brightness(Percent brightness) override { facts.brightness = brightness; }
    void set_power(bool on) override { facts.state = on ? PanelState::running : PanelState::off; }
    void try_glass(const std::optional<GlassFacts>& glass) override { tried = glass; }

    void finish_flushes() {
        for (const Completion& done : std::exchange(flushes, {})) {
            done(failure);
        }
    }

    PanelStatus facts;
    Image picture;
    Duration hold{};
    std::optional<GlassFacts> tried;
    std::optional<Error> failure;
    bool stalled = false;
    std::vector<Completion> flushes;
};

struct FakeDaemon : DaemonControls {
    [[nodiscard]] std::vector<PanelControls*> panels() override {
        std::vector<PanelControls*> pointers;
        for (FakePanel& panel : all) {
            pointers.push_back(&panel);
        }
        return pointers;
    }

    [[nodiscard]] PanelControls* find(std::string_view name) override {
        for (FakePanel& panel : all) {
            if (panel.facts.name == name) {
                return &panel;
            }
        }
        return nullptr;
    }

    void reload() override {
        if (config_error) {
            throw Error{*config_error};
        }
        ++reloads;
    }

    std::list<FakePanel> all;
    std::optional<Error> config_error;
    int reloads = 0;
};

}  // namespace panelbridge::test
