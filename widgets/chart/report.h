#pragma once

#include "widgets/chart/survey_facts.h"

namespace transect {

/// The chart, the text, the map of the uncertainty and the map of the tracks, all on the chart's
/// paper.
std::vector<std::pair<Figure, Page>> reportPages(const SurveyResult& survey, const Chart& chart,
                                                 const Page& page);

/// The report's text: its results, files, recipes, model and validation.
QString reportHtml(const SurveyResult& survey, const Chart& chart);

}  // namespace transect
