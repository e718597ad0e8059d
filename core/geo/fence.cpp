#include "core/geo/fence.h"

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/equals.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <queue>

#include <map>
#include <set>

#include "core/base/error.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

namespace bg = boost::geometry;

/// Segments by number, found by where they are.
class SegmentIndex {
public:
    void insert(const Segment& segment, int number) { tree_.insert(entryOf(segment, number)); }
    void remove(const Segment& segment, int number) { tree_.remove(entryOf(segment, number)); }
    std::vector<int> near(const Box& box) const {
        std::vector<Entry> found;
        tree_.query(bg::index::intersects(boundsOf(box)), std::back_inserter(found));
        std::vector<int> numbers;
        for (const Entry& entry : found) numbers.push_back(entry.second);
        return numbers;
    }

private:
    using Bounds = bg::model::box<bg::model::point<double, 2, bg::cs::cartesian>>;
    using Entry = std::pair<Bounds, int>;

    static Bounds boundsOf(const Box& box) {
        return {{box.min.x, box.min.y}, {box.max.x, box.max.y}};
    }
    static Entry entryOf(const Segment& segment, int number) {
        return {boundsOf(Box::of(std::array{segment.from, segment.to})), number};
    }

    bg::index::rtree<Entry, bg::index::quadratic<16>> tree_;
};

/// Positive where `p` is to the left.
double sideOf(const Segment& line, Point p) {
    return cross(line.to - line.from, p - line.from);
}

bool crosses(const Segment& a, const Segment& b) {
    return sideOf(a, b.from) * sideOf(a, b.to) < 0 && sideOf(b, a.from) * sideOf(b, a.to) < 0;
}

double gapBetween(const Segment& a, const Segment& b) {
    if (crosses(a, b)) return 0;
    return std::min(
        {a.distanceTo(b.from), a.distanceTo(b.to), b.distanceTo(a.from), b.distanceTo(a.to)});
}

struct Triangle {
    Point a;
    Point b;
    Point c;

    double area() const { return std::abs(cross(b - a, c - a)) / 2; }
    Box bounds() const { return Box::of(std::array{a, b, c}); }
    bool contains(Point p) const {
        const std::array sides{sideOf({a, b}, p), sideOf({b, c}, p), sideOf({c, a}, p)};
        return std::ranges::min(sides) > 0 || std::ranges::max(sides) < 0;
    }
};

/// Takes vertices out of a polygon one at a time, the least harmful first.
class Simplifier {
public:
    Simplifier(const Polygon& start, const Region& water, const Path& route, double margin_m)
        : water_(water), route_(route), margin_m_(margin_m) {
        for (const Ring* ring : start.rings()) addRing(*ring, ring != &start.outer);
        for (int leg = 0; leg + 1 < std::ssize(route); ++leg)
            legs_.insert({route[leg], route[leg + 1]}, leg);
        for (const Polygon& part : water.parts()) {
            for (const Ring& hole : part.holes) islands_.push_back(hole.front());
        }
    }

    /// Returns whether it got there.
    bool reduceTo(int most_vertices) {
        for (const bool may_take_land : {false, true}) {
            // A step that another ring was in the way of may be open in the next round.
            for (int before = count_ + 1; count_ > most_vertices && count_ < before;) {
                before = count_;
                takeSteps(most_vertices, may_take_land);
            }
        }
        return count_ <= most_vertices;
    }

    Polygon polygon() const {
        std::map<int, Ring> rings;
        for (int first = 0; first < std::ssize(corners_); ++first) {
            if (!corners_[first].alive || rings.contains(corners_[first].ring)) continue;
            for (const int corner : ringFrom(first))
                rings[corners_[first].ring].push_back(corners_[corner].at);
        }
        Polygon result{rings.at(kOuter), {}};
        for (const auto& [number, ring] : rings) {
            if (number != kOuter) result.holes.push_back(ring);
        }
        return result;
    }

private:
    static constexpr int kOuter = 0;

    /// The inside is to the left of the edge that leaves it.
    struct Corner {
        Point at;
        int previous = 0;
        int next = 0;
        int ring = 0;
        bool alive = true;
        /// Counts the changes near it, each of which outdates the steps that were queued for it.
        int version = 0;
    };
    /// Cut drops a corner. Extend joins it with the next, where their other edges would meet.
    enum class Kind { Cut, Extend };
    struct Step {
        double land_m2 = 0;
        double area_m2 = 0;
        int corner = 0;
        int version = 0;
        Kind kind = Kind::Cut;
        /// What changes sides, and whether it leaves the fence or joins it.
        Triangle triangle;
        bool shrinks = false;

