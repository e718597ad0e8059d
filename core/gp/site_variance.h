#pragma once

#include "core/gp/model.h"
#include "core/gp/variance_scale.h"

namespace transect {

/// The variance that measuring at some sites leaves at fixed points. Each group of points uses only
/// its nearest sites, which can overstate the variance but never understate it.
class SiteVariance {
public:
    static constexpr std::size_t kUsualNeighbours = 56;

    /// The variance at each point is multiplied by `scale`.
    SiteVariance(const Prior& prior, std::vector<Point> points, std::span<const Observation> sites,
                 std::size_t neighbours = kUsualNeighbours, const VarianceScale& scale = {});

    const std::vector<Point>& points() const { return points_; }

    /// `sites` are those of the constructor, perhaps moved a little.
    std::vector<double> at(std::span<const Observation> sites) const;

    /// The logarithm of the `power`-norm of the variances, a smooth stand-in for that of their
    /// maximum, with its gradient for each site's position.
    double softMaximum(std::span<const Observation> sites, double power,
                       std::vector<Point>& gradient) const;

private:
    struct Group {
        std::vector<std::size_t> points;
        std::vector<std::size_t> sites;
    };

    Prior prior_;
    std::vector<Point> points_;
    std::vector<double> factors_;
    std::vector<Group> groups_;
};

/// The exact variance at a few points, given a few sites.
std::vector<double> varianceGiven(const Prior& prior, std::span<const Observation> sites,
                                  std::span<const Point> points);

}  // namespace transect
