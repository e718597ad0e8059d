#pragma once

#include "core/workflow/comparison.h"
#include "widgets/plots/plot.h"

namespace transect {

double longestS(const std::vector<ComparedRun>& runs);

/// For runs that are scored like this one.
std::vector<PlotChoice> comparisonPlotChoices(const Snapshot& end);

/// One curve of a metric for each run.
Plot comparisonPlot(const std::vector<ComparedRun>& runs, const Quantity& quantity,
                    const QString& key);

}  // namespace transect
