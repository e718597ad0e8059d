#include "core/gp/variance_scale.h"

namespace transect {

double VarianceScale::at(Point p) const {
    return factors_ ? factors_->at(p) : 1;
}

Observations VarianceScale::weighed(Observations sites, const Observations& more) const {
    sites.insert(sites.end(), more.begin(), more.end());
    for (Observation& site : sites) site.count *= at(site.position);
    return sites;
}

}  // namespace transect
