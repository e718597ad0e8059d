#include "core/io/geodata/raster_placement.h"

#include <gdal_alg.h>

#include "core/base/parallel.h"
#include "core/geo/region_ops.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

constexpr double kMostCells = 1.5e6;

/// The raster in units of cells, merged `step` by `step`. A block with any land is land.
Raster inCells(const SourceRaster& source, const std::vector<double>& values, int step) {
    const int columns = std::max(1, source.columns / step);
    const int rows = std::max(1, source.rows / step);
    const int wide = std::min(step, source.columns);
    const int tall = std::min(step, source.rows);
    Raster raster =
        Raster::filled({{{0, 0}, {real(columns * wide), real(rows * tall)}}, columns, rows}, 0);
    for (int row = 0; row < rows * tall; ++row) {
        for (int column = 0; column < columns * wide; ++column) {
            raster.values[raster.grid.index(column / wide, row / tall)] +=
                values[static_cast<std::size_t>(row) * source.columns + column] / (wide * tall);
        }
    }
    return raster;
}

std::vector<Polygon> polygonsWithData(const std::vector<Raster>& frames) {
    const Grid& grid = frames.front().grid;
    std::vector<GByte> wet(grid.size(), 1);
    for (const Raster& frame : frames) {
        for (std::size_t cell = 0; cell < wet.size(); ++cell)
            wet[cell] = std::isnan(frame.values[cell]) ? 0 : wet[cell];
    }
    const GDALDatasetUniquePtr mask = memoryRaster(grid.columns, grid.rows, 1, GDT_Byte);
    GDALRasterBand* band = mask->GetRasterBand(1);
    std::array<double, 6> transform{0, grid.cellWidth(), 0, 0, 0, grid.cellHeight()};
    mask->SetGeoTransform(transform.data());
    const GDALDatasetUniquePtr vectors = memoryVectors();
    OGRLayer* layer = vectors->CreateLayer("water");
    if (band->RasterIO(GF_Write, 0, 0, grid.columns, grid.rows, wet.data(), grid.columns, grid.rows,
                       GDT_Byte, 0, 0, nullptr) != CE_None ||
        GDALPolygonize(band, band, layer, -1, nullptr, nullptr, nullptr) != CE_None) {
        fail("the raster's outline cannot be traced: {}", CPLGetLastErrorMsg());
    }
    std::vector<Polygon> polygons;
    for (const auto& feature : *layer) appendPolygons(*feature->GetGeometryRef(), polygons);
    return polygons;
}

/// Straight edges between cells are curves in the local frame.
Ring subdivided(const Ring& ring, double longest) {
    Ring points;
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const Point next = ring[(i + 1) % ring.size()];
        const int pieces = ceilToInt(distance(ring[i], next) / longest);
        for (int k = 0; k < pieces; ++k) points.push_back(lerp(ring[i], next, real(k) / pieces));
    }
    return points;
}

class Placement {
public:
    Placement(const SourceRaster& source, const Frame& frame) : source_(source), frame_(frame) {}

    std::vector<Point> toLocal(std::vector<Point> cells) const {
        for (Point& p : cells) {
            p = source_.position(p);
            if (source_.crs.geographic) p.y = std::clamp(p.y, -90.0, 90.0);
        }
        reproject(cells, source_.crs, frame_.crs());
        return frame_.toLocal(std::move(cells));
    }

    bool keepsAxes() const {
        return frame_.isIdentity() && source_.centres.empty() && source_.transform[2] == 0 &&
               source_.transform[4] == 0 &&
               (source_.crs.empty() || frame_.crs().empty() || source_.crs == frame_.crs());
    }

    /// A local grid, and for each of its cells the same place in source cells, or NaN outside.
    std::pair<Grid, std::vector<Point>> lookup(const Grid& cells) const {
        const int across = std::min(cells.columns, 256);
        const int up = std::min(cells.rows, 256);
        std::vector<Point> knots;
        for (int row = 0; row <= up; ++row) {
            for (int column = 0; column <= across; ++column)
                knots.push_back(
                    {cells.bounds.max.x * column / across, cells.bounds.max.y * row / up});
        }
        const std::vector<Point> placed = toLocal(knots);
        const Box bounds = Box::of(placed);
        const Grid grid =
            keepsAxes()
                ? Grid{bounds, cells.columns, cells.rows}
                : Grid::withCells(bounds, std::clamp(3 * real(cells.size()), 4e4, kMostCells));
        std::vector<Point> sources(grid.size(), {kNoValue, kNoValue});
        const auto fillTriangle = [&](std::size_t a, std::size_t b, std::size_t c) {
            const double area = cross(placed[b] - placed[a], placed[c] - placed[a]);
            grid.forCellsIn(
                Box::of(std::array{placed[a], placed[b], placed[c]}), [&](std::size_t cell) {
                    const Point p = grid.centre(cell) - placed[a];
                    const double u = cross(p, placed[c] - placed[a]) / area;
                    const double v = cross(placed[b] - placed[a], p) / area;
                    if (u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9)
                        sources[cell] =
                            knots[a] + u * (knots[b] - knots[a]) + v * (knots[c] - knots[a]);
                });
        };
        for (int row = 0; row < up; ++row) {
            for (int column = 0; column < across; ++column) {
                const std::size_t corner = static_cast<std::size_t>(row) * (across + 1) + column;
                fillTriangle(corner, corner + 1, corner + across + 2);
                fillTriangle(corner, corner + across + 2, corner + across + 1);
            }
        }
        if (keepsAxes()) {
            for (Point& p : sources) p = cells.centre(cells.cellAt(p));  // Copy values exactly.
        }
        return {grid, sources};
    }

private:
    const SourceRaster& source_;
    const Frame& frame_;
};

}  // namespace

PlacedRaster placeRaster(SourceRaster source, const Frame& frame, Findings& findings) {
    if (source.crs.geographic && boundsIn(source.crs, source.rim()).width() > 200) {
        fail(
            "the raster spans most of the globe, which no flat frame can hold; crop it to the area "
            "of interest");
    }
    const int step =
        std::max(1, ceilToInt(std::sqrt(real(source.columns) * source.rows / kMostCells)));
    if (step > 1)
        findings.push_back(
            {"raster_coarsened",
             fmt::format("The raster is large, so its cells are merged {0} by {0}.", step),
             Gravity::Note});
    std::vector<Raster> frames;
    for (const std::vector<double>& values : std::exchange(source.frames, {}))
        frames.push_back(inCells(source, values, step));

    const Placement placement(source, frame);
    std::vector<Polygon> polygons = polygonsWithData(frames);
    const double longest =
        placement.keepsAxes() ? 1e9 : frames.front().grid.bounds.longerSide() / 64;
    for (Polygon& polygon : polygons) {
        polygon.outer = placement.toLocal(subdivided(polygon.outer, longest));
        for (Ring& hole : polygon.holes) hole = placement.toLocal(subdivided(hole, longest));
    }
    PlacedRaster result{Frames(frames.size()), mend(polygons).region};

    const auto lookup = placement.lookup(frames.front().grid);
    checkRasterSize(lookup.first.columns, lookup.first.rows, frames.size());
    parallelFor(frames.size(), [&](std::size_t i) {
        Raster placed = Raster::filled(lookup.first, kNoValue);
        for (std::size_t cell = 0; cell < placed.values.size(); ++cell) {
            if (isFinite(lookup.second[cell]))
                placed.values[cell] = frames[i].at(lookup.second[cell]);
        }
        placed.extend(2);
        result.frames[i] = std::make_shared<const Raster>(std::move(placed));
    });
    return result;
}

}  // namespace transect
