#include "core/io/geodata/current_file.h"

#include "core/geo/point_index.h"
#include "core/io/geodata/netcdf_file.h"

namespace transect {
namespace {

constexpr double kCells = 80 * 80;

/// Looks up a file's velocity at positions in its own coordinates.
class VelocityLookup {
public:
    VelocityLookup(const SourceRaster& source, Point middle)
        : source_(source), middle_(middle), index_(flattened(source.centres)) {}

    std::size_t nearestCell(Point p) const { return index_.nearest(flat(p), 1).front(); }

    /// Between the nearest cells that have one. NaN beyond the grid.
    Point at(Point p) const {
        const Point nearest = flat(source_.centres[nearestCell(p)]);
        const double cell =
            distance(nearest, flat(source_.centres[index_.nearest(nearest, 4).back()]));
        Point sum;
        double weights = 0;
        for (const std::size_t i : index_.nearest(flat(p), 4)) {
            const Point velocity{source_.frames[0][i], source_.frames[1][i]};
            const double cells_away = distance(flat(p), flat(source_.centres[i])) / cell;
            if (!isFinite(velocity) || !(cells_away < 1.5)) continue;
            const double weight = 1 / (square(cells_away) + 1e-6);
            sum += weight * velocity;
            weights += weight;
        }
        return sum / weights;
    }

private:
    /// So that a step east is as long as a step north.
    Point flat(Point p) const {
        if (!source_.crs.geographic) return p;
        return {std::remainder(p.x - middle_.x, 360) * std::cos(radians(middle_.y)), p.y};
    }
    std::vector<Point> flattened(std::vector<Point> points) const {
        for (Point& p : points) p = flat(p);
        return points;
    }

    const SourceRaster& source_;
    Point middle_;
    PointIndex index_;
};

}  // namespace

Current readCurrent(const InputFile& file, const Frame& frame, const Box& box) {
    const SourceVelocity velocity = readNetCdfVelocity(file);
    const SourceRaster& source = velocity.components;
    if (source.columns < 2 || source.rows < 2) fail("the velocities lie on no grid");
    if (source.crs.geographic && frame.crs().empty())
        fail(
            "the current is in longitude and latitude, but the area is in plain metres; name its "
            "coordinate system");
    const Grid grid = Grid::withCells(box, kCells);
    std::vector<Point> places = frame.toSource(grid.centres());
    reproject(places, frame.crs(), source.crs);
    const VelocityLookup lookup(source, places[places.size() / 2]);

    // For each place, two points of the file that lie along the direction of its first component.
    std::vector<Point> pairs;
    for (const Point place : places) {
        const std::size_t cell = lookup.nearestCell(place);
        const std::size_t first = (cell + 1) % source.columns == 0 ? cell - 1 : cell;
        const bool is_known = isFinite(lookup.at(place));
        const Point step{source.crs.geographic ? 1e-4 : 1, 0};
        pairs.push_back(velocity.follows_grid && is_known ? source.centres[first] : place);
        pairs.push_back(velocity.follows_grid && is_known ? source.centres[first + 1]
                                                          : place + step);
    }
    reproject(pairs, source.crs, frame.crs());
    pairs = frame.toLocal(std::move(pairs));

    Raster east = Raster::filled(grid, 0);
    Raster north = east;
    bool reaches = false;
    for (std::size_t i = 0; i < places.size(); ++i) {
        const Point flow = rotated(lookup.at(places[i]), angleOf(pairs[2 * i + 1] - pairs[2 * i]));
        if (!isFinite(flow)) continue;
        east.values[i] = flow.x;
        north.values[i] = flow.y;
        reaches = true;
    }
    if (!reaches) fail("the file has no current anywhere near the area");
    return {{},
            std::make_shared<const Raster>(std::move(east)),
            std::make_shared<const Raster>(std::move(north))};
}

}  // namespace transect
