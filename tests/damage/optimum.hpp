#pragma once

#include <unordered_map>
#include <vector>

#include "damage/plan.hpp"

namespace panelbridge {

/// The least cost of writing some cells of a small grid, by trying every sequence of windows:
/// all first rows, all columns and all lengths, in every order.
class Optimum {
public:
    Optimum(Size grid, const std::vector<Point>& cells, const BusCosts& costs)
        : grid_{grid}, cells_{cells}, costs_{costs} {}

    /// `address` is the area of the window before.
    double cost_after(const Rect& address) {
        return costs_to_write((1U << cells_.size()) - 1)[index_of(address)];
    }

private:
    /// By the address that is set. Areas that reach to the bottom can do all that others can.
    using Costs = std::vector<double>;
    static constexpr double impossible = 1e30;

    [[nodiscard]] int column_choices() const { return grid_.width * grid_.width; }
    [[nodiscard]] int index_of(const Rect& area) const {
        return area.y * column_choices() + area.x * grid_.width + area.right() - 1;
    }

    const Costs& costs_to_write(unsigned missing) {
        if (const auto known = known_.find(missing); known != known_.end()) {
            return known->second;
        }
        Costs costs(grid_.height * column_choices(), missing == 0 ? 0 : impossible);
        for (int top = 0; top < grid_.height && missing != 0; ++top) {
            for (int left = 0; left < grid_.width; ++left) {
                for (int right = left + 1; right <= grid_.width; ++right) {
                    const Rect area{left, top, right - left, grid_.height - top};
                    costs[index_of(area)] = cost_starting_in(area, missing);
                }
            }
        }
        allow_new_addresses(costs);
        return known_[missing] = std::move(costs);
    }

    /// The cells are in the order of writing, and a window is best ended on one that is missing.
    double cost_starting_in(const Rect& area, unsigned missing) {
        double least = impossible;
        for (std::size_t i = 0; i < cells_.size(); ++i) {
            const auto [x, y] = cells_[i];
            if ((missing >> i & 1) != 0 && x >= area.x && x < area.right() && y >= area.y) {
                missing ^= 1U << i;
                const int length = (y - area.y) * area.width + x - area.x + 1;
                least = std::min(least, costs_.window + length * costs_.cell +
                                            costs_to_write(missing)[index_of(area)]);
            }
        }
        return least;
    }

    void allow_new_addresses(Costs& costs) const {
        const auto allow = [&](int first, int step, int count, double price) {
            double least = impossible;
            for (int i = 0; i < count; ++i) {
                least = std::min(least, costs[first + i * step]);
            }
            for (int i = 0; i < count; ++i) {
                costs[first + i * step] = std::min(costs[first + i * step], least + price);
            }
        };
        for (int top = 0; top < grid_.height; ++top) {
            allow(top * column_choices(), 1, column_choices(), costs_.columns);
        }
        for (int columns = 0; columns < column_choices(); ++columns) {
            allow(columns, column_choices(), grid_.height, costs_.rows);
        }
    }

    Size grid_;
    std::vector<Point> cells_;
    BusCosts costs_;
    std::unordered_map<unsigned, Costs> known_;
};

}  // namespace panelbridge
