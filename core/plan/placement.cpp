#include "core/plan/placement.h"

#include <map>

#include "core/base/text.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

constexpr double kMostRepeats = 10'000;

/// One position in each square of `cell_m`. Leaving samples out never makes the proof wrong.
Observations thinned(const Observations& samples, double cell_m) {
    std::map<std::pair<double, double>, double> counts;
    for (const Observation& sample : samples)
        counts[{sample.position.x, sample.position.y}] += sample.count;
    std::map<std::pair<int, int>, Observation> kept;
    for (const auto& [place, count] : counts) {
        const Point p{place.first, place.second};
        const Point cell = (p - samples.front().position) / cell_m;
        Observation& best =
            kept.try_emplace({floorToInt(cell.x), floorToInt(cell.y)}, Observation{p, 0, 0})
                .first->second;
        if (count > best.count) best = {p, 0, count};
    }
    Observations list;
    for (const auto& entry : kept) list.push_back(entry.second);
    return list;
}

}  // namespace

double largestPassing(double low, double high, const std::function<bool(double)>& passes,
                      int rounds) {
    for (int round = 0; round < rounds; ++round) {
        const double middle = std::sqrt(low * high);
        (passes(middle) ? low : high) = middle;
    }
    return low;
}

std::vector<Point> hexagonalLattice(const Box& box, double spacing_m) {
    const double row_m = spacing_m * std::sqrt(3.0) / 2;
    const int rows = ceilToInt(box.height() / row_m);
    const int columns = ceilToInt(box.width() / spacing_m);
    const Point first = box.centre() - Point{columns * spacing_m, rows * row_m} / 2;
    std::vector<Point> points;
    for (int row = 0; row <= rows; ++row) {
        for (int column = 0; column <= columns + row % 2; ++column)
            points.push_back(first + Point{(column - 0.5 * (row % 2)) * spacing_m, row * row_m});
    }
    return points;
}

PlacementProblem::PlacementProblem(Region area, Router router, Point depot, const Prior& prior,
                                   double max_var, const Observations& earlier,
                                   std::size_t most_sites, Progress progress, VarianceScale scale)
    : area_(std::move(area)),
      router_(std::move(router)),
      depot_(depot),
      part_(router_.navigable().partAt(depot)),
      water_({router_.navigable().parts().at(part_)}),
      prior_(prior),
      scale_(std::move(scale)),
      max_var_(max_var),
      most_sites_(most_sites),
      progress_(std::move(progress)) {
    prior.validate();
    const double least =
        std::max(2 * prior.noise_var / kMostRepeats, 1e-7 * prior.kernel.signal_var);
    if (!(max_var >= least)) {
        fail(
            "a variance of {} cannot be reached. With this model and at most {} readings at a "
            "site, the least is {}",
            max_var, formatNumber(kMostRepeats), formatNumber(1.01 * least));
    }
    const double length = prior.kernel.longestLength();
    lattice_spacing_ = largestPassing(
        1e-7 * length, 8 * length,
        [&](double spacing) { return latticeVariance(spacing) <= max_var; }, 24);
    earlier_ = thinned(earlier, lattice_spacing_ / 5);
}

double PlacementProblem::latticeVariance(double spacing_m) const {
    Observations sites;
    for (const Point p : hexagonalLattice(Box::around({}, 2.99 * spacing_m), spacing_m))
        sites.push_back({p, 0, real(repeats())});
    return spreadOf(
               varianceGiven(prior_, sites, Grid{Box::around({}, spacing_m / 2), 12, 12}.centres()))
        .max;
}

Observations PlacementProblem::withEarlier(Observations sites) const {
    return scale_.weighed(std::move(sites), earlier_);
}

std::vector<double> PlacementProblem::varianceNear(const Observations& few,
                                                   std::span<const Point> points) const {
    std::vector<double> variance = varianceGiven(prior_, few, points);
    for (std::size_t i = 0; i < points.size(); ++i) variance[i] *= scale_.at(points[i]);
    return variance;
}

int PlacementProblem::repeats() const {
    return std::max(1, ceilToInt(2 * prior_.noise_var / max_var_));
}

