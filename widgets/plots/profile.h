#pragma once

#include "widgets/canvas/scene.h"
#include "widgets/plots/plot.h"

namespace transect {

/// The truth, the mean and its ±2σ band along a line, with gaps where it crosses land.
Plot profilePlot(const Scene& scene, const Segment& line);

}  // namespace transect
