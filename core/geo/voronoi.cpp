#include "core/geo/voronoi.h"

#include "core/geo/region_ops.h"

namespace transect {
namespace {

// GEOS 3.11 returns its diagram's cells in no order and merges equal sites, hence half-planes.
Ring convexCell(std::span<const Point> sites, std::size_t owner, const Box& bounds) {
    Ring cell = bounds.corners();
    for (std::size_t other = 0; other < sites.size(); ++other) {
        if (sites[other] != sites[owner]) {
            cell =
                cutByLine(cell, lerp(sites[owner], sites[other], 0.5), sites[other] - sites[owner]);
        } else if (other < owner) {
            return {};
        }
    }
    return cell;
}

/// Whether no edge of `region` enters the convex cell, which is then wholly in or out.
bool isOffshore(const Ring& cell, const Region& region) {
    for (std::size_t i = 0; i < cell.size(); ++i) {
        if (!region.isClear(cell[i], cell[(i + 1) % cell.size()])) return false;
    }
    const Box box = Box::of(cell);
    for (const Polygon& part : region.parts()) {
        for (const Ring* ring : part.rings()) {
            if (box.contains(ring->front())) return false;
        }
    }
    return true;
}

}  // namespace

Ring cutByLine(const Ring& convex, Point origin, Point normal) {
    Ring kept;
    kept.reserve(convex.size() + 1);
    for (std::size_t i = 0; i < convex.size(); ++i) {
        const Point a = convex[i];
        const Point b = convex[(i + 1) % convex.size()];
        const double side_a = dot(a - origin, normal);
        const double side_b = dot(b - origin, normal);
        if (side_a <= 0) kept.push_back(a);
        if (side_a * side_b < 0) kept.push_back(lerp(a, b, side_a / (side_a - side_b)));
    }
    return kept;
}

std::vector<Region> voronoiCells(std::span<const Point> sites, const Region& region) {
    std::vector<Region> cells(sites.size());
    const Box bounds = region.bounds().grown(0.01 * region.bounds().longerSide());
    for (std::size_t i = 0; i < sites.size(); ++i) {
        const Ring cell = convexCell(sites, i, bounds);
        if (cell.size() < 3) continue;
        if (!isOffshore(cell, region)) {
            cells[i] = intersection(convexHull(cell), region);
        } else if (region.contains(cell.front())) {
            cells[i] = Region({Polygon{cell, {}}});
        }
    }
    return cells;
}

}  // namespace transect
