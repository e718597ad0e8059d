#include "core/plan/draft_request.h"

#include "core/geo/point_index.h"
#include "core/model/fit.h"
#include "core/plan/grid_check.h"

namespace transect {
namespace {

/// About as dense as surveys are, with ten cells to each.
constexpr double kProbeSites = 380;
constexpr double kCellsInArea = 4000;

Grid gridAround(const Region& area) {
    constexpr double kMostCells = 250'000;
    const Box& bounds = area.bounds();
    const double in_box = kCellsInArea * bounds.width() * bounds.height() / area.area();
    return Grid::withCells(bounds, std::min(kMostCells, in_box));
}

/// High on banks and rough ground, and low on flats and right by a shore. NaN outside the area.
Raster varianceFactors(const PlanRequest& request, const Progress& progress) {
    Observations sites;
    for (const Point site : request.area.spreadPoints(kProbeSites)) sites.push_back({site});
    const Grid grid = gridAround(request.area);
    const std::vector<std::size_t> cells = request.area.cellsOf(grid);
    const std::vector<Point> points = pick(grid.centres(), cells);
    if (points.empty()) return Raster::filled(grid, 1);
    const std::vector<double> of_map =
        request.posterior->withSites(sites, progress).predict(points, progress).variance;
    const std::vector<double> least = leastVarianceAt(request, positionsOf(sites), progress);
    const PointIndex site_index(positionsOf(sites));
    Observations all = sites;
    std::ranges::copy(request.earlier, std::back_inserter(all));
    const Prior& prior = request.prior.value();
    const std::vector<double> of_prior = fitModel(prior, all)->predict(points, progress).variance;

    // The peaks are those within about one gap between the sites, so that their pattern does not
    // show.
    constexpr double kReachInGaps = 0.4;
    const double reach_m = kReachInGaps * std::sqrt(request.area.area() / kProbeSites);
    constexpr double kLeastShareLeft = 0.3;
    const double floor = 1e-12 * prior.kernel.signal_var;
    const PointIndex index(points);
    Raster factors = Raster::filled(grid, kNoValue);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const std::vector<std::size_t> near = index.within(points[i], reach_m);
        const double lasting = least[site_index.nearest(points[i], 1).front()];
        const double to_lower = std::max(0.0, spreadOf(pick(of_map, near)).max - lasting);
        // What no site lowers leaves less of the bound for the rest, unless it is hopeless.
        const double share_left = 1 - lasting / request.max_var.value();
        const double strictness = share_left > 0 ? 1 / std::max(kLeastShareLeft, share_left) : 1;
        factors.values[cells[i]] =
            strictness * (to_lower + floor) / (spreadOf(pick(of_prior, near)).max + floor);
    }
    return factors;
}

}  // namespace

PlanRequest draftRequest(const PlanRequest& request, const Progress& progress) {
    // Earlier lanes miss what lies between them, so no place is taken to be far calmer than the
    // mean.
    constexpr double kLeastFactor = 0.3;
    Raster factors = varianceFactors(request, progress.pinned("Drafting the plan", 0));
    const double mean = spreadOf(factors.values).mean;
    factors.extend(3);
    for (double& factor : factors.values)
        factor = std::isnan(factor) ? 1 : std::max(kLeastFactor, factor / mean);
    PlanRequest draft = request;
    draft.prior.value().kernel.signal_var *= mean;
    draft.scale = VarianceScale(std::move(factors));
    return draft;
}

}  // namespace transect
