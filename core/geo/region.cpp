#include "core/geo/region.h"

#include <algorithm>

namespace transect {
namespace {

bool intersects(const Segment& edge, Point from, Point to) {
    const Point along = to - from;
    if (cross(along, edge.from - from) * cross(along, edge.to - from) > 0) return false;
    const Point side = edge.to - edge.from;
    if (cross(side, from - edge.from) * cross(side, to - edge.from) > 0) return false;
    // Collinear segments pass both tests above even when they are apart.
    return Box::of(std::array{from, to}).overlaps(Box::of(std::array{edge.from, edge.to}));
}

bool intersects(const Segment& edge, const Box& box) {
    if (!box.overlaps(Box::of(std::array{edge.from, edge.to}))) return false;
    const Point side = edge.to - edge.from;
    const double reach = (std::abs(side.x) * box.height() + std::abs(side.y) * box.width()) / 2;
    return std::abs(cross(side, box.centre() - edge.from)) <= reach;
}

void orient(Ring& ring, bool counter_clockwise) {
    if ((signedArea(ring) > 0) != counter_clockwise) std::reverse(ring.begin(), ring.end());
}

}  // namespace

double signedArea(const Ring& ring) {
    double twice = 0;
    for (std::size_t i = 2; i < ring.size(); ++i) {
        twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
    }
    return twice / 2;
}

double Polygon::area() const {
    double total = std::abs(signedArea(outer));
    for (const Ring& hole : holes) total -= std::abs(signedArea(hole));
    return total;
}

std::vector<const Ring*> Polygon::rings() const {
    std::vector<const Ring*> all{&outer};
    for (const Ring& hole : holes) all.push_back(&hole);
    return all;
}

/// A grid of buckets, each listing the edges that pass through it.
struct Region::Index {
    std::vector<Polygon> parts;
    std::vector<Segment> edges;
    std::vector<int> part_of_edge;
    Box bounds;
    double area = 0;
    Grid grid;
    std::vector<std::vector<int>> buckets;

