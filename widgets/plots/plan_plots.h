#pragma once

#include "core/workflow/project_plan.h"
#include "widgets/plots/plot.h"

namespace transect {

const std::vector<PlotChoice>& planPlotChoices();

/// `variance` is the map of what the plan would leave.
Plot planPlot(const ProjectPlan& made, const Raster& variance, const QString& key);

}  // namespace transect
