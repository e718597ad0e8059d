#pragma once

#include "core/gp/setting.h"

namespace transect {

/// A Gaussian process whose prior may differ from place to place. Unless `exact`, it is solved in
/// tiles, in time linear in the samples.
ModelPtr localGp(const Prior& prior, const Setting& setting,
                 std::span<const Observation> observations, bool exact,
                 const Progress& progress = {});

}  // namespace transect