    /// Calls `found(cell)` along a segment from its start, until it returns true.
    template <typename Found>
    bool anyCellAlong(Point from, Point to, Found found) const {
        const double slack = 1e-9 * grid.bounds.longerSide();
        const int step = to.y >= from.y ? 1 : -1;
        const int last_row = grid.rowAt(to.y + step * slack);
        const double height = grid.cellHeight();
        for (int row = grid.rowAt(from.y - step * slack);; row += step) {
            double x0 = from.x;
            double x1 = to.x;
            if (from.y != to.y) {
                const double south = grid.bounds.min.y + row * height;
                const auto xAt = [&](double y) {
                    return from.x +
                           (to.x - from.x) * std::clamp((y - from.y) / (to.y - from.y), 0.0, 1.0);
                };
                x0 = xAt(south - slack);
                x1 = xAt(south + height + slack);
            }
            const int last_column = grid.columnAt(std::max(x0, x1) + slack);
            for (int column = grid.columnAt(std::min(x0, x1) - slack); column <= last_column;
                 ++column) {
                if (found(grid.index(column, row))) return true;
            }
            if (row == last_row) return false;
        }
    }
};

Region::Region() : index_(std::make_shared<Index>()) {}

Region::Region(std::vector<Polygon> parts) {
    auto index = std::make_shared<Index>();
    std::erase_if(parts, [](const Polygon& part) { return !(part.area() > 0); });
    std::ranges::stable_sort(parts, std::greater(), &Polygon::area);
    for (std::size_t i = 0; i < parts.size(); ++i) {
        orient(parts[i].outer, true);
        for (Ring& hole : parts[i].holes) orient(hole, false);
        index->area += parts[i].area();
        for (const Ring* ring : parts[i].rings()) {
            for (std::size_t k = 0; k < ring->size(); ++k) {
                index->edges.push_back({(*ring)[k], (*ring)[(k + 1) % ring->size()]});
                index->part_of_edge.push_back(static_cast<int>(i));
                index->bounds.add((*ring)[k]);
            }
        }
    }
    index->parts = std::move(parts);
    if (!index->edges.empty()) {
        index->grid = Grid::withCells(index->bounds, real(index->edges.size()));
        index->buckets.resize(index->grid.size());
    }
    for (std::size_t i = 0; i < index->edges.size(); ++i) {
        index->anyCellAlong(index->edges[i].from, index->edges[i].to, [&](std::size_t cell) {
            index->buckets[cell].push_back(static_cast<int>(i));
            return false;
        });
    }
    index_ = std::move(index);
}

const std::vector<Polygon>& Region::parts() const {
    return index_->parts;
}
const std::vector<Segment>& Region::edges() const {
    return index_->edges;
}
const Box& Region::bounds() const {
    return index_->bounds;
}
double Region::area() const {
    return index_->area;
}

std::size_t Region::holeCount() const {
    std::size_t count = 0;
    for (const Polygon& part : parts()) count += part.holes.size();
    return count;
}

int Region::partAt(Point p) const {
    if (!bounds().contains(p)) return -1;
    // The first edge due east decides: the inside is to its left, so it must run northwards.
    const Grid& grid = index_->grid;
    const int row = grid.rowAt(p.y);
    double nearest_x = kInfinity;
    double nearest_slope = kInfinity;
    int part = -1;
    for (int column = grid.columnAt(p.x); column < grid.columns; ++column) {
        for (const int i : index_->buckets[grid.index(column, row)]) {
            const auto [a, b] = index_->edges[i];
            if ((a.y > p.y) == (b.y > p.y)) continue;
            const Point low = a.y < b.y ? a : b;
            const double slope = (b.x - a.x) / (b.y - a.y);
            const double x = low.x + (p.y - low.y) * slope;
            // Two edges that rise from one vertex are told apart just above it.
            if (x < p.x || x > nearest_x || (x == nearest_x && slope >= nearest_slope)) continue;
            nearest_x = x;
            nearest_slope = slope;
            part = b.y > a.y ? index_->part_of_edge[i] : -1;
        }
        if (nearest_x < grid.bounds.min.x + (column + 1) * grid.cellWidth()) break;
    }
    return part;
}

bool Region::isClear(Point from, Point to) const {
    return empty() || !index_->anyCellAlong(from, to, [&](std::size_t cell) {
        return std::ranges::any_of(index_->buckets[cell],
                                   [&](int i) { return intersects(index_->edges[i], from, to); });
    });
}

bool Region::touches(const Box& box) const {
    if (!bounds().overlaps(box)) return false;
    bool found = contains(box.centre());
    if (found) return true;
    index_->grid.forCellsIn(box, [&](std::size_t cell) {
        for (const int i : index_->buckets[cell])
            found = found || intersects(index_->edges[i], box);
    });
    return found;
}

Point Region::nearestEdgePoint(Point p) const {
    Point nearest = p;
    double best = kInfinity;
    if (empty() || !isFinite(p)) return nearest;
    for (double reach = bounds().distanceTo(p) + index_->grid.cellWidth() / 2;; reach *= 2) {
        index_->grid.forCellsIn(Box::around(p, reach), [&](std::size_t cell) {
            for (const int i : index_->buckets[cell]) {
                const Point foot = nearestOnSegment(p, index_->edges[i].from, index_->edges[i].to);
                if (distance(p, foot) >= best) continue;
                best = distance(p, foot);
                nearest = foot;
            }
        });
        if (best <= reach) return nearest;
    }
}

std::vector<Segment> Region::clip(const Segment& segment) const {
    if (empty()) return {};
    const Point along = segment.to - segment.from;
    std::vector<double> cuts{0, 1};
    index_->anyCellAlong(segment.from, segment.to, [&](std::size_t cell) {
        for (const int i : index_->buckets[cell]) {
            const Segment& edge = index_->edges[i];
            const double turn = cross(along, edge.to - edge.from);
            if (turn == 0 || !intersects(edge, segment.from, segment.to)) continue;
            cuts.push_back(
                std::clamp(cross(edge.from - segment.from, edge.to - edge.from) / turn, 0.0, 1.0));
        }
        return false;
    });
    std::ranges::sort(cuts);
    const auto at = [&](double share) { return lerp(segment.from, segment.to, share); };
    std::vector<Segment> inside;
    for (std::size_t i = 1; i < cuts.size(); ++i) {
        if (cuts[i] - cuts[i - 1] > 1e-12 && contains(at((cuts[i - 1] + cuts[i]) / 2))) {
            inside.push_back({at(cuts[i - 1]), at(cuts[i])});
        }
    }
    return inside;
}

std::vector<std::size_t> Region::cellsOf(const Grid& grid) const {
    std::vector<std::size_t> cells;
    for (int row = 0; row < grid.rows; ++row) {
        for (int column = 0; column < grid.columns; ++column) {
            if (contains(grid.centre(column, row))) cells.push_back(grid.index(column, row));
        }
    }
    return cells;
}

std::vector<Point> Region::spreadPoints(double count) const {
    constexpr double kMostCells = 4e6;
    std::vector<Point> points;
    if (empty()) return points;
    // A thin region can slip between the points, so the grid is refined until it is hit.
    for (double cells = count * bounds().width() * bounds().height() / area();
         real(points.size()) < count / 2; cells *= 2) {
        const Grid grid = Grid::withCells(bounds(), std::min(cells, kMostCells));
        points.clear();
        for (const std::size_t cell : cellsOf(grid)) points.push_back(grid.centre(cell));
        if (cells >= kMostCells) break;
    }
    return points;
}

std::vector<Point> Region::shorePoints(double spacing_m) const {
    std::vector<Point> points;
    for (const Polygon& part : parts()) {
        for (const Ring* ring : part.rings()) {
            double since_last = kInfinity;
            for (std::size_t i = 0; i < ring->size(); ++i) {
                const Segment edge{(*ring)[i], (*ring)[(i + 1) % ring->size()]};
                const int pieces = std::max(1, ceilToInt(edge.length() / spacing_m));
                const double piece_m = edge.length() / pieces;
                for (int k = 0; k < pieces; ++k) {
                    if (since_last + piece_m > spacing_m) {
                        points.push_back(lerp(edge.from, edge.to, real(k) / pieces));
                        since_last = 0;
                    }
                    since_last += piece_m;
                }
            }
        }
    }
    return points;
}

}  // namespace transect
