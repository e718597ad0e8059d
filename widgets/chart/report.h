#pragma once

#include "widgets/chart/survey_charts.h"

namespace transect {

/// The first chart, the text, and then the other charts, on the chart's paper and with their
/// numbers.
std::vector<std::pair<Figure, Page>> reportPages(const Charted& charted,
                                                 const std::vector<Chart>& charts,
                                                 const Page& page);

/// The report's text: its answers, files, recipes, model and validation, and a place to sign.
QString reportHtml(const Charted& charted, const Chart& chart);

/// The width of the text's pictures, in its units.
constexpr int kReportCurveWidth = 620;
constexpr QSize kReportLogoRoom(200, 56);

}  // namespace transect
