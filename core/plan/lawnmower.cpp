#include "core/gp/site_variance.h"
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
    const double angle = laneAngle(problem.water(), arguments.optional("bearing_deg"));
    const double sample_spacing_m =
        arguments.optional("sample_spacing_m")
            .value_or(problem.latticeSpacing() / (4 * std::sqrt(problem.repeats())));
    const std::optional<double> given = arguments.optional("spacing_m");
    const LanePattern pattern =
        given ? LanePattern{*given, angle} : widestLanes(problem, angle, sample_spacing_m);
    Placement placement =
        sampleLanes(problem.router(), problem.depot(),
                    neededLanes(problem, pattern, sample_spacing_m), sample_spacing_m);
    placement.figures.emplace_back("spacing_m", pattern.spacing_m);
    return placement;
}

}  // namespace

Placement sampleLanes(const Router& router, Point depot, const std::vector<Segment>& lanes,
                      double sample_spacing_m) {
    constexpr double kMostReadings = 1e6;
    Placement placement{.order = Placement::Order::Given,
                        .on_the_move = true,
                        .figures = {{"sample_spacing_m", sample_spacing_m}}};
    for (const Segment& lane : orderLanes(router, lanes, depot, true)) {
        if (real(placement.sites.size()) + lane.length() / sample_spacing_m > kMostReadings)
            fail(
                "the lanes would have more than a million readings; use a larger sample_spacing_m");
        for (const Point p : readingsAlong(lane, sample_spacing_m)) placement.sites.push_back({p});
    }
    return placement;
}

LanePattern widestLanes(const PlacementProblem& problem, double angle, double sample_spacing_m) {
    checkLatticeCount(problem);
    const double width_m = widthAcross(problem.water(), angle);
    const std::vector<Point> points = problem.testPoints(problem.latticeSpacing() / 3);
    const auto patternOf = [&](int lanes) { return LanePattern{width_m / lanes, angle}; };
    double reached = 0;
    const auto passes = [&](int lanes) {
        Observations readings;
        for (const Segment& lane : neededLanes(problem, patternOf(lanes), sample_spacing_m)) {
            if (lane.length() / sample_spacing_m + real(readings.size()) > 2e6)
                fail("the lanes would have millions of readings; read less often");
            for (const Point p : readingsAlong(lane, sample_spacing_m)) readings.push_back({p});
        }
        // A look at some points rules most patterns out, far faster than a proof.
        const Observations all = problem.withEarlier(readings);
        reached = spreadOf(SiteVariance(problem.prior(), points, all, 128).at(all)).max;
        if (reached <= 1.02 * problem.maxVar()) reached = problem.prove(readings).bound;
        return reached <= problem.maxVar();
    };

    int failing = 0;
    int passing = std::max(1, floorToInt(width_m / problem.latticeSpacing()));
    for (int doubled = 0; !passes(passing); ++doubled) {
        if (doubled == 3) {
            fail(
                "no lanes reach a variance of {}: even {:.3g} m apart, with a reading every {:.3g} "
                "m, they leave {:.3g}. Ask for that, read more often, or lessen the clearance",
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
    return {"lawnmower",
            "The widest lanes that meet a variance bound, for a sensor that reads on the move.",
            {P::number("spacing_m", "Lane spacing", "m", 1e-3, 1e8, {},
                       "By default, the widest that meets the bound."),
             P::number("bearing_deg", "Lane bearing", "°", 0, 360, {},
                       "Clockwise from north. By default, the direction with the fewest turns."),
             P::number("sample_spacing_m", "Reading every", "m", 1e-3, 1e8, {},
                       "The distance between readings along a lane. By default, about a quarter of "
                       "the lanes' spacing.")},
            lanesForBound};
}

}  // namespace transect
