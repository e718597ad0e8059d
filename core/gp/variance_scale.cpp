#include "core/gp/variance_scale.h"

namespace transect {

double VarianceScale::at(Point p) const {
    return factors_ ? factors_->at(p) : 1;
}

double VarianceScale::mostIn(const Box& box) const {
    if (!factors_) return 1;
    // A bilinear patch peaks at a corner, so only the centres around the box count, each moved into
    // it.
    const Grid& grid = factors_->grid;
    double most = 0;
    grid.forCellsIn(
        box.grown(std::max(grid.cellWidth(), grid.cellHeight())),
        [&](std::size_t cell) { most = std::max(most, at(box.clamp(grid.centre(cell)))); });
    return most;
}

Observations VarianceScale::weighed(Observations sites, const Observations& more) const {
    sites.insert(sites.end(), more.begin(), more.end());
    for (Observation& site : sites) site.count *= at(site.position);
    return sites;
}

}  // namespace transect
