#pragma once

#include "core/geo/point_index.h"
#include "core/plan/placement.h"

namespace transect {

/// The variance at test points while sites are added one by one, each changing only its
/// surroundings.
class GrowingDesign {
public:
    GrowingDesign(const PlacementProblem& problem, std::vector<Point> points,
                  Observations sites = {});

    void add(Point site);
    /// Adds a site by the worst point until none is above `target`, or no site helps.
    void fillTo(double target);

    const Observations& sites() const { return sites_; }
    double worst() const {
        return variance_[std::ranges::max_element(variance_) - variance_.begin()];
    }
    /// The sites and earlier samples that matter most at a place.
    Observations around(Point place) const;

private:
    const PlacementProblem& problem_;
    std::vector<Point> points_;
    PointIndex index_;
    Observations sites_;
    Observations all_;
    std::vector<double> variance_;
};

}  // namespace transect
