#pragma once

#include "core/workflow/answers/chance.h"
#include "widgets/chart/survey_facts.h"

/// The charts that are made of a survey and its answers.
namespace transect {

/// All that a chart or a report tells of.
struct Charted {
    const SurveyResult& survey;
    const Answers& answers;
    const ShownQuantity& shown;
};

/// The survey's own chart, or that of a change. `blank` has the title, the signature and the
/// system.
Chart surveyChart(Chart blank, const Charted& charted, std::shared_ptr<const Relief> relief);
/// Adds the limit's contour, and its band of doubt.
void markLimit(Chart& chart, const Charted& charted, const Raster& scores);

// These are made from the survey's chart.

Chart chanceChart(Chart chart, const Charted& charted, Raster scores);
Chart uncertaintyChart(Chart chart, const ShownQuantity& shown);
Chart tracksChart(Chart chart, const SurveyResult& survey);

/// "Before: 17 January 2025", or with its files where the readings have no dates.
QString sideText(const char* which, const SurveyResult& side);

}  // namespace transect
