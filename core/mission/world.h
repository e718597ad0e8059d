#pragma once

#include "core/field/field.h"
#include "core/mission/setup.h"

namespace transect {

/// A scenario in metres: the setup, and what is hidden from the algorithm.
struct World {
    /// Maps have a value at each cell of `map_grid` that can be reached.
    World(Setup mission_setup, const Grid& map_grid)
        : setup(std::move(mission_setup)), grid(map_grid), cells(setup.reachable.cellsOf(grid)) {
        if (cells.empty()) cells.push_back(grid.cellAt(setup.starts.front()));
        for (const std::size_t cell : cells) points.push_back(grid.centre(cell));
    }

    /// Spreads one value for each of `points` over the grid.
    Raster raster(std::span<const double> values) const {
        Raster result = Raster::filled(grid, kNoValue);
        for (std::size_t i = 0; i < cells.size(); ++i) result.values[cells[i]] = values[i];
        return result;
    }

    double failsAtS(int robot) const {
        return robot < std::ssize(fails_at_s) ? fails_at_s[robot] : kInfinity;
    }

    Setup setup;
    /// When each robot fails. Those beyond the list never do.
    std::vector<double> fails_at_s;
    Grid grid;
    std::vector<std::size_t> cells;
    std::vector<Point> points;
    Quantity quantity;
    /// Either may be null.
    FieldPtr truth;
    FieldPtr density;
};

using WorldPtr = std::shared_ptr<const World>;

}  // namespace transect
