#pragma once

#include "core/model/learned_model.h"

namespace transect {

/// Gives a model the sum of parts of a field that changes or has layers, if its samples are of one.
void addTimeAndDepth(LearnedModel& model, std::span<const Observation> observations,
                     const ModelSpec& spec, const Surroundings& surroundings,
                     const Progress& progress);

/// Gives a model those of the covariates with which it validates better.
void addCovariates(LearnedModel& model, std::span<const Observation> observations,
                   const Surroundings& surroundings, const Progress& progress);

/// A saved model names its covariates, and these are their sources. Throws if one is missing.
void attachCovariates(LearnedModel& model, const std::vector<Covariate>& covariates);

/// What a user should know of the time, the depths and the covariates in a map.
Findings findingsOfFurtherInputs(const LearnedModel& model,
                                 std::span<const Observation> observations,
                                 const Surroundings& surroundings);

}  // namespace transect
