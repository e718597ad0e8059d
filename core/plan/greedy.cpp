#include "core/plan/greedy.h"

#include <queue>

#include "core/gp/site_variance.h"
#include "core/plan/methods.h"

namespace transect {
namespace {

constexpr std::size_t kNeighbours = 48;

Placement greedyEntropy(const PlacementProblem& problem, const Arguments& /*arguments*/,
                        std::uint64_t /*seed*/) {
    checkLatticeCount(problem);
    GrowingDesign design(problem, problem.testPoints(problem.latticeSpacing() / 6));
    design.fillTo(0.98 * problem.maxVar());
    return {design.sites()};
}

/// Krause, Singh and Guestrin: the candidate with the largest var(y | chosen) / var(y | the
/// others).
Placement greedyInformation(const PlacementProblem& problem, const Arguments& /*arguments*/,
                            std::uint64_t /*seed*/) {
    checkLatticeCount(problem);
    const double spacing_m = problem.latticeSpacing();
    std::vector<Point> candidates = problem.testPoints(spacing_m / 2.5);
    for (Point& p : candidates) p = problem.snap(p);
    const PointIndex index(candidates);
    std::vector<bool> chosen(candidates.size(), false);
    GrowingDesign design(problem, problem.testPoints(spacing_m / 5));
    const Prior& prior = problem.prior();
    const double noise =
        std::max(prior.noise_var / problem.repeats(), 1e-6 * prior.kernel.signal_var);
    const auto gain = [&](std::size_t i) {
        Observations others;
        for (const std::size_t near : index.nearest(candidates[i], 32)) {
            if (near != i && !chosen[near])
                others.push_back({candidates[near], 0, real(problem.repeats())});
        }
        const std::span<const Point> here(&candidates[i], 1);
        const double now = varianceGiven(prior, design.around(candidates[i]), here).front();
        return std::pair(now, (now + noise) / (varianceGiven(prior, others, here).front() + noise));
    };

    // Gains only fall, so a stale one need be worked out again only when it comes to the top.
    std::priority_queue<std::pair<double, std::size_t>> queue;
    for (std::size_t i = 0; i < candidates.size(); ++i) queue.emplace(gain(i).second, i);
    while (!queue.empty() && design.worst() > 0.98 * problem.maxVar()) {
        const std::size_t best = queue.top().second;
        queue.pop();
        const auto [variance, ratio] = gain(best);
        if (problem.scale().at(candidates[best]) * variance < problem.maxVar() / 2)
            continue;  // Information there does nothing for the bound.
        if (!queue.empty() && ratio < queue.top().first) {
            queue.emplace(ratio, best);
        } else {
            chosen[best] = true;
            design.add(candidates[best]);
        }
    }
    design.fillTo(0.98 * problem.maxVar());
    return {design.sites()};
}

}  // namespace

GrowingDesign::GrowingDesign(const PlacementProblem& problem, std::vector<Point> points,
                             Observations sites)
    : problem_(problem),
      points_(std::move(points)),
      index_(points_),
      sites_(std::move(sites)),
      all_(problem.withEarlier(sites_)),
      variance_(problem.varianceField(points_, all_).at(all_)) {}

Observations GrowingDesign::around(Point place) const {
    Observations near;
    std::ranges::copy_if(all_, std::back_inserter(near), [&](const Observation& site) {
        return squaredDistance(site.position, place) < square(5 * problem_.latticeSpacing());
    });
    if (near.size() <= kNeighbours) return near;
    std::ranges::nth_element(near, near.begin() + kNeighbours, {}, [&](const Observation& site) {
        return squaredDistance(site.position, place);
    });
    near.resize(kNeighbours);
    return near;
}

void GrowingDesign::add(Point site) {
    sites_.push_back({site, 0, real(problem_.repeats())});
    all_.push_back({site, 0, problem_.repeats() * problem_.scale().at(site)});
    problem_.progress().report(
        "Placing sites", std::min(1.0, real(sites_.size()) * square(problem_.latticeSpacing()) /
                                           problem_.area().area() / 1.6));
    const std::vector<std::size_t> near = index_.within(site, 2.5 * problem_.latticeSpacing());
    const std::vector<double> fresh = problem_.varianceNear(around(site), pick(points_, near));
    for (std::size_t i = 0; i < near.size(); ++i)
        variance_[near[i]] = std::min(variance_[near[i]], fresh[i]);
}

void GrowingDesign::fillTo(double target) {
    for (;;) {
        const auto worst = std::ranges::max_element(variance_);
        const double before = *worst;
        if (before <= target) return;
        add(problem_.snap(points_[worst - variance_.begin()]));
        if (*worst > 0.98 * before) *worst = 0;  // Out of any site's reach. The proof will tell.
    }
}

PlanMethod greedyEntropyMethod() {
    return {"greedy-entropy",
            "Adds a site where the variance is largest, again and again.",
            {},
            greedyEntropy};
}

PlanMethod greedyInformationMethod() {
    return {"greedy-mi",
            "Adds the site that tells the most about the rest, again and again.",
            {},
            greedyInformation};
}

}  // namespace transect
