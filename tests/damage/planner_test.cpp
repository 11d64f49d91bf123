#include <gtest/gtest.h>

#include "model_panel.hpp"
#include "optimum.hpp"
#include "scribble.hpp"

namespace panelbridge {
namespace {

constexpr Rgb ink{255, 255, 255};

/// Cells in the order of writing: scattered, or in a few clumps.
std::vector<Point> random_cells(Size grid, int most, Dice& dice) {
    ChangeMap chosen{grid};
    const bool clumps = dice.percent(50);
    Point cell;
    for (int count = dice.between(most / 3, most); count > 0; --count) {
        cell = clumps && dice.percent(80)
                   ? Point{std::clamp(cell.x + dice.between(-1, 1), 0, grid.width - 1),
                           std::clamp(cell.y + dice.between(-1, 1), 0, grid.height - 1)}
                   : dice.rect_in(grid).origin();
        mark_span(chosen.row(cell.y), {cell.x, cell.x + 1});
    }
    std::vector<Point> cells;
    for (int i = 0; i < grid.width * grid.height; ++i) {
        if (chosen.test({i % grid.width, i / grid.width})) {
            cells.push_back({i % grid.width, i / grid.width});
        }
    }
    return cells;
}

class NearOptimum : public testing::TestWithParam<BusCosts> {};

TEST_P(NearOptimum, WithinFivePercentOnAverage) {
    constexpr int grids = 8;
    constexpr int frames = 5;
    double ratios = 0;
    for (int seed = 0; seed < grids; ++seed) {
        Dice dice(seed);
        const Size grid{dice.between(4, 8), dice.between(4, 8)};
        ModelPanel panel{{.layout = {.size = grid}, .costs = GetParam()}};
        Image frame{grid};
        panel.show(frame);
        for (int step = 0; step < frames; ++step) {
            const std::vector<Point> cells = random_cells(grid, 12, dice);
            for (const Point cell : cells) {
                frame.set(cell, frame.at(cell) == ink ? Rgb{} : ink);
            }
            const double least = Optimum{grid, cells, GetParam()}.cost_after(panel.address());
            const double cost = panel.show(frame).cost;
            ASSERT_GE(cost, least - 1e-6) << "the search has missed a plan";
            ratios += cost / least;
        }
    }
    const double mean = ratios / (grids * frames);
    std::cout << "planned / optimum: " << mean << '\n';
    EXPECT_LE(mean, 1.05);
}

// SPI's proportions, scaled to grids on which its own would always make one window best; then
// those of the parallel and 3-line buses.
INSTANTIATE_TEST_SUITE_P(Buses, NearOptimum,
                         testing::Values(BusCosts{100, 92, 100, 100}, BusCosts{100, 184, 200, 200},
                                         BusCosts{100, 368, 400, 400}, BusCosts{100, 100, 300, 300},
                                         BusCosts{100, 50, 250, 250}));

class Windows : public testing::Test {
protected:
    static constexpr Size size{128, 160};

    Windows() { panel.show(frame); }

    const Plan& draw(std::initializer_list<Rect> areas) {
        for (const Rect& area : areas) {
            frame.fill(area, frame.at(area.origin()) == ink ? Rgb{} : ink);
        }
        return panel.show(frame);
    }
    static double cost_of(int windows, int addresses, int cells) {
        return windows * spi_costs.window + addresses * spi_costs.rows + cells * spi_costs.cell;
    }

    Image frame{size};
    ModelPanel panel{{.layout = {.size = size}, .costs = spi_costs}};
};

TEST_F(Windows, NoneForAChangeThatTheGlassCannotShow) {
    frame.fill(Rect::of(size), {7, 3, 7});
    EXPECT_TRUE(panel.show(frame).empty());
}

TEST_F(Windows, EndInMidRow) {
    EXPECT_EQ(draw({{10, 20, 30, 4}, {10, 24, 5, 1}}).cost, cost_of(1, 2, 125));
}

TEST_F(Windows, KeepTheAddressOfTheLastFrame) {
    draw({{10, 20, 30, 4}});
    EXPECT_EQ(draw({{11, 20, 28, 2}}).cost, cost_of(1, 0, 59));
}

TEST_F(Windows, SnakeThroughAGridSettingOneAddressEach) {
    const Plan& plan = draw({{5, 10, 10, 20},
                             {60, 10, 10, 21},
                             {110, 10, 10, 22},
                             {5, 90, 10, 23},
                             {60, 90, 10, 24},
                             {110, 90, 10, 25}});
    EXPECT_EQ(plan.cost, cost_of(6, 7, 1350));
}

TEST_F(Windows, GrowALittleToShareTheirRows) {
    EXPECT_EQ(draw({{5, 10, 10, 20}, {100, 11, 10, 20}}).cost, cost_of(2, 3, 410));
}

TEST_F(Windows, GoAroundAHole) {
    const Plan& plan =
        draw({{10, 10, 100, 2}, {10, 108, 100, 2}, {10, 12, 2, 96}, {108, 12, 2, 96}});
    EXPECT_LE(plan.cost, 1.05 * cost_of(4, 7, 784));
}

TEST_F(Windows, NeverCostMoreThanAFullFrame) {
    Dice dice{1};
    for (const int density : {1, 3, 10, 30, 90}) {
        for (int i = 0; i < size.width * size.height * density / 100; ++i) {
            frame.set(dice.rect_in(size).origin(), dice.color());
        }
        EXPECT_LE(panel.show(frame).cost, panel.tracker().full_frame_cost());
    }
    for (const int square : {1, 2, 5, 8, 16}) {
        const Rgb color = dice.color();
        for (int y = 0; y < size.height; y += square) {
            for (int x = y / square % 2 * square; x < size.width; x += 2 * square) {
                frame.fill({x, y, square, square}, color);
            }
        }
        EXPECT_LE(panel.show(frame).cost, panel.tracker().full_frame_cost());
    }
}

TEST(Pages, BridgeCheapGapsButNotChips) {
    const Size size{128, 64};
    ModelPanel panel{{.layout = {.size = size, .format = CellFormat::mono},
                      .costs = {10, 0, 25, 10},
                      .chip_width = 64}};
    Image frame{size};
    panel.show(frame);
    for (const Point dot : {Point{3, 9}, {6, 15}, {10, 8}, {63, 8}, {64, 8}}) {
        frame.set(dot, ink);
    }
    const std::vector<Window> expected{
        {{3, 1, 4, 1}, 4}, {{10, 1, 1, 1}, 1}, {{63, 1, 1, 1}, 1}, {{64, 1, 1, 1}, 1}};
    EXPECT_EQ(panel.show(frame).windows, expected);
}

}  // namespace
}  // namespace panelbridge
