#pragma once

#include "widgets/chart/survey_facts.h"
#include "widgets/plots/plot.h"

namespace transect {

const std::vector<PlotChoice>& surveyPlotChoices();

/// For a survey that has been validated. With `most_points`, long series are thinned.
Plot surveyPlot(const SurveyResult& survey, const QString& key, std::size_t most_points = 0);

}  // namespace transect
