#pragma once

#include <memory>

#include "core/geo/grid.h"
#include "core/gp/model.h"

namespace transect {

/// A factor on a stationary field's variance, which differs from place to place: the field is a
/// stationary one times the factor's root. By default it is 1 everywhere.
class VarianceScale {
public:
    VarianceScale() = default;
    /// Bilinear between the cells' centres, all of which must have a value above 0.
    explicit VarianceScale(Raster factors)
        : factors_(std::make_shared<const Raster>(std::move(factors))) {}

    bool isEven() const { return !factors_; }
    double at(Point p) const;
    /// Both sets of sites as the stationary field sees them: where the scale is large, the sensor's
    /// noise matters less.
    Observations weighed(Observations sites, const Observations& more) const;

private:
    std::shared_ptr<const Raster> factors_;
};

}  // namespace transect