        bool operator<(const Step& other) const {
            return std::pair(land_m2, area_m2) > std::pair(other.land_m2, other.area_m2);
        }
    };

    Segment edgeFrom(int corner) const {
        return {corners_[corner].at, corners_[corners_[corner].next].at};
    }

    std::vector<int> ringFrom(int first) const {
        std::vector<int> ring{first};
        while (corners_[ring.back()].next != first) ring.push_back(corners_[ring.back()].next);
        return ring;
    }

    void addRing(Ring ring, bool is_hole) {
        if ((signedArea(ring) < 0) != is_hole) std::ranges::reverse(ring);
        const int first = static_cast<int>(corners_.size());
        const int size = static_cast<int>(ring.size());
        const int number = static_cast<int>(sizes_.size());
        for (int i = 0; i < size; ++i)
            corners_.push_back(
                {ring[i], first + (i + size - 1) % size, first + (i + 1) % size, number});
        for (int i = 0; i < size; ++i) edges_.insert(edgeFrom(first + i), first + i);
        sizes_.push_back(size);
        count_ += size;
    }

    void takeSteps(int most_vertices, bool may_take_land) {
        steps_ = {};
        for (int corner = 0; corner < std::ssize(corners_); ++corner) offerSteps(corner);
        while (count_ > most_vertices && !steps_.empty()) {
            const Step step = steps_.top();
            steps_.pop();
            if (step.land_m2 > 0 && !may_take_land) return;
            const Corner& corner = corners_[step.corner];
            if (corner.alive && corner.version == step.version) tryStep(step);
        }
    }

    void offerSteps(int number) {
        Corner& corner = corners_[number];
        if (!corner.alive) return;
        ++corner.version;
        const Point before = corners_[corner.previous].at;
        const Corner& next = corners_[corner.next];
        const bool is_last = sizes_[corner.ring] == 3;
        if (is_last && corner.ring == kOuter) return;
        offer({.corner = number,
               .triangle = {before, corner.at, next.at},
               .shrinks = sideOf({before, corner.at}, next.at) >= 0});
        const Point onward = corner.at - before;
        const Point backward = next.at - corners_[next.next].at;
        const double ahead = cross(next.at - corner.at, backward) / cross(onward, backward);
        const double behind = cross(next.at - corner.at, onward) / cross(onward, backward);
        if (is_last || !(ahead > 0 && behind > 0 && std::isfinite(ahead + behind))) return;
        const Point meeting = corner.at + ahead * onward;
        offer({.corner = number,
               .kind = Kind::Extend,
               .triangle = {corner.at, meeting, next.at},
               .shrinks = sideOf(edgeFrom(number), meeting) > 0});
    }

    void offer(Step step) {
        step.version = corners_[step.corner].version;
        step.area_m2 = step.triangle.area();
        if (!step.shrinks) step.land_m2 = landIn(step);
        steps_.push(step);
    }

    static std::vector<Segment> newEdges(const Step& step) {
        const auto& [a, b, c] = step.triangle;
        if (step.kind == Kind::Cut) return {{a, c}};
        return {{a, b}, {b, c}};
    }

    /// An estimate, which is zero only if there is none.
    double landIn(const Step& step) const {
        constexpr int kStrips = 8;
        constexpr double kSpeckM2 = 1e-3;
        const Triangle& triangle = step.triangle;
        const auto isClear = [&](const Segment& edge) {
            return water_.contains(edge.from) && water_.isClear(edge.from, edge.to);
        };
        const auto isTakenIn = [&](Point island) { return triangle.contains(island); };
        if (std::ranges::all_of(newEdges(step), isClear) &&
            std::ranges::none_of(islands_, isTakenIn))
            return 0;
        double whole_m = 0;
        double wet_m = 0;
        for (int strip = 0; strip < kStrips; ++strip) {
            const double share = (strip + 0.5) / kStrips;
            const Segment line{lerp(triangle.b, triangle.a, share),
                               lerp(triangle.b, triangle.c, share)};
            whole_m += line.length();
            for (const Segment& wet : water_.clip(line)) wet_m += wet.length();
        }
        return kSpeckM2 + (whole_m > 0 ? step.area_m2 * std::max(0.0, 1 - wet_m / whole_m) : 0);
    }

    bool sparesRoute(const Step& step) const {
        for (const int leg : legs_.near(step.triangle.bounds().grown(margin_m_))) {
            if (step.triangle.contains(route_[leg])) return false;
            for (const Segment& edge : newEdges(step)) {
                if (gapBetween(edge, {route_[leg], route_[leg + 1]}) <= margin_m_) return false;
            }
        }
        return true;
    }

