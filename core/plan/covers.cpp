// The covers by disks of Suryan and Tokekar, "Learning a Spatial Field in Minimum Time with a Team
// of Robots".
#include <set>

#include "core/geo/point_index.h"
#include "core/plan/methods.h"
#include "core/route/leg_costs.h"

namespace transect {
namespace {

/// Refuses a cover that needs one site for each `area_per_r2` × radius² if that is too many.
void checkCoverCount(const PlacementProblem& problem, double radius_m, double area_per_r2,
                     double count) {
    const double area = problem.area().area() / area_per_r2;
    const Prior& prior = problem.prior();
    problem.checkCount(area / square(radius_m), [&](double sites) {
        const double shared = square(
            prior.kernel.family->at(std::sqrt(area / sites) / prior.kernel.shortestLength()));
        return prior.kernel.signal_var *
               (1 - shared / (1 + prior.noise_var / (count * prior.kernel.signal_var)));  // Eq. 13
    });
}

/// Moves sites off the land, and drops those that earlier samples make needless.
Observations settle(const PlacementProblem& problem, const std::vector<Point>& points,
                    double radius_m, int count) {
    const std::vector<bool> needed = problem.areNeeded(points, radius_m);
    std::set<std::pair<double, double>> seen;
    Observations sites;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Point site = problem.snap(points[i]);
        if (needed[i] && seen.emplace(site.x, site.y).second)
            sites.push_back({site, 0, real(count)});
    }
    return sites;
}

Placement hexagonalCover(const PlacementProblem& problem, const Arguments& /*arguments*/,
                         std::uint64_t /*seed*/) {
    const int count = problem.repeats();
    const double radius_m = problem.sufficientRadius(count);
    checkCoverCount(problem, radius_m, 1.5 * std::sqrt(3.0), count);
    const std::vector<Point> lattice =
        hexagonalLattice(problem.area().bounds(), std::sqrt(3.0) * radius_m);
    // A site on land is needed if its hexagon reaches the water.
    const PointIndex index(lattice);
    std::set<std::size_t> kept;
    for (const Point shore : problem.area().shorePoints(radius_m / 4))
        kept.insert(index.nearest(shore, 1).front());
    for (std::size_t i = 0; i < lattice.size(); ++i) {
        if (problem.area().contains(lattice[i])) kept.insert(i);
    }
    return {.sites = settle(problem, pick(lattice, {kept.begin(), kept.end()}), radius_m, count),
            .figures = {{"radius_m", radius_m}}};
}

/// Algorithm 1, step 1: disks of radius r_max that cover the area, thinned to a maximal independent
/// set.
std::vector<Point> independentCentres(const Region& area, double r_max) {
    std::vector<Point> centres;
    const Grid squares = Grid::covering(area.bounds(), std::numbers::sqrt2 * r_max);
    for (const Point centre : squares.centres()) {
        if (area.touches(Box::around(centre, squares.cellWidth() / 2))) centres.push_back(centre);
    }
    const PointIndex index(centres);
    std::vector<bool> removed(centres.size(), false);
    std::vector<Point> independent;
    for (std::size_t i = 0; i < centres.size(); ++i) {
        if (removed[i]) continue;
        independent.push_back(centres[i]);
        for (const std::size_t touching : index.within(centres[i], 2.000001 * r_max))
            removed[touching] = true;
    }
    return independent;
}

/// Algorithm 2, step 1: the centres in the order of a tour from the depot.
std::vector<Point> inTourOrder(const PlacementProblem& problem, const std::vector<Point>& centres,
                               std::uint64_t seed) {
    std::vector<Point> stops{problem.depot()};
    for (const Point centre : centres) stops.push_back(problem.snap(centre));
    const LegCosts costs(problem.router(), stops);
    std::vector<Point> ordered;
    for (const int stop :
         shortTour(stops, {costs.function(), {}, false, 3, seed, problem.progress()})) {
        if (stop != 0) ordered.push_back(centres[stop - 1]);
    }
    return ordered;
}

Placement diskCover(const PlacementProblem& problem, const Arguments& arguments,
                    std::uint64_t seed) {
    const Prior& prior = problem.prior();
    const Kernel& kernel = prior.kernel;
    const bool merge = arguments.flag("merge");
    const double r_max = problem.sufficientRadius(kInfinity);  // Eq. 6
    const double radius_m = r_max / arguments.number("alpha");
    const double spare = square(kernel.family->at(radius_m / kernel.shortestLength())) /
                             (1 - problem.maxVar() / kernel.signal_var) -
                         1;
    const int n_alpha =
        std::max(1, ceilToInt(prior.noise_var / kernel.signal_var / spare));  // Eq. 16
    checkCoverCount(problem, r_max, (merge ? 2 : 0.4) / square(arguments.number("alpha")),
                    kInfinity);

    Placement placement{.order = Placement::Order::GivenWithThresholds,
                        .figures = {{"r_max_m", r_max}, {"n_alpha", n_alpha}}};
    const Grid shared = Grid::covering(problem.area().bounds(), std::numbers::sqrt2 * radius_m);
    std::vector<bool> taken(shared.size(), false);
    std::vector<Point> points;
    for (const Point centre :
         inTourOrder(problem, independentCentres(problem.area(), r_max), seed)) {
        placement.disks.push_back({centre, 3 * r_max});
        // Step 3: squares inscribed in the small disks tile the large one, and are swept in lanes.
        const Box around = Box::around(centre, 3 * r_max);
        const Grid lattice = merge ? shared : Grid::covering(around, shared.cellWidth());
        std::vector<Point> row_points;
        for (int row = lattice.rowAt(around.min.y); row <= lattice.rowAt(around.max.y);
             ++row, row_points.clear()) {
            for (int column = lattice.columnAt(around.min.x);
                 column <= lattice.columnAt(around.max.x); ++column) {
                const Box square =
                    Box::around(lattice.centre(column, row), lattice.cellWidth() / 2);
                if (square.distanceTo(centre) > 3 * r_max || !problem.area().touches(square) ||
                    (merge && taken[lattice.index(column, row)]))
                    continue;
                if (merge) taken[lattice.index(column, row)] = true;
                row_points.push_back(square.centre());
            }
            if (row_points.empty()) continue;
            const Point last = points.empty() ? problem.depot() : points.back();
            if (distance(last, row_points.back()) < distance(last, row_points.front()))
                std::reverse(row_points.begin(), row_points.end());
            points.insert(points.end(), row_points.begin(), row_points.end());
        }
    }
    placement.sites = settle(problem, points, radius_m, n_alpha);
    placement.figures.emplace_back("disks", real(placement.disks.size()));
    return placement;
}

}  // namespace

PlanMethod diskCoverMethod() {
    return {
        "diskcover",
        "Covers the area with disks, and each disk with a lattice of sites (Suryan and Tokekar).",
        {Parameter::number("alpha", "α", "", 1.01, 20, 2.0,
                           "Sites cover disks of radius r_max / α. A larger α needs more sites, "
                           "and fewer readings at each."),
         Parameter::flag(
             "merge", "Merge overlaps", true,
             "Lay all the disks' lattices on one grid, so that no place is measured twice.")},
        diskCover};
}

PlanMethod hexMethod() {
    return {"hex",
            "A hexagonal lattice, close enough that the nearest site alone meets the bound.",
            {},
            hexagonalCover};
}

}  // namespace transect
