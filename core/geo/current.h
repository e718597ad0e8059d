#pragma once

#include "core/geo/region.h"

namespace transect {

/// The velocity of the water in metres a second: a steady part, and one that differs from place to
/// place.
struct Current {
    Point steady;
    /// Both or neither are null.
    std::shared_ptr<const Raster> east;
    std::shared_ptr<const Raster> north;

    bool isStill() const { return steady == Point{} && !east; }

    Point at(Point p) const {
        const Point local = east ? Point{east->at(p), north->at(p)} : Point{};
        return isFinite(local) ? steady + local : steady;
    }

    double strongestIn(const Region& area) const {
        constexpr double kProbes = 5000;
        if (!east) return norm(steady);
        double strongest = 0;
        for (const Point p : area.spreadPoints(kProbes))
            strongest = std::max(strongest, norm(at(p)));
        return strongest;
    }
};

}  // namespace transect
