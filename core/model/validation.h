#pragma once

#include "core/geo/region.h"
#include "core/model/learning.h"

namespace transect {

struct HeldOut {
    std::size_t sample = 0;
    double measured = 0;
    double predicted = 0;
    /// Of a reading: the field's and the sensor's together.
    double deviation = 0;

    double zScore() const { return (measured - predicted) / deviation; }
};

struct CrossValidation {
    /// The side of the blocks that were held out; 0 if samples were held out singly.
    double block_m = 0;
    int folds = 0;
    double rmse = kNoValue;
    /// The share of held-out samples inside their 95 % interval.
    double coverage95 = kNoValue;
    std::vector<HeldOut> points;

    std::string method() const;
};

/// Predicts samples from the others. Samples along tracks are held out in blocks as wide as the
/// gaps that the map has to fill, since a neighbour on the same track would give the answer away.
/// `area` may be empty.
CrossValidation crossValidate(const PriorMixture& mixture,
                              std::span<const Observation> observations, const Region& area,
                              std::uint64_t seed, const Progress& progress = {});

/// Each prior's summed squared error in blocks as wide as the gaps between tracks, on a share of
/// the survey. Empty if the samples are not on tracks.
std::vector<double> gapErrors(std::span<const Prior> priors,
                              std::span<const Observation> observations,
                              const Progress& progress = {});

/// The indices of samples that their neighbours contradict.
std::vector<std::size_t> findOutliers(const PriorMixture& mixture,
                                      std::span<const Observation> observations,
                                      const Progress& progress = {});

}  // namespace transect
