#pragma once

#include "core/workflow/water_column.h"
#include "widgets/plots/plot.h"

namespace transect {

/// A vertical section, with the samples that lie near it.
Plot sectionPlot(const Section& section, const Quantity& quantity);

/// One place with its 95 % band and the samples near it: over time if the field changes, and else
/// down the water column.
Plot placePlot(const FittedSurvey& survey, Point place, const Progress& progress = {});

}  // namespace transect
