#pragma once

#include "core/model/learning.h"

namespace transect {

/// Whether a survey of this size is solved exactly, or else by tiles.
bool isSolvedExactly(const WeightedPrior& member, std::size_t samples);

/// The posterior, by the fastest method that suits the survey's size unless `exact`.
ModelPtr fitModel(const WeightedPrior& member, std::span<const Observation> observations,
                  bool exact = false, const Progress& progress = {});
ModelPtr fitModel(const Prior& prior, std::span<const Observation> observations, bool exact = false,
                  const Progress& progress = {});

}  // namespace transect
