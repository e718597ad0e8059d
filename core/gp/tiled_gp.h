#pragma once

#include "core/gp/model.h"

namespace transect {

/// A Gaussian process for surveys of any size, in time linear in the samples. Each tile solves a
/// small exact problem, and overlapping tiles are blended, so there are no seams.
ModelPtr tiledGp(const Prior& prior, std::span<const Observation> observations);

}  // namespace transect
