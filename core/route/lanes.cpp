#include "core/route/lanes.h"

#include <numeric>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geo/dubins.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/route/leg_costs.h"
#include "core/route/polyline.h"
#include "core/route/shore_loops.h"
#include "core/route/steering.h"
#include "core/route/sweep.h"

namespace transect {
namespace {

constexpr int kMostLanes = 5000;

Region partOf(const Router& router, int part) {
    return Region({router.navigable().parts().at(part)});
}

/// The bounds of a region in a frame whose x axis runs along the lanes.
Box laneFrameBounds(const Region& region, double angle) {
    Box box;
    for (const Segment& edge : region.edges()) box.add(rotated(edge.from, -angle));
    return box;
}

void addCoves(const Router& router, int part, const Region& region, double spacing_m,
              std::vector<Segment>& lanes) {
    const double step = spacing_m / 8;
    std::vector<Point> covered;
    for (const Segment& lane : lanes) {
        const int pieces = std::max(1, ceilToInt(lane.length() / (2 * step)));
        for (int i = 0; i <= pieces; ++i)
            covered.push_back(lerp(lane.from, lane.to, real(i) / pieces));
    }
    const PointIndex index(std::move(covered));
    // Within half a spacing of any point lies a lane or a shore, so the shore is where gaps show.
    const double reach = spacing_m / std::numbers::sqrt2 + 2 * router.turnRadiusM();
    std::vector<Point> visits;
    for (const Point shore : region.shorePoints(step)) {
        if (index.distanceToNearest(shore) <= reach ||
            std::ranges::any_of(visits,
                                [&](Point visit) { return distance(visit, shore) <= reach; })) {
            continue;
        }
        visits.push_back(router.snap(shore, part));
        lanes.push_back({visits.back(), visits.back()});
    }
}

/// A path measured along its length.
class Ruler {
public:
    explicit Ruler(const Path& path) : path_(path), marks_(path.size(), 0) {
        for (std::size_t i = 1; i < path.size(); ++i)
            marks_[i] = marks_[i - 1] + distance(path[i - 1], path[i]);
    }

    double length() const { return marks_.back(); }

    Point at(double along) const {
        const auto after =
            static_cast<std::size_t>(std::ranges::upper_bound(marks_, along) - marks_.begin());
        if (after >= path_.size()) return path_.back();
        return lerp(path_[after - 1], path_[after],
                    (along - marks_[after - 1]) / (marks_[after] - marks_[after - 1]));
    }

