#pragma once

#include "core/gp/setting.h"

namespace transect {

/// A Gaussian process whose prior differs from place to place. Unless `exact`, it is solved in
/// tiles. With a waterway, each pool has its own view of the samples, and the pools are blended.
ModelPtr localGp(const Prior& prior, const Setting& setting,
                 std::span<const Observation> observations, bool exact);

}  // namespace transect
