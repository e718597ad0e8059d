#pragma once

#include "core/geo/finding.h"
#include "core/model/posterior.h"

namespace transect {

struct HeldOut {
    std::size_t sample = 0;
    double measured = 0;
    double predicted = 0;
    /// The error in deviations of a reading: the field's and the sensor's together.
    double z_score = 0;
    /// The negative logarithm of the density that the model gave the reading, less a constant.
    double log_loss = 0;
};

struct CrossValidation {
    /// The side of the blocks that were held out; 0 if samples were held out singly.
    double block_m = 0;
    int folds = 0;
    double rmse = kNoValue;
    /// The share of held-out samples inside their 95 % interval.
    double coverage95 = kNoValue;
    /// The share of the held-out samples' variance that the map explains.
    double explained = kNoValue;
    std::vector<HeldOut> points;

    std::string method() const;
};

/// The side of the blocks to hold out, or 0 if samples can be held out singly.
double heldOutBlockM(std::span<const Observation> observations);

/// Predicts samples from the others. Samples along tracks are held out in blocks as wide as the
/// gaps that the map has to fill, since a neighbour on the same track would give the answer away.
CrossValidation crossValidate(const LearnedModel& model, std::span<const Observation> observations,
                              std::uint64_t seed, const Progress& progress = {});

/// Each prior's summed squared error in blocks as wide as the gaps between tracks, on a share of
/// the survey. Empty if the samples are not on tracks.
std::vector<double> gapErrors(std::span<const WeightedPrior> priors,
                              std::span<const Observation> observations,
                              const Progress& progress = {});

struct TrialScore {
    double squared_error = 0;
    double log_loss = 0;
};
/// A quick cross-validation of each model on the same samples, whether on tracks or not.
std::vector<TrialScore> compareModels(const std::vector<LearnedModel>& models,
                                      std::span<const Observation> observations,
                                      const Progress& progress = {});

/// The indices of samples that their neighbours contradict.
std::vector<std::size_t> findOutliers(const LearnedModel& model,
                                      std::span<const Observation> observations,
                                      const Progress& progress = {});

}  // namespace transect
