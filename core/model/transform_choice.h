#pragma once

#include "core/geo/finding.h"
#include "core/model/model_spec.h"
#include "core/model/transform.h"

namespace transect {

/// The transforms that `spec` allows for these values: one, or two of which the second must predict
/// better. Throws if the one that is asked for cannot take them.
std::vector<Transform> transformsToTry(std::span<const Observation> observations,
                                       const ModelSpec& spec, bool is_depth);

/// `spec`, with its variances and its mean as those of the transformed values. It undoes
/// LearnedModel::typicalPrior().
ModelSpec inModelledUnit(ModelSpec spec, const Transform& transform,
                         std::span<const Observation> observations, Findings& findings);

}  // namespace transect
