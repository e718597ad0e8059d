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
    Series points{"Held-out samples", seriesColour(0), Series::Look::Dots};
    for (std::size_t i = 0; i < held_out.size(); i += strideFor(held_out.size(), most_points))
        points.add(held_out[i].measured, held_out[i].predicted);
    Plot plot{qt(Quantity{"Measured", survey.quantity.unit}.label()),
              qt(Quantity{"Predicted", survey.quantity.unit}.label())};
    if (points.x.isEmpty()) return plot;
    const auto [least, most] = std::ranges::minmax(points.x);
    plot.series = {points,
                   {"No error", kGuideColour, Series::Look::Dashed, {least, most}, {least, most}}};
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

/// The share of the crossings at which the passes differ by no more than each size.
Series sharesOf(const QString& name, const QColor& colour,
                const std::vector<TrackCrossing>& crossings) {
    std::vector<double> sizes;
    for (const TrackCrossing& crossing : crossings) sizes.push_back(std::abs(crossing.difference));
    std::ranges::sort(sizes);
    Series shares{name, colour};
    // The last few would stretch the axis far past all the rest.
    constexpr std::size_t kLastPercent = 98;
    for (std::size_t percent = 0; percent <= kLastPercent && !sizes.empty(); ++percent)
        shares.add(sizes[percent * sizes.size() / 100], real(percent));
    return shares;
}

Plot crossingsPlot(const SurveyResult& survey) {
    const CrossingCheck& check = survey.crossings;
    Plot plot{.x_label = check.after.empty()
                             ? "No tracks cross"
                             : qt(Quantity{"Difference", survey.fitted.quantity.unit}.label()),
              .y_label = "Crossings within it (%)",
              .from_zero = true};
    if (check.before)
        plot.series.push_back(sharesOf("Before the corrections", seriesColour(1), *check.before));
    plot.series.push_back(sharesOf("After", seriesColour(0), check.after));
    return plot;
}

}  // namespace

const std::vector<PlotChoice>& surveyPlotChoices() {
    static const std::vector<PlotChoice> choices{{"validation", "Predicted and measured"},
                                                 {"errors", "Held-out errors"},
                                                 {"crossings", "Where tracks cross"}};
    return choices;
}

Plot surveyPlot(const SurveyResult& survey, const QString& key, std::size_t most_points) {
    if (key == "validation") return validationPlot(survey.fitted, most_points);
    if (key == "errors") return errorPlot(survey.fitted, most_points);
    return crossingsPlot(survey);
}

}  // namespace transect
