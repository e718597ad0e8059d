#pragma once

#include "core/gp/variance_scale.h"
#include "core/model/posterior.h"

namespace transect {

/// What a learned model expects of samples that have not been taken yet.
class ExpectedError {
public:
    ExpectedError(LearnedModel model, std::span<const Observation> observations);

    /// One stationary prior in the samples' own unit.
    const Prior& typicalPrior() const { return typical_; }

    /// The variance that readings at `sites`, and no others, would leave.
    std::vector<double> varianceAt(std::span<const Point> points, std::span<const Point> sites,
                                   const Progress& progress = {}) const;

    /// How much more variance than the typical prior the model leaves between evenly spread sites.
    /// It is high on banks and rough ground, and low on flats and right by a shore. Cells outside
    /// the area have their neighbours' values.
    Raster localFactors(const Region& area, const Progress& progress = {}) const;

private:
    LearnedModel model_;
    Prior typical_;
    PriorMixture priors_;
    /// Only under a transform does the variance depend on the values.
    PosteriorPtr map_;
};

}  // namespace transect
