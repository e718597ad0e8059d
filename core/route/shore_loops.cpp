#include "core/route/shore_loops.h"

#include "core/geo/region_ops.h"
#include "core/route/steering.h"

namespace transect {
namespace {

std::vector<Ring> ringsOf(const Region& region) {
    std::vector<Ring> rings;
    for (const Polygon& part : region.parts()) {
        for (const Ring* ring : part.rings()) rings.push_back(*ring);
    }
    return rings;
}

/// The ring as a closed path from its point that is nearest to `from`.
Path enteredFrom(Ring ring, Point from) {
    const auto entryOf = [&](std::size_t i) {
        return nearestOnSegment(from, ring[i], ring[(i + 1) % ring.size()]);
    };
    std::size_t nearest = 0;
    for (std::size_t i = 1; i < ring.size(); ++i) {
        if (distance(from, entryOf(i)) < distance(from, entryOf(nearest))) nearest = i;
    }
    const Point entry = entryOf(nearest);
    std::rotate(ring.begin(), ring.begin() + nearest + 1, ring.end());
    ring.insert(ring.begin(), entry);
    ring.push_back(entry);
    return ring;
}

/// Always on to the nearest that is left.
std::vector<Path> inDrivingOrder(std::vector<Ring> rings, Point from) {
    std::vector<Path> loops;
    while (!rings.empty()) {
        const auto nearest = std::ranges::min_element(rings, {}, [&](const Ring& ring) {
            return distance(from, enteredFrom(ring, from).front());
        });
        loops.push_back(enteredFrom(*nearest, from));
        from = loops.back().front();
        rings.erase(nearest);
    }
    return loops;
}

std::vector<Ring> ringsInside(const Region& water, double unit_m) {
    // In units: the first loop's distance from the shore, the gap to the next, and how the gaps
    // grow.
    constexpr double kFirstOffset = 0.4;
    constexpr double kFirstGap = 0.7;
    constexpr double kGrowth = 1.25;
    const double tolerance_m = unit_m / 20;
    std::vector<Ring> rings;
    Region inner = shrunk(simplified(water, tolerance_m), kFirstOffset * unit_m);
    for (double gap_m = kFirstGap * unit_m; !inner.empty(); gap_m *= kGrowth) {
        inner = simplified(inner, tolerance_m);
        std::ranges::copy(ringsOf(inner), std::back_inserter(rings));
        inner = shrunk(inner, gap_m);
    }
    return rings;
}

double lengthOf(const std::vector<Ring>& rings) {
    double length_m = 0;
    for (const Ring& ring : rings)
        length_m += pathLength(ring) + distance(ring.back(), ring.front());
    return length_m;
}

}  // namespace

std::vector<Path> shorePass(const Router& router, Point start, double tolerance_m) {
    const int part = router.navigable().partAt(start);
    const Region water({router.navigable().parts().at(part)});
    const Region inner = simplified(shrunk(water, 1.05 * tolerance_m), tolerance_m);
    std::vector<Path> loops = inDrivingOrder(ringsOf(inner), start);
    for (Path& loop : loops) {
        for (Point& p : loop) p = router.snap(p, part);
    }
    return loops;
}

Path shoreLoops(const Router& router, const Region& water, Point start, double length_m) {
    const double even_m = water.area() / length_m;
    double too_fine_m = even_m / 4;
    double fitting_m = 4 * even_m;
    for (int round = 0; round < 7; ++round) {
        const double unit_m = std::sqrt(too_fine_m * fitting_m);
        (lengthOf(ringsInside(water, unit_m)) > length_m ? too_fine_m : fitting_m) = unit_m;
    }
    Path corners{start};
    for (const Path& loop : inDrivingOrder(ringsInside(water, fitting_m), start))
        corners.insert(corners.end(), loop.begin(), loop.end());
    return pathOf(legsThrough(router, start, goalsAlong(corners)));
}

}  // namespace transect