double PlacementProblem::sufficientRadius(double count) const {
    const Kernel& kernel = prior_.kernel;
    const double needed =
        (1 - max_var_ / kernel.signal_var) * (1 + prior_.noise_var / (count * kernel.signal_var));
    return kernel.shortestLength() * largestPassing(1e-9, 100, [&](double r) {
               return square(kernel.family->at(r)) >= needed;
           });
}

std::vector<Point> PlacementProblem::testPoints(double spacing_m) const {
    spacing_m = std::min(spacing_m, std::sqrt(area_.area()) / 8);
    std::vector<Point> points = area_.spreadPoints(area_.area() / square(spacing_m));
    const std::vector<Point> shore = area_.shorePoints(spacing_m);
    points.insert(points.end(), shore.begin(), shore.end());
    return points;
}

std::vector<bool> PlacementProblem::areNeeded(std::span<const Point> sites, double radius_m) const {
    std::vector<bool> needed(sites.size(), true);
    if (!hasEarlier()) return needed;
    const double step = lattice_spacing_ / 4;
    const Observations earlier = withEarlier({});
    const SiteVariance field = varianceField(testPoints(step), earlier);
    const std::vector<double> variance = field.at(earlier);
    std::vector<Point> unmet;
    for (std::size_t i = 0; i < variance.size(); ++i) {
        if (variance[i] > 0.95 * max_var_) unmet.push_back(field.points()[i]);
    }
    const PointIndex index(std::move(unmet));
    for (std::size_t i = 0; i < sites.size(); ++i)
        needed[i] = index.distanceToNearest(sites[i]) <= radius_m + step;
    return needed;
}

void PlacementProblem::checkCount(double count,
                                  const std::function<double(double)>& reachable) const {
    if (count <= real(most_sites_)) return;
    fail(
        "a variance of {} needs about {} sites, past the limit of {} (max_sites). With that many, "
        "about {} can be reached",
        max_var_, formatNumber(count, 2), formatNumber(real(most_sites_)),
        formatNumber(std::min(prior_.kernel.signal_var, reachable(0.85 * real(most_sites_))), 2));
}

VarianceProof PlacementProblem::prove(const Observations& sites) const {
    const Observations all = withEarlier(sites);
    if (scale_.isEven()) return proveVariance(prior_, all, area_, max_var_, progress_);
    // Several points to each gap, since rough places have narrower gaps than the lattice.
    constexpr double kPointsInSpacing = 6;
    const SiteVariance field = varianceField(testPoints(lattice_spacing_ / kPointsInSpacing), all);
    const std::vector<double> variances = field.at(all);
    std::vector<std::size_t> over;
    for (std::size_t i = 0; i < variances.size(); ++i) {
        if (variances[i] > max_var_) over.push_back(i);
    }
    std::ranges::stable_sort(over, std::greater(), [&](std::size_t i) { return variances[i]; });
    return {spreadOf(variances).max, pick(field.points(), over)};
}

VarianceProof PlacementProblem::complete(Observations& sites, int count) const {
    VarianceProof proof = prove(sites);
    // Only a clearance can keep sites from a place, and then more of them soon stop helping.
    for (int idle_rounds = 0; !proof.failures.empty() && idle_rounds < 4;) {
        std::vector<Point> added;
        for (const Point failure : proof.failures) {
            const Point site = snap(failure);
            if (std::ranges::any_of(added, [&](Point other) {
                    return distance(other, site) < lattice_spacing_ / 2;
                }))
                continue;
            added.push_back(site);
            const auto same = std::ranges::find_if(sites, [&](const Observation& old) {
                return distance(old.position, site) < 1e-3 * lattice_spacing_;
            });
            if (same == sites.end()) {
                sites.push_back({site, 0, real(count)});
            } else {
                same->count += count;
            }
        }
        checkCount(real(sites.size()), [&](double) { return proof.bound; });
        const VarianceProof before = std::exchange(proof, prove(sites));
        const bool helped =
            proof.bound < 0.99 * before.bound || proof.failures.size() < before.failures.size() ||
            distance(added.front(), before.failures.front()) < lattice_spacing_ / 10;
        idle_rounds = helped ? 0 : idle_rounds + 1;
    }
    return proof;
}

}  // namespace transect
