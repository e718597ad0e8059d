#include "widgets/chart/hill_shade.h"

#include "core/base/statistics.h"

namespace transect {
namespace {

/// Most beds are too flat to cast a shadow, so they are steepened until their steeper tenth has
/// this slope.
constexpr double kSteepSlope = 0.55;
constexpr double kSteepShare = 0.9;
/// Faint enough that each band's colour can still be found in the legend.
constexpr double kShadowStrength = 0.42;
constexpr double kHighlightStrength = 0.5;

std::vector<Point> slopesOf(const Raster& raster) {
    const Grid& grid = raster.grid;
    const auto at = [&](int column, int row) {
        return raster.values[grid.index(std::clamp(column, 0, grid.columns - 1),
                                        std::clamp(row, 0, grid.rows - 1))];
    };
    std::vector<Point> slopes;
    for (int row = 0; row < grid.rows; ++row) {
        for (int column = 0; column < grid.columns; ++column) {
            // Horn's weights, which smooth across each difference.
            Point rise;
            for (int side = -1; side <= 1; ++side) {
                const double weight = side == 0 ? 2 : 1;
                rise += weight * Point{at(column + 1, row + side) - at(column - 1, row + side),
                                       at(column + side, row + 1) - at(column + side, row - 1)};
            }
            slopes.push_back({rise.x / (8 * grid.cellWidth()), rise.y / (8 * grid.cellHeight())});
        }
    }
    return slopes;
}

}  // namespace

QImage hillShade(const Relief& relief, double upward) {
    const Grid& grid = relief.mean.grid;
    const std::vector<Point> slopes = slopesOf(relief.mean);
    std::vector<double> steepness;
    for (const std::size_t cell : relief.area.cellsOf(grid))
        steepness.push_back(norm(slopes[cell]));
    const double steep = quantile(steepness, kSteepShare);
    const double stretch = steep > 0 ? std::copysign(kSteepSlope / steep, upward) : 0;

    // The sun stands 45° high.
    const double level_light = std::sqrt(0.5);
    const Point towards_sun = level_light * direction(radians(135));
    QImage shade(grid.columns, grid.rows, QImage::Format_ARGB32_Premultiplied);
    for (int row = 0; row < grid.rows; ++row) {
        for (int column = 0; column < grid.columns; ++column) {
            const Point slope = stretch * slopes[grid.index(column, row)];
            const double light = std::max(
                0.0, (level_light - dot(slope, towards_sun)) / std::sqrt(1 + dot(slope, slope)));
            const double change = light - level_light;
            const QRgb pixel =
                change > 0 ? qRgba(255, 255, 255, roundToInt(255 * kHighlightStrength * change))
                           : qRgba(8, 24, 56, roundToInt(-255 * kShadowStrength * change));
            shade.setPixel(column, grid.rows - 1 - row, qPremultiply(pixel));
        }
    }
    return shade;
}

}  // namespace transect
