#include "core/plan/methods.h"

namespace transect {
namespace {

std::vector<Point> readingsAlong(const Segment& lane, double spacing_m) {
    const int steps = ceilToInt(lane.length() / spacing_m);
    std::vector<Point> points{lane.from};
    for (int i = 1; i <= steps; ++i)
        points.push_back(i == steps ? lane.to : lerp(lane.from, lane.to, real(i) / steps));
    return points;
}

/// Where one line goes on from another, there is only one reading.
Observations readingsAlong(const std::vector<Segment>& lines, double spacing_m) {
    constexpr double kMostReadings = 1e6;
    Observations readings;
    for (const Segment& line : lines) {
        if (real(readings.size()) + line.length() / spacing_m > kMostReadings)
            fail(
                "the lanes would have more than a million readings; use a larger sample_spacing_m");
        for (const Point p : readingsAlong(line, spacing_m)) {
            if (readings.empty() || readings.back().position != p) readings.push_back({p});
        }
    }
    return readings;
}

/// The lanes of a pattern, less the stretches that earlier samples make needless.
std::vector<Segment> neededLanes(const PlacementProblem& problem, const LanePattern& pattern,
                                 double sample_spacing_m) {
    std::vector<Segment> lanes = laneSegments(
        problem.router(), problem.router().navigable().partAt(problem.depot()), pattern);
    if (!problem.hasEarlier()) return lanes;
    std::vector<Point> points;
    std::vector<std::size_t> lane_of;
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
        for (const Point p : readingsAlong(lanes[lane], sample_spacing_m)) points.push_back(p);
        lane_of.resize(points.size(), lane);
    }
    const std::vector<bool> needed = problem.areNeeded(points, pattern.spacing_m);
    lanes.clear();
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (!needed[i]) continue;
        if (i == 0 || !needed[i - 1] || lane_of[i - 1] != lane_of[i])
            lanes.push_back({points[i], points[i]});
        lanes.back().to = points[i];
    }
    return lanes;
}

Placement lanesForBound(const PlacementProblem& problem, const Arguments& arguments,
                        std::uint64_t /*seed*/) {
    const double sample_spacing_m =
        arguments.optional("sample_spacing_m")
            .value_or(problem.latticeSpacing() / (4 * std::sqrt(problem.repeats())));
    LanePattern pattern = lanePatternOf(arguments, problem.water());
    if (pattern.spacing_m == 0) pattern = widestLanes(problem, pattern, sample_spacing_m);
    Placement placement =
        sampleLanes(problem.router(), problem.depot(), pattern,
                    neededLanes(problem, pattern, sample_spacing_m), sample_spacing_m);
    placement.figures.emplace_back("spacing_m", pattern.spacing_m);
    return placement;
}

/// Null for straight lanes.
std::shared_ptr<const River> riverToFollow(const Arguments& arguments, const Region& water) {
    const std::string& lanes = arguments.choice("lanes");
    const bool has_bearing = arguments.optional("bearing_deg").has_value();
    if (lanes == "straight" || (lanes == "auto" && has_bearing)) return nullptr;
    if (has_bearing) fail("lanes {} a river have no one bearing; leave out bearing_deg", lanes);
    const std::optional<River> river = River::of(water);
    if (lanes == "auto" && !(river && river->isWinding())) return nullptr;
    if (!river)
        fail(
            "lanes {} a river need one channel that is at least four times as long as it is wide; "
            "use straight lanes here",
            lanes);
    return std::make_shared<const River>(*river);
}

}  // namespace

LanePattern lanePatternOf(const Arguments& arguments, const Region& water) {
    return {.spacing_m = arguments.optional("spacing_m").value_or(0),
            .angle = laneAngle(water, arguments.optional("bearing_deg")),
            .cross_spacing_m = arguments.optional("cross_spacing_m"),
            .shore_pass = arguments.flag("shore_pass"),
            .river = riverToFollow(arguments, water),
            .runs_along = arguments.choice("lanes") != "across"};
}

