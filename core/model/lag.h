#pragma once

#include <optional>

#include "core/model/crossings.h"

namespace transect {

/// How many seconds earlier on the track the readings belong, found where passes in different
/// directions meet. Nothing if no lag makes them agree clearly better.
std::optional<double> estimateLag(std::span<const RawSample> readings,
                                  const std::vector<Crossing>& crossings);

}  // namespace transect
