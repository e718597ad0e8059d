#include "core/field/shape.h"

#include <complex>

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

double blended(Blend blend, double old, double value, double cover) {
    if (blend == Blend::Set) return old + cover * (value - old);
    return old + (blend == Blend::Subtract ? -cover : cover) * value;
}

/// Rises from 10 % to 90 % over `width_m` as `depth_m` passes 0.
double edge(double depth_m, double width_m) {
    return 1 / (1 + std::exp(-std::clamp(2 * std::log(9.0) * depth_m / std::max(width_m, 1e-9),
                                         -50.0, 50.0)));
}

/// Blends in `cover(cell, centre)` over the cells that `box` touches.
template <typename Cover>
void fill(const Shape& shape, const Box& box, Raster& canvas, Cover cover) {
    const Grid& grid = canvas.grid;
    const int south = grid.rowAt(box.min.y);
    parallelFor(grid.rowAt(box.max.y) - south + 1, [&](std::size_t i) {
        const int row = south + static_cast<int>(i);
        for (int column = grid.columnAt(box.min.x), east = grid.columnAt(box.max.x); column <= east;
             ++column) {
            const std::size_t cell = grid.index(column, row);
            canvas.values[cell] = blended(shape.blend, canvas.values[cell], shape.value,
                                          cover(cell, grid.centre(column, row)));
        }
    });
}

/// How far `p` lies to the left of a front, whose ends run on for ever.
double depthBehind(const Shape& front, Point p) {
    double nearest = kInfinity;
    double depth = 0;
    double along = 0;
    double passed = 0;
    for (std::size_t i = 1; i < front.points.size(); ++i) {
        const Point from = front.points[i - 1];
        const double length = distance(from, front.points[i]);
        if (length == 0) continue;
        const Point axis = (front.points[i] - from) / length;
        const double foot = std::clamp(dot(p - from, axis), i == 1 ? -kInfinity : 0.0,
                                       i + 1 == front.points.size() ? kInfinity : length);
        const double gap = distance(p, from + foot * axis);
        const double side = cross(axis, p - from);
        // At a corner both edges are equally near, and the one that faces the point decides.
        const double rank = gap - 1e-9 * std::abs(side);
        if (rank < nearest) {
            nearest = rank;
            depth = std::copysign(gap, side);
            along = passed + foot;
        }
        passed += length;
    }
    const double phase = 2 * kPi * along / front.length_m + front.seed;
    return depth + front.wave_m * (0.7 * std::sin(phase) + 0.3 * std::sin(2.3 * phase + 1));
}

/// A draw of unit variance with the squared-exponential kernel, as a sum of random waves.
std::vector<double> randomValues(const Shape& shape, const Grid& grid) {
    constexpr std::size_t kWaves = 96;
    Random random(static_cast<std::uint64_t>(shape.seed));
    const Point origin = shape.points.empty() ? Point{} : shape.points.front();
    std::vector<std::complex<double>> eastward;
    std::vector<std::complex<double>> northward;
    for (std::size_t wave = 0; wave < kWaves; ++wave) {
        const double east = random.normal() / shape.length_m;
        const double north = random.normal() / shape.length_m;
        const double phase = random.uniform(0, 2 * kPi);
        for (int column = 0; column < grid.columns; ++column) {
            eastward.push_back(std::polar(std::sqrt(2.0 / kWaves),
                                          phase + east * (grid.centre(column, 0).x - origin.x)));
        }
        for (int row = 0; row < grid.rows; ++row)
            northward.push_back(std::polar(1.0, north * (grid.centre(0, row).y - origin.y)));
    }
    std::vector<double> values(grid.size());
    parallelFor(grid.rows, [&](std::size_t row) {
        for (std::size_t wave = 0; wave < kWaves; ++wave) {
            const std::complex<double> north = northward[wave * grid.rows + row];
            for (int column = 0; column < grid.columns; ++column) {
                const std::complex<double> east = eastward[wave * grid.columns + column];
                values[row * grid.columns + column] +=
                    east.real() * north.real() - east.imag() * north.imag();
            }
        }
    });
    return values;
}

}  // namespace

double Shape::bell(Point p, Point centre) const {
    const Point offset = rotated(p - centre, -radians(angle_deg)) / size_m;
    return std::exp(-(square(offset.x) + square(offset.y / aspect)) / 2);
}

