#include "core/model/expected_error.h"

#include "core/geo/point_index.h"
#include "core/model/fit.h"

namespace transect {
namespace {

/// About as dense as surveys are, and few enough to solve at once.
constexpr double kProbeSites = 380;
constexpr double kCellsInArea = 4000;

Observations readingsAt(std::span<const Point> sites, double value) {
    Observations readings;
    for (const Point site : sites) readings.push_back({site, value});
    return readings;
}

}  // namespace

ExpectedError::ExpectedError(LearnedModel model, std::span<const Observation> observations)
    : model_(std::move(model)), typical_(model_.typicalPrior(observations)) {
    priors_ = model_.priorsAmong(model_.modelled(observations));
    if (!model_.transform.isNone()) map_ = model_.fit(observations);
}

std::vector<double> ExpectedError::varianceAt(std::span<const Point> points,
                                              std::span<const Point> sites,
                                              const Progress& progress) const {
    Prediction expected(points.size());
    for (const WeightedPrior& member : priors_) {
        // One at a time, since how the members would disagree depends on the values.
        const Prediction part =
            fitModel(member,
                     weighedByRoughness(readingsAt(sites, member.prior.mean), member.setting))
                ->predict(points, progress);
        for (std::size_t i = 0; i < points.size(); ++i)
            expected.variance[i] += member.weight * part.variance[i];
    }
    if (!map_) return expected.variance;
    expected.mean = map_->marginals(Inputs::at(points), progress).modelled.mean;
    return model_.transform.back(std::move(expected)).variance;
}

Raster ExpectedError::localFactors(const Region& area, const Progress& progress) const {
    const Box& bounds = area.bounds();
    constexpr double kMostCells = 250'000;
    const Grid grid = Grid::withCells(
        bounds,
        std::min(kMostCells, kCellsInArea * bounds.width() * bounds.height() / area.area()));
    const std::vector<std::size_t> cells = area.cellsOf(grid);
    const std::vector<Point> points = pick(grid.centres(), cells);
    const std::vector<Point> sites = area.spreadPoints(kProbeSites);
    if (points.empty() || sites.empty()) return Raster::filled(grid, 1);
    const std::vector<double> local = varianceAt(points, sites, progress);
    const std::vector<double> even =
        fitModel(typical_, readingsAt(sites, 0))->predict(points, progress).variance;

    // Both are summed over one gap between the sites, so that their pattern does not show.
    const double reach_m = 0.6 * std::sqrt(area.area() / kProbeSites);
    const PointIndex index(points);
    Raster factors = Raster::filled(grid, kNoValue);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const std::vector<std::size_t> near = index.within(points[i], reach_m);
        const double floor = 1e-12 * typical_.kernel.signal_var;
        factors.values[cells[i]] =
            (spreadOf(pick(local, near)).mean + floor) / (spreadOf(pick(even, near)).mean + floor);
    }
    const double mean = spreadOf(factors.values).mean;
    factors.extend(3);
    std::ranges::replace_if(
        factors.values, [](double factor) { return std::isnan(factor); }, mean);
    return factors;
}

}  // namespace transect
