#include "core/geo/grid.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace transect {

Grid Grid::covering(const Box& box, double cell_m) {
    // The tolerance keeps 400 m / 1.5625 m from rounding up to an extra column.
    const double columns = std::max(1.0, std::ceil(box.width() / cell_m - 1e-6));
    const double rows = std::max(1.0, std::ceil(box.height() / cell_m - 1e-6));
    if (!(columns * rows <= real(limits::kGridCells))) {
        fail(
            "cells of {} would make a grid of {} × {}, past the limit of {} cells; use larger "
            "cells",
            formatDistance(cell_m), formatNumber(columns), formatNumber(rows),
            formatNumber(real(limits::kGridCells)));
    }
    return {{{box.min.x, box.max.y - rows * cell_m}, {box.min.x + columns * cell_m, box.max.y}},
            static_cast<int>(columns),
            static_cast<int>(rows)};
}

Grid Grid::withCells(const Box& box, double cells) {
    const Box bounds = box.width() > 0 && box.height() > 0
                           ? box
                           : box.grown(std::max(1e-3, 1e-3 * box.longerSide()));
    const double side = std::sqrt(bounds.width() * bounds.height() / cells);
    const auto count = [&](double length) {
        return std::clamp(roundToInt(length / side), 1, ceilToInt(cells));
    };
    return {bounds, count(bounds.width()), count(bounds.height())};
}

std::vector<Point> Grid::centres() const {
    std::vector<Point> points;
    points.reserve(size());
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < columns; ++column) points.push_back(centre(column, row));
    }
    return points;
}

double Raster::at(Point p) const {
    const double u =
        std::clamp((p.x - grid.bounds.min.x) / grid.cellWidth() - 0.5, 0.0, grid.columns - 1.0);
    const double v =
        std::clamp((p.y - grid.bounds.min.y) / grid.cellHeight() - 0.5, 0.0, grid.rows - 1.0);
    const int column = floorToInt(u);
    const int row = floorToInt(v);
    double sum = 0;
    double weights = 0;
    for (int up = 0; up < 2; ++up) {
        for (int right = 0; right < 2; ++right) {
            const double weight =
                (right ? u - column : column + 1 - u) * (up ? v - row : row + 1 - v);
            if (weight <= 0) continue;
            const double value = values[grid.index(column + right, row + up)];
            if (std::isnan(value)) continue;
            sum += weight * value;
            weights += weight;
        }
    }
    return weights > 0 ? sum / weights : kNoValue;
}

void Raster::extend(int layers) {
    for (int layer = 0; layer < layers; ++layer) {
        const std::vector<double> before = values;
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            if (!std::isnan(before[cell])) continue;
            const Point reach{grid.cellWidth(), grid.cellHeight()};
            double sum = 0;
            int count = 0;
            const Point centre = grid.centre(cell);
            grid.forCellsIn({centre - reach, centre + reach}, [&](std::size_t neighbour) {
                if (std::isnan(before[neighbour])) return;
                sum += before[neighbour];
                ++count;
            });
            if (count > 0) values[cell] = sum / count;
        }
    }
}

}  // namespace transect
