#include "widgets/plots/survey_plots.h"

#include "widgets/style/theme.h"

namespace transect {
namespace {

const QColor kGuideColour(130, 130, 130);

std::size_t strideFor(std::size_t count, std::size_t most_points) {
    return most_points == 0 ? 1 : count / most_points + 1;
}

Plot validationPlot(const FittedSurvey& survey, std::size_t most_points) {
    const std::vector<HeldOut>& held_out = survey.validation->points;
    Series points{"", seriesColour(0), Series::Look::Dots};
    for (std::size_t i = 0; i < held_out.size(); i += strideFor(held_out.size(), most_points))
        points.add(held_out[i].measured, held_out[i].predicted);
    Plot plot{qt(Quantity{"Measured", survey.quantity.unit}.label()),
              qt(Quantity{"Predicted", survey.quantity.unit}.label())};
    if (points.x.isEmpty()) return plot;
    const auto [least, most] = std::ranges::minmax(points.x);
    plot.series = {points, {"", kGuideColour, Series::Look::Dashed, {least, most}, {least, most}}};
    return plot;
}

Plot errorPlot(const FittedSurvey& survey, std::size_t most_points) {
    std::vector<HeldOut> held_out = survey.validation->points;
    std::ranges::sort(held_out, {}, &HeldOut::sample);
    Series points{"", seriesColour(1), Series::Look::Dots};
    for (std::size_t i = 0; i < held_out.size(); i += strideFor(held_out.size(), most_points))
        points.add(real(held_out[i].sample + 1), held_out[i].measured - held_out[i].predicted);
    return {"Sample", qt(Quantity{"Error", survey.quantity.unit}.label()), {points}};
}

Plot readingsPlot(const FittedSurvey& survey, std::size_t most_points) {
    const Observations& samples = survey.observations;
    Series points{"", seriesColour(2), Series::Look::Dots};
    for (std::size_t i = 0; i < samples.size(); i += strideFor(samples.size(), most_points))
        points.add(real(i + 1), samples[i].value);
    return {"Sample", qt(survey.quantity.label()), {points}};
}

}  // namespace

const std::vector<PlotChoice>& surveyPlotChoices() {
    static const std::vector<PlotChoice> choices{{"validation", "Predicted and measured"},
                                                 {"errors", "Held-out errors"},
                                                 {"readings", "Readings"}};
    return choices;
}

Plot surveyPlot(const FittedSurvey& survey, const QString& key, std::size_t most_points) {
    if (key == "validation") return validationPlot(survey, most_points);
    if (key == "errors") return errorPlot(survey, most_points);
    return readingsPlot(survey, most_points);
}

}  // namespace transect
