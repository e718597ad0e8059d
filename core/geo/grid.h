#pragma once

#include <vector>

#include "core/geo/point.h"

namespace transect {

/// Equal cells over a box. Row 0 is the southernmost, and cells are numbered row by row.
struct Grid {
    Box bounds;
    int columns = 0;
    int rows = 0;

    /// Square cells from the north-west corner of `box`, enough to cover it.
    static Grid covering(const Box& box, double cell_m);
    /// About `cells` nearly square cells that fill `box` exactly.
    static Grid withCells(const Box& box, double cells);

    std::size_t size() const { return static_cast<std::size_t>(columns) * rows; }
    double cellWidth() const { return bounds.width() / columns; }
    double cellHeight() const { return bounds.height() / rows; }
    std::size_t index(int column, int row) const {
        return static_cast<std::size_t>(row) * columns + column;
    }
    Point centre(int column, int row) const {
        return bounds.min + Point{(column + 0.5) * cellWidth(), (row + 0.5) * cellHeight()};
    }
    Point centre(std::size_t cell) const {
        return centre(static_cast<int>(cell % columns), static_cast<int>(cell / columns));
    }
    std::vector<Point> centres() const;

    /// The nearest column or row, for positions outside too.
    int columnAt(double x) const {
        return std::clamp(floorToInt((x - bounds.min.x) / cellWidth()), 0, columns - 1);
    }
    int rowAt(double y) const {
        return std::clamp(floorToInt((y - bounds.min.y) / cellHeight()), 0, rows - 1);
    }
    std::size_t cellAt(Point p) const { return index(columnAt(p.x), rowAt(p.y)); }

    /// Calls `visit(cell)` for every cell that `box` touches.
    template <typename Visit>
    void forCellsIn(const Box& box, Visit visit) const {
        const int first = columnAt(box.min.x);
        const int last = columnAt(box.max.x);
        for (int row = rowAt(box.min.y), top = rowAt(box.max.y); row <= top; ++row) {
            for (int column = first; column <= last; ++column) visit(index(column, row));
        }
    }

    bool operator==(const Grid&) const = default;
};

/// A value at each cell centre; NaN where there is none.
struct Raster {
    Grid grid;
    std::vector<double> values;

    static Raster filled(const Grid& grid, double value) {
        return {grid, std::vector<double>(grid.size(), value)};
    }

    /// Bilinear between the centres that have a value.
    double at(Point p) const;

    /// Gives empty cells the mean of their neighbours, `layers` cells deep.
    void extend(int layers);
};

}  // namespace transect