Placement sampleLanes(const Router& router, Point depot, const LanePattern& pattern,
                      const std::vector<Segment>& lanes, double sample_spacing_m) {
    std::vector<Segment> lines = shoreSegments(router, depot, pattern);
    const Point from = lines.empty() ? depot : lines.back().to;
    std::ranges::copy(orderLanes(router, lanes, from, true), std::back_inserter(lines));
    Observations readings = readingsAlong(lines, sample_spacing_m);
    const int part = router.navigable().partAt(depot);
    if (pattern.shore_pass || pattern.river) {
        for (Observation& reading : readings)
            reading.position = router.snap(reading.position, part);
    }
    return {.sites = std::move(readings),
            .order = Placement::Order::Given,
            .on_the_move = true,
            .reading_every_m = sample_spacing_m,
            .figures = {{"sample_spacing_m", sample_spacing_m}}};
}

LanePattern widestLanes(const PlacementProblem& problem, const LanePattern& wanted,
                        double sample_spacing_m) {
    checkLatticeCount(problem);
    const double width_m = widthAcross(problem.water(), wanted);
    const std::vector<Point> points = problem.testPoints(problem.latticeSpacing() / 3);
    const auto patternOf = [&](int lanes) {
        LanePattern pattern = wanted;
        pattern.spacing_m = width_m / lanes;
        return pattern;
    };
    double reached = 0;
    const auto passes = [&](int lanes) {
        std::vector<Segment> lines =
            shoreSegments(problem.router(), problem.depot(), patternOf(lanes));
        std::ranges::copy(neededLanes(problem, patternOf(lanes), sample_spacing_m),
                          std::back_inserter(lines));
        const Observations readings = readingsAlong(lines, sample_spacing_m);
        // A look at some points rules most patterns out, far faster than a proof.
        const Observations all = problem.withEarlier(readings);
        reached = spreadOf(problem.varianceField(points, all, 128).at(all)).max;
        if (reached <= 1.02 * problem.maxVar()) reached = problem.prove(readings).bound;
        return reached <= problem.maxVar();
    };

    int failing = 0;
    int passing = std::max(1, floorToInt(width_m / problem.latticeSpacing()));
    for (int doubled = 0; !passes(passing); ++doubled) {
        if (doubled == 3) {
            fail(
                "no lanes reach a variance of {}: even {:.3g} m apart, with a reading every {:.3g} "
                "m, they leave {:.3g}. Ask for that, read more often, or lessen the clearance or "
                "the turning radius",
                problem.maxVar(), width_m / passing, sample_spacing_m, reached);
        }
        failing = std::exchange(passing, 2 * passing);
    }
    while (passing - failing > 1) {
        const int lanes = (passing + failing) / 2;
        (passes(lanes) ? passing : failing) = lanes;
    }
    return patternOf(passing);
}

PlanMethod lawnmowerMethod() {
    using P = Parameter;
    return {
        "lawnmower",
        "The widest lanes that meet a variance bound, for a sensor that reads on the move.",
        {P::number("spacing_m", "Lane spacing", "m", 1e-3, 1e8, {},
                   "By default, the widest that meets the bound."),
         P::choice("lanes", "Lanes", {"auto", "straight", "along", "across"},
                   "Straight, or following a river's bends, along it or across it. Auto goes along "
                   "a winding river, and is straight elsewhere."),
         P::number("bearing_deg", "Lane bearing", "°", 0, 360, {},
                   "Clockwise from north. By default, the direction with the fewest turns."),
         P::number("cross_spacing_m", "Cross lines", "m", 1e-3, 1e8, {},
                   "The spacing of lines across the lanes, on which their readings can be checked.",
                   "none"),
         P::flag("shore_pass", "Along the shore", false,
                 "Begin with a pass along every shore, as near as the clearance allows."),
         P::number("sample_spacing_m", "Reading every", "m", 1e-3, 1e8, {},
                   "The distance between readings along a lane. By default, about a quarter of "
                   "the lanes' spacing.")},
        lanesForBound};
}

}  // namespace transect
