#pragma once

#include "core/geo/region.h"
#include "core/gp/model.h"

namespace transect {

struct VarianceProof {
    /// No point of the area has a larger variance.
    double bound = 0;
    /// Places where the target could not be proved, worst first.
    std::vector<Point> failures;
};

/// Bounds the posterior variance over the whole continuous area, by splitting cells until each is
/// settled. The bound exceeds the maximum by about 1 % of it or of `target`, and by less where that
/// decides whether the target is met.
VarianceProof proveVariance(const Prior& prior, std::span<const Observation> sites,
                            const Region& area, double target, const Progress& progress = {});

}  // namespace transect