void paint(const Shape& shape, Raster& canvas) {
    const Box everywhere = canvas.grid.bounds;
    const Box extent = Box::of(shape.points);
    switch (shape.kind) {
        case ShapeKind::Blob:
            return fill(shape, extent.grown(6 * shape.size_m * std::max(1.0, shape.aspect)), canvas,
                        [&](std::size_t, Point p) { return shape.bell(p, shape.points.front()); });
        case ShapeKind::Front:
            return fill(shape, everywhere, canvas, [&](std::size_t, Point p) {
                return edge(depthBehind(shape, p), shape.size_m);
            });
        case ShapeKind::Polygon: {
            const Region inside = mend({Polygon{shape.points, {}}}).region;
            if (inside.empty()) return;
            return fill(shape, extent.grown(3 * shape.size_m), canvas, [&](std::size_t, Point p) {
                return edge(distance(p, inside.nearestEdgePoint(p)) * (inside.contains(p) ? 1 : -1),
                            shape.size_m);
            });
        }
        case ShapeKind::Random: {
            const std::vector<double> values = randomValues(shape, canvas.grid);
            return fill(shape, everywhere, canvas, [&](std::size_t cell, Point p) {
                return values[cell] *
                       (shape.points.empty() ? 1 : shape.bell(p, shape.points.front()));
            });
        }
        case ShapeKind::Picture: {
            if (!shape.picture || !(extent.width() > 0 && extent.height() > 0)) return;
            Raster placed = *shape.picture;
            placed.grid.bounds = extent;
            return fill(shape, extent, canvas, [&](std::size_t, Point p) { return placed.at(p); });
        }
        case ShapeKind::Stroke: break;
    }
    StrokePainter painter(shape, canvas);
    for (const Point point : shape.points) painter.lineTo(point);
}

StrokePainter::StrokePainter(Shape brush, Raster& canvas)
    : brush_(std::move(brush)),
      canvas_(canvas),
      before_(canvas.values),
      cover_(canvas.values.size(), 0) {
    if (brush_.blend != Blend::Smooth) return;
    const Grid& grid = canvas.grid;
    const std::size_t stride = grid.columns + 1;
    sums_.assign(stride * (grid.rows + 1), 0);
    for (int row = 0; row < grid.rows; ++row) {
        double running = 0;
        for (int column = 0; column < grid.columns; ++column) {
            running += before_[grid.index(column, row)];
            sums_[(row + 1) * stride + column + 1] = sums_[row * stride + column + 1] + running;
        }
    }
}

double StrokePainter::blurred(int column, int row) const {
    const Grid& grid = canvas_.grid;
    const int reach = std::clamp(roundToInt(brush_.size_m / grid.cellWidth() / 2), 1, 10'000);
    const int west = std::max(0, column - reach);
    const int east = std::min(grid.columns, column + reach + 1);
    const int south = std::max(0, row - reach);
    const int north = std::min(grid.rows, row + reach + 1);
    const auto sum = [&](int x, int y) {
        return sums_[static_cast<std::size_t>(y) * (grid.columns + 1) + x];
    };
    return (sum(east, north) - sum(west, north) - sum(east, south) + sum(west, south)) /
           ((east - west) * (north - south));
}

Box StrokePainter::lineTo(Point point) {
    const Segment piece{drawn_.empty() ? point : drawn_.back(), point};
    drawn_.push_back(point);
    const Grid& grid = canvas_.grid;
    const Box box = Box::of(std::array{piece.from, piece.to}).grown(brush_.size_m);
    const double fade_m = std::max(1e-9, brush_.softness * brush_.size_m);
    for (int row = grid.rowAt(box.min.y), north = grid.rowAt(box.max.y); row <= north; ++row) {
        for (int column = grid.columnAt(box.min.x), east = grid.columnAt(box.max.x); column <= east;
             ++column) {
            const double t = std::clamp(
                (brush_.size_m - piece.distanceTo(grid.centre(column, row))) / fade_m, 0.0, 1.0);
            const auto cover = static_cast<float>(t * t * (3 - 2 * t));
            const std::size_t cell = grid.index(column, row);
            // A stroke covers each cell once, however often it passes.
            if (cover <= cover_[cell]) continue;
            cover_[cell] = cover;
            canvas_.values[cell] = brush_.blend == Blend::Smooth
                                       ? blended(Blend::Set, before_[cell], blurred(column, row),
                                                 cover * std::clamp(brush_.value, 0.0, 1.0))
                                       : blended(brush_.blend, before_[cell], brush_.value, cover);
        }
    }
    return box;
}

}  // namespace transect