    /// A corner of each hole that the step would leave outside. Nothing if rings would cross.
    std::optional<std::map<int, int>> holesLeftOut(const Step& step) const {
        const Corner& own = corners_[step.corner];
        const std::set<int> touching{own.previous, step.corner, own.next};
        std::map<int, int> holes;
        for (const int other : edges_.near(step.triangle.bounds())) {
            const Corner& corner = corners_[other];
            const bool is_changed = other == own.previous || other == step.corner ||
                                    (step.kind == Kind::Extend && other == own.next);
            if (is_changed) continue;
            for (const Segment& edge : newEdges(step)) {
                if (crosses(edge, edgeFrom(other))) return {};
            }
            if (touching.contains(other) || !step.triangle.contains(corner.at)) continue;
            if (!step.shrinks || corner.ring == kOuter || corner.ring == own.ring) return {};
            holes[corner.ring] = other;
        }
        return holes;
    }

    void tryStep(const Step& step) {
        if (sizes_[corners_[step.corner].ring] == 3) return dropRing(step.corner);
        if (step.shrinks && !sparesRoute(step)) return;
        const std::optional<std::map<int, int>> holes = holesLeftOut(step);
        if (!holes) return;
        for (const auto& hole : *holes) dropRing(hole.second);

        Corner& corner = corners_[step.corner];
        const int previous = corner.previous;
        const int next = corner.next;
        for (const int changed : {previous, step.corner, next})
            edges_.remove(edgeFrom(changed), changed);
        corner.alive = false;
        corners_[previous].next = next;
        corners_[next].previous = previous;
        if (step.kind == Kind::Extend) corners_[next].at = step.triangle.b;
        for (const int changed : {previous, next}) edges_.insert(edgeFrom(changed), changed);
        --sizes_[corner.ring];
        --count_;
        const int earlier = corners_[previous].previous;
        for (const int near : {earlier, previous, next, corners_[next].next}) offerSteps(near);
    }

    void dropRing(int first) {
        for (const int corner : ringFrom(first)) {
            edges_.remove(edgeFrom(corner), corner);
            corners_[corner].alive = false;
            --count_;
        }
    }

    const Region& water_;
    const Path& route_;
    double margin_m_;
    Path islands_;
    std::vector<Corner> corners_;
    /// Of each ring.
    std::vector<int> sizes_;
    int count_ = 0;
    SegmentIndex edges_;
    SegmentIndex legs_;
    std::priority_queue<Step> steps_;
};

const Polygon& partAround(const Region& region, Point place) {
    const int part = region.partAt(place);
    if (part < 0) fail("the route is outside the area, so no fence can be drawn around it");
    return region.parts()[part];
}

/// Simplifies the part of `start` that the route is in.
Fence fenceFrom(Region start, const Region& area, const Path& route, double clearance_m,
                int most_vertices) {
    constexpr double kMarginShare = 0.75;
    // Stepping back from the shore first takes out its finest detail cheaply, and stays in the
    // water. Twice this is still well clear of the margin.
    const double step_back_m = clearance_m / 16;
    if (step_back_m > 0) start = simplified(shrunk(start, step_back_m), 0.9 * step_back_m);
    Simplifier simplifier(partAround(start, route.front()), area, route,
                          kMarginShare * clearance_m);
    if (!simplifier.reduceTo(most_vertices))
        fail("no fence of {} points can be drawn around the route", most_vertices);
    const Polygon outline = simplifier.polygon();
    return {outline, difference(mend({outline}).region, area).area()};
}

}  // namespace

Fence fenceAround(const Region& area, const Path& route, double clearance_m, int most_vertices) {
    // ArduPilot counts a polygon's vertices in one byte.
    constexpr int kMostEver = 255;
    if (most_vertices < 4 || most_vertices > kMostEver)
        fail("a fence can have from 4 to {} points, not {}", kMostEver, most_vertices);
    const Region water({partAround(area, route.front())});
    if (std::ssize(water.edges()) <= most_vertices) return {water.parts().front()};
    const Fence wide = fenceFrom(water, area, route, clearance_m, most_vertices);
    const Region hull = convexHull(route);
    if (wide.land_m2 < Fence::kRoundingM2 || hull.empty()) return wide;
    // Islands can trap vertices in water far from the route, so it is tried without that water.
    constexpr double kSeaRoomM = 25;
    const Region nearby = intersection(water, shrunk(hull, -(clearance_m + kSeaRoomM)));
    const Fence narrow = fenceFrom(nearby, area, route, clearance_m, most_vertices);
    return narrow.land_m2 < wide.land_m2 ? narrow : wide;
}

}  // namespace transect