    Path stretch(double from, double to) const {
        Path points{at(from)};
        for (std::size_t i = 0; i < path_.size(); ++i) {
            if (marks_[i] > from && marks_[i] < to) points.push_back(path_[i]);
        }
        points.push_back(at(to));
        return points;
    }

private:
    const Path& path_;
    std::vector<double> marks_;
};

/// The cuts only draw near to their targets, so those keep a little within the ranges.
std::vector<Ability> withSlack(std::span<const Ability> abilities) {
    constexpr double kUsableShare = 0.99;
    std::vector<Ability> usable(abilities.begin(), abilities.end());
    for (Ability& ability : usable) ability.range_m *= kUsableShare;
    return usable;
}

double tripM(const Router& router, Point start, const Path& path) {
    if (path.empty()) return 0;
    const Route legs = legsThrough(router, start, goalsAlong(path));
    const Path driven = pathOf(steered(router, {start}, legs, Ending::AbleToGoOn));
    return driven.empty() ? 0 : distance(start, driven.front()) + pathLength(driven);
}

/// The lane's end, drawn back until a full turn fits to one side of it. Nothing if none fits
/// anywhere.
std::optional<Point> endWithRoom(const Router& router, const Segment& lane) {
    const double radius_m = router.turnRadiusM();
    if (radius_m == 0 || lane.length() == 0) return lane.to;
    const Region& room = router.turningRoom();
    const Point along = (lane.to - lane.from) / lane.length();
    const double step_m = std::max(radius_m / 10, lane.length() / 1000);
    for (int step = 0; step * step_m < lane.length(); ++step) {
        const Point end = lane.to - step * step_m * along;
        for (const double side : {radius_m, -radius_m}) {
            const Point centre = end + side * rotated(along, kPi / 2);
            if (room.contains(centre) && distance(centre, room.nearestEdgePoint(centre)) > radius_m)
                return end;
        }
    }
    return std::nullopt;
}

int countOfLanes(const Region& region, const LanePattern& pattern) {
    const int count =
        std::max(1, ceilToInt(widthAcross(region, pattern) / pattern.spacing_m - 1e-6));
    if (count > kMostLanes) {
        fail("lanes {} apart would be {} lanes, past the limit of {}; use a wider spacing",
             formatDistance(pattern.spacing_m), formatNumber(count), formatNumber(kMostLanes));
    }
    return count;
}

/// The straight lines on which the lanes lie.
std::vector<Segment> wholeLines(const Region& region, const LanePattern& pattern) {
    const int count = countOfLanes(region, pattern);
    if (pattern.river)
        return pattern.runs_along ? std::vector<Segment>() : pattern.river->lanesAcross(count);
    const Box box = laneFrameBounds(region, pattern.angle);
    std::vector<Segment> lines;
    for (int i = 0; i < count; ++i) {
        const double y = box.centre().y + (i - (count - 1) / 2.0) * pattern.spacing_m;
        lines.push_back({rotated({box.min.x - 1, y}, pattern.angle),
                         rotated({box.max.x + 1, y}, pattern.angle)});
    }
    return lines;
}

/// A river's lanes from end to end, from the corner that is nearest to `start`. Where an island is
/// in the way, they follow its shore.
Path lanesAlongRiver(const Router& router, Point start, const LanePattern& pattern) {
    constexpr double kToleranceInSpacings = 0.03;
    const int part = router.navigable().partAt(start);
    const Region water = partOf(router, part);
    std::vector<Path> lanes = pattern.river->lanesAlong(countOfLanes(water, pattern));
    const auto wayTo = [&](Point p) { return router.distance(start, router.snap(p, part)); };
    const Path& middle = lanes[lanes.size() / 2];
    bool runs_back = wayTo(middle.back()) < wayTo(middle.front());
    const auto entryOf = [&](const Path& lane) { return runs_back ? lane.back() : lane.front(); };
    if (wayTo(entryOf(lanes.back())) < wayTo(entryOf(lanes.front()))) std::ranges::reverse(lanes);
    Path sweep;
    for (Path& lane : lanes) {
        if (std::exchange(runs_back, !runs_back)) std::ranges::reverse(lane);
        for (Point& p : lane) p = router.snap(p, part);
        const Path way = pathOf(legsThrough(router, lane.front(), goalsAlong(lane)));
        std::ranges::copy(straightened(way, kToleranceInSpacings * pattern.spacing_m, water),
                          std::back_inserter(sweep));
    }
    sweep.erase(std::unique(sweep.begin(), sweep.end()), sweep.end());
    return pathOf(legsThrough(router, sweep.front(), goalsAlong(sweep)));
}

std::vector<Segment> parallelLines(const Router& router, int part, const LanePattern& pattern) {
    const Region region = partOf(router, part);
    const double least_inset = 1e-6 * laneFrameBounds(region, pattern.angle).longerSide();
    std::vector<Segment> lanes;
    for (const Segment& line : wholeLines(region, pattern)) {
        for (const Segment& whole : region.clip(line)) {
            const double share =
                std::min(0.5, std::max(pattern.inset_m, least_inset) / whole.length());
            const Segment lane{router.snap(lerp(whole.from, whole.to, share), part),
                               router.snap(lerp(whole.to, whole.from, share), part)};
            const std::optional<Point> to = endWithRoom(router, lane);
            const std::optional<Point> from =
                to ? endWithRoom(router, {*to, lane.from}) : std::nullopt;
            if (from && to) lanes.push_back({*from, *to});
        }
    }
    return lanes;
}

LanePattern crossLinesOf(const LanePattern& pattern) {
    return {.spacing_m = pattern.cross_spacing_m.value(),
            .angle = pattern.angle + kPi / 2,
            .inset_m = pattern.inset_m,
            .river = pattern.river,
            .runs_along = !pattern.runs_along};
}

}  // namespace

double widthAcross(const Region& region, double angle) {
    return laneFrameBounds(region, angle).height();
}

double widthAcross(const Region& region, const LanePattern& pattern) {
    if (!pattern.river) return widthAcross(region, pattern.angle);
    return pattern.runs_along ? pattern.river->widthM() : pattern.river->lengthM();
}

double laneAngle(const Region& region, std::optional<double> bearing_deg) {
    if (bearing_deg) return radians(90 - *bearing_deg);
    std::vector<double> angles{0, kPi / 2};
    Path vertices;
    for (const Segment& edge : region.edges()) vertices.push_back(edge.from);
    const Region hull = convexHull(vertices);
    for (const Segment& edge : hull.edges()) angles.push_back(angleOf(edge.to - edge.from));
    // Each lane end is a turn, and their number follows the outline's extent across the lanes.
    const auto turns = [&](double angle) {
        const Point along = direction(angle);
        double across = 0;
        for (const Segment& edge : region.edges())
            across += std::abs(cross(along, edge.to - edge.from));
        return across;
    };
    double best = 0;
    double fewest = kInfinity;
    for (const double angle : angles) {
        const double count = turns(angle);
        if (count < 0.999 * fewest) {
            best = angle;
            fewest = count;
        }
    }
    return best;
}

std::vector<Segment> laneSegments(const Router& router, int part, const LanePattern& pattern) {
    std::vector<Segment> lanes = parallelLines(router, part, pattern);
    if (pattern.cross_spacing_m)
        std::ranges::copy(parallelLines(router, part, crossLinesOf(pattern)),
                          std::back_inserter(lanes));
    // A river's sections reach into its coves.
    if (!pattern.river && (!pattern.shore_pass || lanes.empty()))
        addCoves(router, part, partOf(router, part), pattern.spacing_m, lanes);
    return lanes;
}

std::vector<Segment> shoreSegments(const Router& router, Point start, const LanePattern& pattern) {
    constexpr double kToleranceInSpacings = 0.03;
    std::vector<Segment> segments;
    std::vector<Path> lines;
    if (pattern.shore_pass)
        lines = shorePass(router, start, kToleranceInSpacings * pattern.spacing_m);
    if (pattern.river && pattern.runs_along)
        lines.push_back(lanesAlongRiver(router, start, pattern));
    if (pattern.river && !pattern.runs_along && pattern.cross_spacing_m)
        lines.push_back(lanesAlongRiver(router, start, crossLinesOf(pattern)));
    for (const Path& line : lines) {
        for (std::size_t i = 1; i < line.size(); ++i) {
            if (line[i - 1] != line[i]) segments.push_back({line[i - 1], line[i]});
        }
    }
    return segments;
}

std::vector<Segment> orderLanes(const Router& router, const std::vector<Segment>& lanes,
                                Point start, bool closed) {
    std::vector<Point> ends{start};
    TourOptions options;
    for (const Segment& lane : lanes) {
        options.fixed_legs.emplace_back(static_cast<int>(ends.size()),
                                        static_cast<int>(ends.size()) + 1);
        ends.insert(ends.end(), {lane.from, lane.to});
    }
    const LegCosts costs(router, ends);
    options.cost = [&](int a, int b) {
        if (router.turnRadiusM() == 0 || a == 0 || b == 0) return costs(a, b);
        const auto outwardsAt = [&](int end) {
            return angleOf(ends[end] - ends[end % 2 == 0 ? end - 1 : end + 1]);
        };
        // In one order, so that rounding cannot make the cost depend on the direction.
        const auto [first, second] = std::minmax(a, b);
        const Stance leaving{ends[first], outwardsAt(first)};
        const Stance entering{ends[second], outwardsAt(second) + kPi};
        return std::max(costs(a, b),
                        dubinsPaths(leaving, entering, router.turnRadiusM()).front().lengthM());
    };
    options.open = !closed;
    options.effort = std::min(20.0, 4000 / real(ends.size()));
    const std::vector<int> order = shortTour(ends, options);
    std::vector<Segment> ordered;
    for (std::size_t i = 1; i < order.size(); i += 2)
        ordered.push_back({ends[order[i]], ends[order[i + 1]]});
    return ordered;
}

std::vector<Path> shareSweep(const Router& router, const Path& sweep, std::span<const Point> starts,
                             std::span<const Ability> abilities) {
    const Ruler ruler(sweep);
    const int part = router.navigable().partAt(starts.front());
    const std::size_t robots = starts.size();
    const auto wayTo = [&](std::size_t robot, double along) {
        return router.distance(starts[robot], router.snap(ruler.at(along), part));
    };

    const auto sharesOf = [&](double total_m) {
        if (abilities.empty()) return std::vector(robots, total_m / real(robots));
        return fairSharesM(withSlack(abilities), total_m);
    };

    // Each stretch goes to the nearest robot that is still free.
    const std::vector<double> first_shares_m = sharesOf(ruler.length());
    std::vector<double> cuts(robots + 1, 0);
    std::vector<std::size_t> owner(robots);
    std::iota(owner.begin(), owner.end(), std::size_t{0});
    for (std::size_t i = 0; i < robots; ++i) {
        const Point head = ruler.at(cuts[i]);
        std::iter_swap(
            owner.begin() + i,
            std::min_element(owner.begin() + i, owner.end(), [&](std::size_t a, std::size_t b) {
                return distance(starts[a], head) < distance(starts[b], head);
            }));
        cuts[i + 1] = abilities.empty() ? ruler.length() * real(i + 1) / real(robots)
                                        : cuts[i] + first_shares_m[owner[i]];
    }

    // The cuts move until the trips are fair, and the best set seen is kept.
    std::vector<double> best_cuts = cuts;
    double best = kInfinity;
    for (int round = 0; round < (robots > 1 ? 16 : 0); ++round) {
        std::vector<double> ways(robots);
        double longest = 0;
        for (std::size_t i = 0; i < robots; ++i) {
            const double there = wayTo(owner[i], cuts[i]);
            const double back = wayTo(owner[i], cuts[i + 1]);
            ways[i] = std::min(there, back);
            const double trip_m = ways[i] + cuts[i + 1] - cuts[i];
            const Ability ability = abilities.empty() ? Ability() : abilities[owner[i]];
            longest = std::max(longest, ability.strainOf(trip_m));
        }
        if (longest < best) {
            best = longest;
            best_cuts = cuts;
        }
        const std::vector<double> fair_m =
            sharesOf(ruler.length() + std::accumulate(ways.begin(), ways.end(), 0.0));
        double target = 0;
        for (std::size_t i = 1; i < robots; ++i) {
            const double stretch_m = std::max(0.0, fair_m[owner[i - 1]] - ways[i - 1]);
            target = std::min(ruler.length(), target + stretch_m);
            cuts[i] = (cuts[i] + target) / 2;
        }
    }

    std::vector<Path> paths(robots);
    for (std::size_t i = 0; i < robots; ++i) {
        Path& path = paths[owner[i]];
        path = ruler.stretch(best_cuts[i], best_cuts[i + 1]);
        path.front() = router.snap(path.front(), part);
        path.back() = router.snap(path.back(), part);
        if (wayTo(owner[i], best_cuts[i + 1]) < wayTo(owner[i], best_cuts[i]))
            std::reverse(path.begin(), path.end());
    }
    return paths;
}

std::vector<Path> lawnmowerPaths(const Router& router, std::span<const Point> starts,
                                 const LanePattern& pattern, std::span<const Ability> abilities) {
    const int part = router.navigable().partAt(starts.front());
    return sweepPaths(router, starts, shoreSegments(router, starts.front(), pattern),
                      laneSegments(router, part, pattern), abilities);
}

bool areInRange(const Router& router, std::span<const Point> starts, std::span<const Path> paths,
                std::span<const Ability> abilities) {
    for (std::size_t robot = 0; robot < paths.size(); ++robot) {
        if (tripM(router, starts[robot], paths[robot]) > abilities[robot].range_m) return false;
    }
    return true;
}

LanePattern patternForBudget(const Router& router, std::span<const Point> starts, double budget_m,
                             const LanePattern& wanted, std::span<const Ability> abilities) {
    const Region region = partOf(router, router.navigable().partAt(starts.front()));
    const double width = widthAcross(region, wanted);
    const auto with = [&](int lanes, double inset_share) {
        LanePattern pattern = wanted;
        pattern.spacing_m = width / lanes;
        pattern.inset_m = inset_share * pattern.spacing_m;
        return pattern;
    };
    const std::vector<Ability> alike(starts.size(), {.range_m = budget_m});
    const auto fits = [&](const LanePattern& tried) {
        return areInRange(router, starts, lawnmowerPaths(router, starts, tried, abilities),
                          abilities.empty() ? alike : abilities);
    };

    // As many lanes as fit when they stop half a spacing from the shore...
    constexpr double kLargestInset = 0.499;
    int fitting = 1;
    int too_many = std::min(
        kMostLanes, ceilToInt(1.2 * width * budget_m * real(starts.size()) / region.area()) + 2);
    while (too_many - fitting > 1) {
        const int lanes = (fitting + too_many) / 2;
        (fits(with(lanes, kLargestInset)) ? fitting : too_many) = lanes;
    }
    // ...and the rest of the budget takes them closer to it.
    if (fits(with(fitting, 0))) return with(fitting, 0);
    double long_inset = 0;
    double short_inset = kLargestInset;
    for (int round = 0; round < 5; ++round) {
        const double inset = (long_inset + short_inset) / 2;
        (fits(with(fitting, inset)) ? short_inset : long_inset) = inset;
    }
    return with(fitting, short_inset);
}

}  // namespace transect
