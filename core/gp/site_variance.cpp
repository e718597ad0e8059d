#include "core/gp/site_variance.h"

#include <numeric>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/linear_algebra.h"

namespace transect {
namespace {

constexpr std::size_t kGroupSize = 128;

struct Solved {
    Solved(const Prior& prior, std::span<const Observation> sites, std::span<const Point> points)
        : positions(positionsOf(sites)),
          factor(observationFactor(prior, sites)),
          cross(covariance(prior.kernel, positions, points)),
          whitened(cross) {
        solveLower(factor, whitened);
        variance = (prior.kernel.signal_var - whitened.colwise().squaredNorm().array())
                       .cwiseMax(1e-15 * prior.kernel.signal_var);
    }

    std::vector<Point> positions;
    Matrix factor;
    Matrix cross;
    Matrix whitened;
    Vector variance;
};

/// For each site, the sum over the targets of a weight times the kernel's slope times the offset.
/// `known` are their covariances.
Matrix pullOf(const Kernel& kernel, Matrix weights, const Matrix& known, const Matrix& sites,
              const Matrix& targets) {
    // Most weights are far too small to be worth an exponential.
    constexpr double kLeastShare = 1e-3;
    if (kernel.family->isGaussian()) {
        weights.array() *= -known.array();
    } else {
        for (Index k = 0; k < weights.cols(); ++k) {
            const double least = kLeastShare * weights.col(k).cwiseAbs().maxCoeff();
            for (Index i = 0; i < weights.rows(); ++i) {
                const double apart =
                    norm({sites(i, 0) - targets(k, 0), sites(i, 1) - targets(k, 1)});
                weights(i, k) *= std::abs(weights(i, k)) > least
                                     ? kernel.signal_var * kernel.family->slope(apart)
                                     : 0;
            }
        }
    }
    const Vector totals = weights.rowwise().sum();
    return totals.asDiagonal() * sites - weights.lazyProduct(targets);
}

/// The gradient of Σ share × log variance for each site.
std::vector<Point> siteGradient(const Kernel& kernel, const Solved& solved,
                                std::span<const Point> points, const Vector& share) {
    std::vector<Index> active;
    for (Index i = 0; i < share.size(); ++i) {
        if (share[i] > 1e-3) active.push_back(i);
    }
    Matrix weights = solved.whitened(Eigen::all, active);
    solveLowerTransposed(solved.factor, weights);
    const Matrix scaled_weights =
        weights * share(active).cwiseQuotient(solved.variance(active)).asDiagonal();
    const Matrix pairs = scaled_weights * weights.transpose();
    const Matrix among = covariance(kernel, solved.positions, solved.positions);

    // The sums are taken in length scales, where ∂k/∂site is the slope times the offset.
    const auto placed = [&](std::span<const Point> list, const std::vector<Index>& chosen) {
        Matrix places(std::ssize(chosen), 2);
        for (Index i = 0; i < places.rows(); ++i) {
            const Point place = kernel.scaled(list[chosen[i]] - points.front());
            places.row(i) << place.x, place.y;
        }
        return places;
    };
    std::vector<Index> every_site(solved.positions.size());
    std::iota(every_site.begin(), every_site.end(), Index{0});
    const Matrix sites = placed(solved.positions, every_site);
    const Matrix targets = placed(points, active);
    const Matrix pulls =
        pullOf(kernel, pairs, among, sites, sites) -
        pullOf(kernel, scaled_weights, solved.cross(Eigen::all, active), sites, targets);
    std::vector<Point> gradient;
    for (Index i = 0; i < pulls.rows(); ++i) gradient.push_back({2 * pulls(i, 0), 2 * pulls(i, 1)});
    const Point east = kernel.scaled({1, 0});
    const Point north = kernel.scaled({0, 1});
    for (Point& g : gradient) g = {dot(g, east), dot(g, north)};
    return gradient;
}

}  // namespace

std::vector<double> varianceGiven(const Prior& prior, std::span<const Observation> sites,
                                  std::span<const Point> points) {
    const Solved solved(prior, sites, points);
    return {solved.variance.begin(), solved.variance.end()};
}

SiteVariance::SiteVariance(const Prior& prior, std::vector<Point> points,
                           std::span<const Observation> sites, std::size_t neighbours,
                           const VarianceScale& scale)
    : prior_(prior), points_(std::move(points)) {
    if (points_.empty()) return;
    for (const Point p : points_) factors_.push_back(scale.at(p));
    const auto scaled = [&](std::vector<Point> list) {
        for (Point& p : list) p = prior.kernel.scaled(p - points_.front());
        return list;
    };
    const std::vector<Point> places = scaled(points_);
    const std::vector<Point> site_places = scaled(positionsOf(sites));
    const PointIndex index(site_places);
    std::vector<std::vector<std::size_t>> pending = compactGroups(places, kGroupSize);
    while (!pending.empty()) {
        std::vector<std::size_t> members = std::move(pending.back());
        pending.pop_back();
        const std::vector<Point> own = pick(places, members);
        const Box box = Box::of(own);
        std::vector<std::size_t> nearest = index.nearest(box.centre(), neighbours);
        // A group must lie well inside its sites, or its rim would lack neighbours.
        if (members.size() > 1 && nearest.size() < sites.size() &&
            box.diagonal() > distance(box.centre(), site_places[nearest.back()])) {
            for (const auto& half : compactGroups(own, (members.size() + 1) / 2))
                pending.push_back(pick(members, half));
        } else {
            groups_.push_back({std::move(members), std::move(nearest)});
        }
    }
}

std::vector<double> SiteVariance::at(std::span<const Observation> sites) const {
    std::vector<double> result(points_.size());
    parallelFor(groups_.size(), [&](std::size_t g) {
        const Group& group = groups_[g];
        const std::vector<double> variance =
            varianceGiven(prior_, pick(sites, group.sites), pick(points_, group.points));
        for (std::size_t i = 0; i < variance.size(); ++i)
            result[group.points[i]] = factors_[group.points[i]] * variance[i];
    });
    return result;
}

double SiteVariance::softMaximum(std::span<const Observation> sites, double power,
                                 std::vector<Point>& gradient) const {
    // Each group's terms are relative to its own peak, so that no power overflows.
    struct Part {
        double peak = 0;
        double sum = 0;
        std::vector<Point> gradient;
    };
    std::vector<Part> parts(groups_.size());
    parallelFor(groups_.size(), [&](std::size_t g) {
        const std::vector<Point> points = pick(points_, groups_[g].points);
        const Solved solved(prior_, pick(sites, groups_[g].sites), points);
        const std::vector<double> factors = pick(factors_, groups_[g].points);
        const Vector variance =
            solved.variance.cwiseProduct(Vector::Map(factors.data(), std::ssize(factors)));
        const double peak = variance.maxCoeff();
        const Vector share = (power * (variance / peak).array().log()).exp();
        parts[g] = {peak, share.sum(), siteGradient(prior_.kernel, solved, points, share)};
    });
    const double peak = std::ranges::max_element(parts, {}, &Part::peak)->peak;
    double total = 0;
    gradient.assign(sites.size(), {});
    for (std::size_t g = 0; g < parts.size(); ++g) {
        const double weight = std::pow(parts[g].peak / peak, power);
        total += weight * parts[g].sum;
        for (std::size_t i = 0; i < groups_[g].sites.size(); ++i)
            gradient[groups_[g].sites[i]] += weight * parts[g].gradient[i];
    }
    for (Point& g : gradient) g = g / total;
    return std::log(peak) + std::log(total) / power;
}

}  // namespace transect
