#pragma once

#include "core/workflow/survey_fit.h"
#include "widgets/plots/plot.h"

namespace transect {

const std::vector<PlotChoice>& surveyPlotChoices();

/// For a survey that has been validated. With `most_points`, long series are thinned.
Plot surveyPlot(const FittedSurvey& survey, const QString& key, std::size_t most_points = 0);

}  // namespace transect
