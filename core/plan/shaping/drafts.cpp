#include "core/plan/shaping/drafts.h"

#include "core/plan/shaping/tour_draft.h"
#include "core/route/lanes.h"
#include "core/route/shore_loops.h"

namespace transect {
namespace {

Region waterOf(const ShapingProblem& problem) {
    return Region({problem.router.navigable().parts().at(problem.part())});
}

/// Of the team, with the ways to and from the paths.
double wholeLengthM(const ShapingProblem& problem, const Paths& paths) {
    double length_m = 0;
    for (std::size_t robot = 0; robot < paths.size(); ++robot) {
        const Errand& errand = problem.errands[robot];
        length_m += problem.router.distance(errand.start, paths[robot].front());
        length_m += pathLength(paths[robot]);
        if (errand.end) length_m += problem.router.distance(paths[robot].back(), *errand.end);
    }
    return length_m;
}

Paths laneDraft(const ShapingProblem& problem, const Region& water, LanePattern pattern) {
    // In spacings. The ways between the lanes then run along the edge, and survey it.
    constexpr double kInset = 0.45;
    // Shaping rounds the corners off, so a draft may be a little too long.
    constexpr double kSpareLength = 1.05;
    const double wanted_m = kSpareLength * problem.rangeM();
    const double width_m = widthAcross(water, pattern);
    const auto pathsOf = [&](int lanes) {
        pattern.spacing_m = width_m / lanes;
        pattern.inset_m = kInset * pattern.spacing_m;
        return lawnmowerPaths(problem.router, problem.starts(), pattern, problem.abilities());
    };
    constexpr double kMostLanes = 2000;
    const auto countOf = [&](double lanes) {
        return roundToInt(std::clamp(lanes, 1.0, kMostLanes));
    };
    const int guess = countOf(width_m * problem.rangeM() / water.area());
    Paths paths = pathsOf(guess);
    const int fitting = countOf(guess * wanted_m / wholeLengthM(problem, paths));
    return fitting == guess ? paths : pathsOf(fitting);
}

Paths loopDraft(const ShapingProblem& problem, const Region& shore) {
    // The rest is for joining the loops.
    constexpr double kLoopShare = 0.95;
    const Path starts = problem.starts();
    const Path loops =
        shoreLoops(problem.router, shore, starts.front(), kLoopShare * problem.rangeM());
    return shareSweep(problem.router, loops, starts, problem.abilities());
}

}  // namespace

std::vector<Paths> draftsFor(const ShapingProblem& problem, bool sweeps, const Region* shore) {
    std::vector<Paths> drafts{tourDraft(problem, 0), tourDraft(problem, 1)};
    if (!sweeps) return drafts;
    const Region water = waterOf(problem);
    LanePattern pattern{.angle = laneAngle(water)};
    if (const std::optional<River> river = River::of(water))
        pattern.river = std::make_shared<const River>(*river);
    drafts.push_back(laneDraft(problem, water, pattern));
    pattern.angle += kPi / 2;
    pattern.runs_along = false;
    drafts.push_back(laneDraft(problem, water, pattern));
    if (shore) drafts.push_back(loopDraft(problem, *shore));
    return drafts;
}

Paths fittingLanes(const ShapingProblem& problem) {
    std::vector<Ability> abilities;
    for (const Errand& errand : problem.errands)
        abilities.push_back({errand.motion.speed_mps, errand.range_m});
    const Path starts = problem.starts();
    const LanePattern pattern =
        patternForBudget(problem.router, starts, problem.rangeM() / real(starts.size()),
                         {.angle = laneAngle(waterOf(problem))}, abilities);
    return lawnmowerPaths(problem.router, starts, pattern, abilities);
}

}  // namespace transect
