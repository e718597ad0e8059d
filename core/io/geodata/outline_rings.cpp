#include "core/io/geodata/outline_rings.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <optional>

#include "core/geo/region_ops.h"

namespace transect {
namespace {

/// A dam or a river's mouth is often left out of a tracing. A wider gap is half a shore.
constexpr double kWidestGapShare = 0.25;
/// Of the size of two paths together: how far the pen may move from one to the next.
constexpr double kWidestJointShare = 0.05;
/// Joining compares every pair. More paths than this are a map's roads and streams, not a shore.
constexpr std::size_t kMostJoined = 3000;

/// Two tracings of one shore differ by less than this share of its area and of its size.
constexpr double kTwinShare = 0.05;
/// An island close to the shore may be drawn a little across it.
constexpr double kLeastInsideShare = 0.9;

/// Adds the path that begins or ends nearest to the end of `chain`, if it is a joint away, and
/// nearer than the chain's own start.
bool extend(Path& chain, Box& bounds, std::vector<Path>& others, std::vector<Segment>& bridges) {
    const auto gapTo = [&](const Path& other) {
        return std::fmin(distance(chain.back(), other.front()),
                         distance(chain.back(), other.back()));
    };
    const auto nearest = std::ranges::min_element(others, {}, gapTo);
    if (nearest == others.end()) return false;
    Box together = bounds;
    for (const Point p : *nearest) together.add(p);
    const double gap = gapTo(*nearest);
    if (gap >= distance(chain.back(), chain.front())) return false;
    if (gap > kWidestJointShare * together.diagonal()) return false;
    // An island's own ends are nearer to each other than to the shore beside it.
    if (gap > distance(nearest->front(), nearest->back())) return false;
    if (distance(chain.back(), nearest->front()) > gap) std::ranges::reverse(*nearest);
    if (gap > 0) bridges.push_back({chain.back(), nearest->front()});
    chain.insert(chain.end(), nearest->begin() + (gap > 0 ? 0 : 1), nearest->end());
    bounds = together;
    others.erase(nearest);
    return true;
}

/// A tracing may run a little past its start, but a boat's track crosses itself again and again.
bool goesOnceRound(const Ring& ring) {
    const double area = mend({{ring, {}}}).region.area();
    return area > 0 && std::abs(std::abs(signedArea(ring)) - area) < kTwinShare * area;
}

/// A polygon's outer ring or one of its holes, and its place among all the others.
struct NestedRing {
    const Ring* ring = nullptr;
    Box bounds;
    double area = 0;
    /// Of a hole, its polygon's outer ring.
    NestedRing* owner = nullptr;
    /// The smallest ring that it lies in.
    NestedRing* around = nullptr;
    /// Itself, or the ring of which it is a second tracing.
    NestedRing* original = nullptr;
    bool is_water = true;
    /// Of water, the rings of its islands.
    std::vector<Ring> holes;

    bool isTwinOf(const NestedRing& other) const {
        const double shift = std::fmax(distance(bounds.min, other.bounds.min),
                                       distance(bounds.max, other.bounds.max));
        return shift < kTwinShare * other.bounds.diagonal() &&
               std::abs(area - other.area) < kTwinShare * other.area;
    }
    /// What lies around others sorts first. So does a hole, before a polygon that fills it.
    double size() const {
        if (!owner) return area;
        return std::fmin((1 + kTwinShare) * area, std::nextafter(owner->area, 0));
    }
};

/// Each ring comes after those that it may lie in.
void findSurroundings(const std::vector<NestedRing*>& largest_first) {
    const auto middleOf = [&](std::size_t i) { return largest_first[i]->bounds.centre().x; };
    std::vector<std::size_t> west_to_east(largest_first.size());
    std::iota(west_to_east.begin(), west_to_east.end(), 0);
    std::ranges::sort(west_to_east, {}, middleOf);
    for (std::size_t i = 0; i < largest_first.size(); ++i) {
        NestedRing& outer = *largest_first[i];
        std::optional<Region> inside;
        const auto holds = [&](const Ring& ring) {
            if (!inside) inside = Region({{*outer.ring, {}}});
            const auto count =
                std::ranges::count_if(ring, [&](Point p) { return inside->contains(p); });
            return real(count) >= kLeastInsideShare * real(ring.size());
        };
        auto next = std::ranges::lower_bound(west_to_east, outer.bounds.min.x, {}, middleOf);
        for (; next != west_to_east.end() && middleOf(*next) <= outer.bounds.max.x; ++next) {
            NestedRing& inner = *largest_first[*next];
            if (*next <= i || !outer.bounds.contains(inner.bounds.centre())) continue;
            const bool is_twin = &outer != inner.owner && inner.isTwinOf(outer);
            if (is_twin || (!inner.owner && holds(*inner.ring))) inner.around = &outer;
        }
    }
}

}  // namespace

bool mayBeClosed(double gap, const Box& bounds) {
    return gap <= kWidestGapShare * bounds.diagonal();
}

ClosedPaths closePaths(std::vector<Path> paths) {
    ClosedPaths closed;
    const bool are_joined = paths.size() <= kMostJoined;
    while (!paths.empty()) {
        Path chain = std::move(paths.back());
        paths.pop_back();
        Box bounds = Box::of(chain);
        std::vector<Segment> bridges;
        for (int end = 0; end < 2 && are_joined; ++end) {
            while (extend(chain, bounds, paths, bridges)) {
            }
            std::ranges::reverse(chain);
        }
        const Segment gap{chain.back(), chain.front()};
        if (!mayBeClosed(gap.length(), bounds) || !goesOnceRound(chain)) {
            closed.open.push_back(std::move(chain));
            continue;
        }
        if (gap.length() > 0) {
            bridges.push_back(gap);
        } else {
            chain.pop_back();
        }
        closed.rings.push_back(std::move(chain));
        closed.bridges.insert(closed.bridges.end(), bridges.begin(), bridges.end());
    }
    return closed;
}

Islands findIslands(const std::vector<Polygon>& polygons) {
    if (polygons.size() < 2) return {polygons};
    std::deque<NestedRing> rings;
    std::vector<NestedRing*> largest_first;
    const auto add = [&](const Ring& ring, NestedRing* owner) {
        rings.push_back({&ring, Box::of(ring), std::abs(signedArea(ring)), owner});
        rings.back().original = &rings.back();
        largest_first.push_back(&rings.back());
        return &rings.back();
    };
    for (const Polygon& polygon : polygons) {
        if (polygon.outer.size() < 3) continue;
        NestedRing* outer = add(polygon.outer, nullptr);
        for (const Ring& hole : polygon.holes) {
            if (hole.size() >= 3) add(hole, outer);
        }
    }
    std::ranges::stable_sort(largest_first, std::greater(), &NestedRing::size);
    findSurroundings(largest_first);

    Islands islands;
    for (NestedRing* ring : largest_first) {
        const bool is_twin = ring->around && ring->isTwinOf(*ring->around);
        const NestedRing* around = ring->owner && !is_twin ? ring->owner : ring->around;
        if (!around) continue;
        if (is_twin) ring->original = around->original;
        ring->is_water = is_twin == around->is_water;
        if (ring->is_water) continue;
        if (!is_twin) around->original->holes.push_back(*ring->ring);
        if (!ring->owner) islands.places.push_back(ring->bounds.centre());
    }
    if (islands.places.empty()) return {polygons};
    for (NestedRing& ring : rings) {
        if (ring.is_water && ring.original == &ring)
            islands.water.push_back({*ring.ring, std::move(ring.holes)});
    }
    return islands;
}

}  // namespace transect
