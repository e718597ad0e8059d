#include "core/plan/grid_check.h"

#include "core/geo/point_index.h"

namespace transect {
namespace {

constexpr std::string_view kChecking = "Checking the plan against the map";

/// The variance peaks about halfway between sites, and changes little within a quarter of that.
double gridStepM(const Region& area, std::size_t sites) {
    constexpr double kPointsForSite = 40;
    constexpr double kFewestPoints = 8000;
    constexpr double kMostPoints = 100'000;
    return std::sqrt(area.area() /
                     std::clamp(kPointsForSite * real(sites), kFewestPoints, kMostPoints));
}

std::vector<Point> gridPointsOf(const Region& area, double step_m) {
    std::vector<Point> points = area.spreadPoints(area.area() / square(step_m));
    std::ranges::copy(area.shorePoints(step_m), std::back_inserter(points));
    return points;
}

std::vector<double> varianceWith(const PlanRequest& request, const Observations& sites,
                                 std::span<const Point> points, const Progress& progress) {
    return request.posterior->withSites(sites, progress).predict(points, progress).variance;
}

/// The others are added to `hopeless`.
std::vector<Point> withoutHopeless(const PlanRequest& request, const std::vector<Point>& points,
                                   std::vector<Point>& hopeless, const Progress& progress) {
    const std::vector<double> least = leastVarianceAt(request, points, progress);
    std::vector<Point> hopeful;
    for (std::size_t i = 0; i < points.size(); ++i)
        (least[i] < request.max_var.value() ? hopeful : hopeless).push_back(points[i]);
    return hopeful;
}

/// Adds sites at the points of the present grid that are over the bound. The verdict is of the
/// sites before them.
GridVerdict mendPeaks(const PlanRequest& request, const Region& area, Observations& sites,
                      double count, std::size_t most, const Progress& progress) {
    // Each round halves the gaps where it adds sites, so a few reach the grid's own step.
    constexpr int kMostRounds = 8;
    // Leaves room for what lies between the points of this grid and of the final one.
    constexpr double kAimShare = 0.96;
    const double aim = kAimShare * request.max_var.value();
    const double step_m = gridStepM(area, sites.size());
    const int part = request.router.navigable().partAt(request.depot);
    std::vector<Point> failing = gridPointsOf(area, step_m);
    GridVerdict verdict;
    for (int round = 0; round < kMostRounds; ++round) {
        const std::vector<double> variances = varianceWith(
            request, sites, failing, progress.pinned(kChecking, real(round) / kMostRounds));
        if (round == 0) verdict.largest_variance = spreadOf(variances).max;
        if (verdict.largest_variance <= request.max_var.value()) break;
        std::vector<std::size_t> worst_first;
        for (std::size_t i = 0; i < failing.size(); ++i) {
            if (variances[i] > aim) worst_first.push_back(i);
        }
        std::ranges::stable_sort(worst_first, std::greater(),
                                 [&](std::size_t i) { return variances[i]; });
        failing = pick(failing, worst_first);
        if (round == 0)
            failing =
                withoutHopeless(request, failing, verdict.hopeless, progress.pinned(kChecking, 0));

        std::vector<Point> known = positionsOf(request.earlier);
        std::ranges::copy(positionsOf(sites), std::back_inserter(known));
        const PointIndex measured(known);
        const PointIndex planned(positionsOf(sites));
        std::vector<Point> added;
        for (const Point place : failing) {
            const Point site = request.router.snap(place, part);
            // Readings at the very place have not helped, or it cannot be reached.
            if (planned.distanceToNearest(site) < step_m / 4) continue;
            // A new site may mend all that is nearer to it than to any other.
            const double reach_m = std::max(
                step_m,
                std::min(measured.distanceToNearest(site), request.prior->kernel.longestLength()));
            if (std::ranges::none_of(
                    added, [&](Point other) { return distance(site, other) < 2 * reach_m; }))
                added.push_back(site);
        }
        if (added.empty() || sites.size() + added.size() > most) break;
        for (const Point site : added) sites.push_back({site, 0, count});
    }
    return verdict;
}

}  // namespace

std::vector<double> leastVarianceAt(const PlanRequest& request, std::span<const Point> points,
                                    const Progress& progress) {
    constexpr double kPlentyOfReadings = 1000;
    Observations sites;
    for (const Point p : points) sites.push_back({p, 0, kPlentyOfReadings});
    return varianceWith(request, sites, points, progress);
}

double largestVarianceOnGrid(const PlanRequest& request, const Region& area,
                             const Observations& sites, const Progress& progress) {
    const std::vector<Point> points = gridPointsOf(area, gridStepM(area, sites.size()));
    return spreadOf(varianceWith(request, sites, points, progress.pinned(kChecking, 1))).max;
}

GridVerdict completeOnGrid(const PlanRequest& request, const Region& area, Observations& sites,
                           double count, std::size_t most, const Progress& progress) {
    // More sites make the grid finer, which then finds a few more peaks.
    constexpr int kMostGrids = 3;
    GridVerdict verdict;
    for (int grid = 0; grid < kMostGrids; ++grid) {
        const std::size_t before = sites.size();
        verdict = mendPeaks(request, area, sites, count, most, progress);
        if (sites.size() == before) return verdict;
    }
    verdict.largest_variance = largestVarianceOnGrid(request, area, sites, progress);
    return verdict;
}

}  // namespace transect
