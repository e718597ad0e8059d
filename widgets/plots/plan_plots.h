#pragma once

#include "core/workflow/project_plan.h"
#include "widgets/plots/plot.h"

namespace transect {

std::vector<PlotChoice> planPlotChoices(const Plan& plan);

/// `variance` is the map of what the plan would leave.
Plot planPlot(const ProjectPlan& made, const Raster& variance, const QString& key);

}  // namespace transect
