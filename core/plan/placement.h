#pragma once

#include "core/base/error.h"
#include "core/geo/router.h"
#include "core/gp/model.h"
#include "core/gp/site_variance.h"
#include "core/gp/variance_proof.h"

namespace transect {

/// The sites that a method chose. An observation's count is the number of readings to take.
struct Placement {
    enum class Order {
        Free,
        /// Visit them as listed.
        Given,
        /// As listed, and split among robots by the rule of Suryan and Tokekar.
        GivenWithThresholds,
    };

    Observations sites;
    Order order = Order::Free;
    /// The sensor reads while passing, so the robots do not stop.
    bool on_the_move = false;
    double reading_every_m = 0;
    std::vector<Disk> disks;
    /// What else the method worked out, such as r_max.
    std::vector<std::pair<std::string, double>> figures;
};

/// Where to measure so that the variance is at most `max_var` all over an area.
class PlacementProblem {
public:
    /// Sites must be in the navigable part that holds `depot`. `earlier` are samples already taken.
    PlacementProblem(Region area, Router router, Point depot, const Prior& prior, double max_var,
                     const Observations& earlier, std::size_t most_sites, Progress progress,
                     VarianceScale scale = {});

    const Region& area() const { return area_; }
    /// Where sites may be.
    const Region& water() const { return water_; }
    const Router& router() const { return router_; }
    Point depot() const { return depot_; }
    const Prior& prior() const { return prior_; }
    double maxVar() const { return max_var_; }
    const Progress& progress() const { return progress_; }
    Point snap(Point p) const { return router_.snap(p, part_); }

    const VarianceScale& scale() const { return scale_; }
    /// `sites`, followed by the earlier samples, weighed by the scale.
    Observations withEarlier(Observations sites) const;
    /// Both take what withEarlier() gives.
    SiteVariance varianceField(std::vector<Point> points, const Observations& all,
                               std::size_t neighbours = SiteVariance::kUsualNeighbours) const {
        return {prior_, std::move(points), all, neighbours, scale_};
    }
    std::vector<double> varianceNear(const Observations& few, std::span<const Point> points) const;
    bool hasEarlier() const { return !earlier_.empty(); }

    /// The readings at a site that bring its noise to at most half the target.
    int repeats() const;
    /// How far `count` readings at one site alone keep the variance under the target (Lemma 2).
    double sufficientRadius(double count) const;
    /// The spacing of the widest endless hexagonal lattice that meets the target.
    double latticeSpacing() const { return lattice_spacing_; }

    /// Points across the area and along its shore, about `spacing_m` apart.
    std::vector<Point> testPoints(double spacing_m) const;
    /// Whether the earlier samples leave the target unmet within `radius_m` of each site.
    std::vector<bool> areNeeded(std::span<const Point> sites, double radius_m) const;
    /// Refuses a plan of `count` sites if that is past the limit. `reachable` gives the target that
    /// a method meets with the number of sites passed to it.
    void checkCount(double count, const std::function<double(double)>& reachable) const;
    /// The variance that an endless hexagonal lattice leaves at the worst place.
    double latticeVariance(double spacing_m) const;

    /// A problem with a scale is only a draft for the map's own model, and is checked on a grid.
    VarianceProof prove(const Observations& sites) const;
    /// Adds sites where the proof fails, until it holds or no site helps.
    VarianceProof complete(Observations& sites, int count) const;

private:
    Region area_;
    Router router_;
    Point depot_;
    int part_;
    Region water_;
    Prior prior_;
    VarianceScale scale_;
    double max_var_;
    Observations earlier_;
    std::size_t most_sites_;
    Progress progress_;
    double lattice_spacing_ = 0;
};

/// The points of a hexagonal lattice that cover a box, row by row.
std::vector<Point> hexagonalLattice(const Box& box, double spacing_m);

/// The boundary in [low, high] of a test that holds at `low`, by bisection on the logarithm.
double largestPassing(double low, double high, const std::function<bool(double)>& passes,
                      int rounds = 50);

}  // namespace transect
