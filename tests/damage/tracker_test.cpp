#include <gtest/gtest.h>

#include "model_panel.hpp"
#include "scribble.hpp"

namespace panelbridge {
namespace {

TrackerSetup random_setup(Dice& dice) {
    using enum CellFormat;
    using enum Rotation;
    TrackerSetup setup{
        .layout = {.size = {dice.between(1, 140), dice.between(1, 70)},
                   .format = dice.one_of({mono, rgb444, rgb565, rgb565, rgb666, xrgb8888})},
        .costs = dice.one_of({spi_costs, BusCosts{8000, 6000, 22000, 22000, 30000, 14000},
                              BusCosts{1200, 600, 3000, 3000, 4200, 1800}, BusCosts{1000}}),
        .scroll = dice.one_of(
            {ScrollAbility::none, ScrollAbility::whole, ScrollAbility::band, ScrollAbility::band})};
    GlassLayout& layout = setup.layout;
    layout.orientation = {dice.one_of({none, none, half, quarter, three_quarters}),
                          dice.percent(30), dice.percent(30)};
    if (layout.format == mono) {
        layout.dither = dice.one_of({Dither::threshold, Dither::ordered, Dither::diffusion});
        setup.chip_width = dice.one_of({0, 20, 64});
    } else if (dice.percent(25) && std::min(layout.size.width, layout.size.height) > 3) {
        layout.shape = dice.one_of({Shape::round, Shape::inscribed_square});
    }
    setup.clips_only = layout.format == xrgb8888;
    return setup;
}

TEST(Tracker, KeepsTheGlassRightWhateverHappens) {
    int scrolls = 0;
    int unsettled = 0;
    for (unsigned seed = 0; seed < 150 && !HasFailure(); ++seed) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Dice dice{seed};
        const TrackerSetup setup = random_setup(dice);
        ModelPanel panel{setup};
        Image frame{setup.layout.frame_size(),
                    dice.one_of({PixelFormat::rgb565, PixelFormat::xrgb8888})};
        paint_noise(frame, Rect::of(frame.size()), dice);
        Scribbler scribbler{dice};
        for (int step = 0; step < 20 && !HasFailure(); ++step) {
            Rect hint = scribbler.change(frame);
            hint = dice.percent(30) ? hint.united(scribbler.change(frame)) : hint;
            const int mishap = dice.between(0, 29);
            if (mishap == 0) {
                panel.reset();
            } else if (mishap == 1) {
                panel.corrupt();
            }
            const Plan& plan =
                panel.show(frame, hint, dice.percent(25) ? Detail::interlaced : Detail::exact);
            EXPECT_TRUE(mishap == 1 || plan.cost <= panel.tracker().full_frame_cost());
            scrolls += plan.scroll ? 1 : 0;
            unsettled += panel.tracker().settled() ? 0 : 1;
        }
    }
    EXPECT_GT(scrolls, 100);
    EXPECT_GT(unsettled, 30);
}

TEST(Tracker, InterlacesMotionAndSettlesOnceItIsStill) {
    const Size size{128, 160};
    ModelPanel panel{{.layout = {.size = size}, .costs = spi_costs}};
    Image frame{size};
    Dice dice{1};
    panel.show(frame);
    for (int step = 0; step < 4; ++step) {
        paint_noise(frame, Rect::of(size), dice);
        const Plan& plan = panel.show(frame, Rect::of(size), Detail::interlaced);
        EXPECT_LT(plan.cost, 0.7 * panel.tracker().full_frame_cost());
        EXPECT_EQ(plan.windows.at(0).area.y % 2, step % 2);
        EXPECT_FALSE(panel.tracker().settled());
    }
    panel.show(frame, {}, Detail::interlaced);
    EXPECT_TRUE(panel.tracker().settled());
}

TEST(Tracker, IgnoresWhatLiesOutsideRoundGlass) {
    const Size size{60, 60};
    ModelPanel panel{{.layout = {.size = size, .shape = Shape::round}, .costs = spi_costs}};
    Image frame{size};
    panel.show(frame);
    frame.fill({0, 0, 8, 8}, {255, 0, 0});
    EXPECT_TRUE(panel.show(frame).empty());
}

class Scrolling : public testing::Test {
protected:
    static constexpr Size size{128, 160};
    static constexpr Rect list{0, 20, 128, 124};

    Scrolling() {
        paint_noise(frame, Rect::of(size), dice);
        panel.show(frame);
    }

