#include "damage/tracker.hpp"

#include "image/canvas.hpp"

namespace panelbridge {

class Tracker::State {
public:
    explicit State(const TrackerSetup& tracker_setup)
        : setup{tracker_setup},
          canvas{setup.layout},
          changes{setup.layout.size},
          columns(words_for(setup.layout.size.width)) {
        mark_all();
        cover();
        full_cost = plan.cost;
    }

    void mark_all() {
        for (int y = 0; y < changes.size().height; ++y) {
            mark_span(changes.row(y), canvas.visible()[y]);
        }
    }

    void cover() {
        plan.windows.clear();
        plan.cost = 0;
        const int height = changes.size().height;
        const bool mono = setup.layout.format == CellFormat::mono;
        const int step = setup.clips_only ? (height + 63) / 64 : mono ? 8 : 1;
        for (int y = 0; y < height; y += step) {
            const Span rows{y, std::min(y + step, height)};
            changes.project(rows, columns);
            const Span span = extent(columns);
            const int chip = setup.chip_width > 0 ? setup.chip_width : changes.size().width;
            for (int x = 0; x < span.end; x += chip) {
                const Span part = span.intersected({x, x + chip});
                if (!part.empty()) {
                    add({part.begin, mono ? y / 8 : y, part.size(), mono ? 1 : rows.size()}, !mono);
                }
            }
        }
    }

    void add(const Rect& area, bool may_join) {
        const int cells = area.width * area.height;
        plan.cost += cells * setup.costs.cell;
        if (may_join && !plan.windows.empty()) {
            Window& last = plan.windows.back();
            if (last.area.x == area.x && last.area.width == area.width &&
                last.area.bottom() == area.y) {
                last.area.height += area.height;
                last.cells += cells;
                return;
            }
        }
        plan.windows.push_back({area, cells});
        plan.cost += setup.costs.window + setup.costs.columns + setup.costs.rows;
    }

    TrackerSetup setup;
    Canvas canvas;
    ChangeMap changes;
    std::vector<std::uint64_t> columns;
    Plan plan;
    double full_cost = 0;
    bool known = false;
};

Tracker::Tracker(const TrackerSetup& setup) : state_{std::make_unique<State>(setup)} {}

Tracker::~Tracker() = default;

const Plan& Tracker::update(const ImageView& frame, const Rect& hint, Detail /*detail*/) {
    state_->changes.clear();
    state_->canvas.draw(frame, state_->known ? hint : Rect::of(frame.size), state_->changes);
    if (!state_->known) {
        state_->mark_all();
    }
    state_->cover();
    if (state_->plan.cost > state_->full_cost) {
        state_->mark_all();
        state_->cover();
    }
    state_->known = true;
    return state_->plan;
}

CellView Tracker::ram() const {
    return state_->canvas.cells();
}

bool Tracker::settled() const {
    return true;
}

void Tracker::reset() {
    state_->known = false;
}

void Tracker::distrust() {
    state_->known = false;
}

double Tracker::full_frame_cost() const {
    return state_->full_cost;
}

}  // namespace panelbridge