    /// The cost of showing the frame, in rows of the glass.
    double rows_sent() { return panel.show(frame).cost / (size.width * spi_costs.cell); }
    double scroll(const Rect& area, int distance) {
        scroll_area(frame, area, distance, dice);
        return rows_sent();
    }
    [[nodiscard]] Rect band() const {
        return {0, panel.scroll().top, size.width, panel.scroll().height};
    }

    Dice dice{7};
    Image frame{size};
    ModelPanel panel{{.layout = {.size = size}, .costs = spi_costs, .scroll = ScrollAbility::band}};
};

TEST_F(Scrolling, SendsOnlyNewRowsBetweenFixedBandsInBothDirections) {
    for (const int distance : {3, 3, 50, 60, 17, -1, -40, -70, 8}) {
        EXPECT_LT(scroll(list, distance), std::abs(distance) + 1.5) << distance;
        EXPECT_EQ(band(), list);
    }
}

TEST_F(Scrolling, GoesOnBesideAPanelAndUnderSprites) {
    Image page = frame;
    for (int step = 0; step < 60; ++step) {
        scroll_area(page, {0, list.y, 100, list.height}, 2, dice);
        frame = page;
        paint_noise(frame, {90, 4, 30, 10}, dice);
        frame.fill({step, 60, 12, 12}, {255, 0, 0});
        frame.fill({50, 30 + step, 12, 12}, {0, 255, 0});
        EXPECT_LT(rows_sent(), 40) << step;
    }
}

TEST_F(Scrolling, IsFoundAmongBlankAndRepeatedRows) {
    Image page{{size.width, 600}};
    for (int y = 0; y < 600; y += 12) {
        page.fill({0, y, 128, 1}, {90, 90, 90});
        paint_noise(page, {4, y + 3, dice.between(10, 60), 5}, dice);
    }
    double rows = 0;
    for (int step = 0; step <= 80; ++step) {
        frame.paste(page.view().cropped({0, 3 * step, 128, list.height}), list.origin());
        const double sent = rows_sent();
        rows += step > 0 ? sent : 0;
    }
    EXPECT_LT(rows / 80, 3.5);
}

TEST_F(Scrolling, MovesToAnotherBandOnceThatHasPaid) {
    for (const Rect& area : {list, Rect{0, 0, 128, 160}, {0, 0, 128, 40}, {0, 60, 128, 90}}) {
        for (int step = 0; step < 15; ++step) {
            scroll(area, 4);
        }
        EXPECT_EQ(band(), area);
        EXPECT_LT(scroll(area, 4), 5.5);
    }
}

TEST_F(Scrolling, KeepsItsBandThroughAShortDistraction) {
    for (int step = 0; step < 20; ++step) {
        scroll(list, 3);
    }
    EXPECT_LT(scroll({0, 0, 128, 16}, 2), 17);
    EXPECT_LT(scroll(list, 3), 4.5);
}

TEST_F(Scrolling, IsUndoneWhenTheBandIsRepaintedAnyway) {
    scroll(list, 5);
    paint_noise(frame, list, dice);
    EXPECT_LT(rows_sent(), list.height + 1);
    EXPECT_EQ(panel.scroll().shift, 0);
}

TEST_F(Scrolling, IsUndoneOnceItsSeamHasCostAsMuch) {
    const Rect ticker{0, 40, 128, 16};
    scroll(ticker, 5);
    for (int step = 0; step < 200; ++step) {
        EXPECT_TRUE(step > 10 || panel.scroll().shift == 5);
        paint_noise(frame, {10, 48, 8, 6}, dice);
        rows_sent();
    }
    EXPECT_EQ(panel.scroll().shift, 0);
}

TEST_F(Scrolling, IsRestatedAfterDistrustAndDroppedAfterReset) {
    scroll(list, 5);
    const Scroll before = panel.scroll();
    panel.corrupt();
    EXPECT_EQ(panel.show(frame, {}).scroll, before);
    panel.reset();
    EXPECT_FALSE(panel.show(frame, {}).scroll);
}

TEST(StartLine, FollowsAnyShift) {
    const Size size{128, 64};
    ModelPanel panel{{.layout = {.size = size, .format = CellFormat::mono},
                      .costs = {12000, 0, 12000, 12000, 0, 24000},
                      .scroll = ScrollAbility::whole,
                      .chip_width = 64}};
    Dice dice{3};
    Image frame{size};
    paint_noise(frame, Rect::of(size), dice);
    panel.show(frame);
    for (const int distance : {1, 3, 8, -5, 7, -8, 6, -2}) {
        scroll_area(frame, Rect::of(size), distance, dice);
        EXPECT_LE(panel.show(frame).cost, 0.26 * panel.tracker().full_frame_cost()) << distance;
    }
}

}  // namespace
}  // namespace panelbridge
