#include "widgets/chart/survey_charts.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/workflow/moments.h"
#include "core/workflow/survey_files.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

QString coordinatesText(const Crs& crs) {
    if (crs.empty()) return "Local metres";
    return crs == Crs::wgs84() ? "WGS 84" : qt(crs.name);
}

/// Whether a sounding near the deepest place of the map is about as deep.
bool isSounded(const Observation& deepest, const Observations& samples, const Chart& chart) {
    constexpr double kNearShare = 0.05;
    constexpr double kLeastDepthShare = 0.97;
    const double near_m = kNearShare * chart.relief->area.bounds().longerSide();
    return std::ranges::any_of(samples, [&](const Observation& sample) {
        return distance(sample.position, deepest.position) <= near_m &&
               chart.factor * sample.value >= kLeastDepthShare * chart.factor * deepest.value;
    });
}

/// Marks the deepest place and gives its depth, or else says only what has been sounded.
void describeDeepest(Chart& chart, const Charted& charted, Observations samples) {
    const auto& [survey, answers, shown] = charted;
    const Region& area = answers.water ? answers.sums->area() : chart.relief->area;
    Observation deepest;
    if (answers.water) {
        deepest = {answers.water->deepest, answers.water->value_at_deepest};
    } else {
        const Raster& mean = chart.relief->mean;
        const std::size_t cell = std::ranges::max(area.cellsOf(mean.grid), {}, [&](std::size_t i) {
            return chart.factor * mean.values[i];
        });
        deepest = {mean.grid.centre(cell), mean.values[cell]};
    }
    const auto factOf = [&](const char* label, double value) {
        return Fact{
            label, qt(fmt::format("{:.1f} {}", chart.factor * value, charted.shown.quantity.unit))};
    };
    auto fact = std::ranges::find(chart.facts, "Greatest depth", &Fact::first);
    if (fact == chart.facts.end()) fact = chart.facts.emplace(fact);
    if (isSounded(deepest, samples, chart)) {
        chart.deepest = {deepest.position, deepest.value};
        *fact = factOf("Greatest depth", deepest.value);
        return;
    }
    std::erase_if(samples,
                  [&](const Observation& sample) { return !area.contains(sample.position); });
    const Spread values = spreadOf(samples);
    if (samples.empty()) {
        chart.facts.erase(fact);
    } else {
        *fact = factOf("Deepest sounding", chart.factor > 0 ? values.max : values.min);
    }
}

void describeSurvey(Chart& chart, const Charted& charted) {
    const auto& [survey, answers, shown] = charted;
    const FittedSurvey& fitted = survey.fitted;
    const Observations samples = usedSamplesOf(fitted);
    const QString dates = datesOf(survey.gathered.survey);
    chart.subtitle = shown.is_depth ? "Bathymetric chart" : "Survey map";
    if (!dates.isEmpty()) chart.subtitle += "\nSurveyed " + dates;
    if (fitted.learned.sum) chart.subtitle += "\nAt " + qt(describeSlice(fitted.slice()));
    chart.colours = &ColourMap::named(shown.is_depth ? "water" : "viridis");
    chart.is_bed = shown.is_depth;
    if (shown.is_depth && chart.facts.empty())
        chart.facts.emplace_back("Mapped area", shown.areaText(chart.relief->area.area()));
    if (shown.is_depth) describeDeepest(chart, charted, samples);
    chart.facts.emplace_back(shown.is_depth ? "Soundings" : "Samples",
                             qt(formatNumber(real(samples.size()))));
    if (fitted.validation && !std::isnan(fitted.validation->rmse))
        chart.facts.emplace_back("Typical error", shown.sizeText(fitted.validation->rmse));
    chart.notes
        << (shown.is_depth
                ? "Depths between the survey's tracks are estimates, and hazards may lie there."
                : "Values between the samples are estimates.");
    if (chart.outline.empty() || samples.size() <= Chart::kFewSamples) {
        chart.samples = samples;
        chart.notes.back() += " Dots mark where it was measured.";
    }
}

void describeChange(Chart& chart, const Charted& charted) {
    const ComparedSurveys& compared = *charted.survey.compared;
    const bool is_depth = charted.shown.is_depth;
    chart.subtitle = "Change between two surveys\n" + sideText("Before", compared.before) + "\n" +
                     sideText("After", compared.after);
    chart.colours = &ColourMap::named(is_depth ? "red-blue" : "blue-red");
    chart.is_diverging = true;

    const Relief& relief = *chart.relief;
    Raster sureness = relief.mean;
    for (std::size_t cell = 0; cell < sureness.values.size(); ++cell)
        sureness.values[cell] = std::abs(relief.mean.values[cell]) /
                                (kDeviationsFor95 * std::sqrt(relief.variance.values[cell]));
    const Region insignificant = intersection(regionUnderOne(std::move(sureness)), relief.area);
    if (!insignificant.empty())
        chart.marks.push_back(
            {ChartMark::Kind::Insignificant, "No significant change", insignificant});
    const Region unsurveyed = difference(compared.covered, charted.survey.fitted.boundary);
    // Less than this is a sliver between two drawings of one edge.
    constexpr double kLeastShare = 1e-3;
    if (unsurveyed.area() > kLeastShare * compared.covered.area())
        chart.marks.push_back({ChartMark::Kind::Unsurveyed, "Not surveyed both times", unsurveyed});

    chart.notes << (is_depth ? "A negative change is shallower water, which is fill."
                             : "The change is the later value less the earlier.");
    if (charted.answers.change->is_shifted)
        chart.notes.back() += compared.unit_m
                                  ? " The shift of the whole may be real, or a difference of datum."
                                  : " The shift of the whole may be real, or one of calibration.";
}

bool hasGuesses(const Chart& chart) {
    return std::ranges::any_of(chart.relief->contours, [&](const Contour& contour) {
        return std::ranges::any_of(contour.line, [&](Point p) { return chart.isGuessAt(p); });
    });
}

/// For a chart of something other than the values, on which their marks would mislead.
void keepOnlyGround(Chart& chart) {
    chart.deepest.reset();
    chart.shows_sample_values = false;
    std::erase_if(chart.marks, [](const ChartMark& mark) {
        return mark.kind != ChartMark::Kind::Polygon && mark.kind != ChartMark::Kind::Unsurveyed;
    });
}

}  // namespace

QString sideText(const char* which, const SurveyResult& side) {
    const std::vector<SurveySpec>& files = side.scenario.fieldwork.surveys;
    QString text = datesOf(side.gathered.survey);
    if (text.isEmpty())
        text = qt(titleOf(files.front().file)) + (files.size() > 1 ? " and more" : "");
    return QString(which) + ": " + text;
}

Chart surveyChart(Chart chart, const Charted& charted, std::shared_ptr<const Relief> relief) {
    const auto& [survey, answers, shown] = charted;
    chart.frame = survey.fitted.frame;
    chart.outline = survey.fitted.surroundings.water;
    chart.relief = std::move(relief);
    chart.factor = shown.factor;
    chart.label = qt(shown.quantity.label());
    chart.is_of_directions = survey.fitted.isOfDirections();
    chart.is_of_water = shown.is_depth || survey.water;
    chart.is_in_feet = shown.measures.is_in_feet;
    chart.facts = factsOf(answers, shown);
    std::ranges::copy(thresholdFacts(answers, shown), std::back_inserter(chart.facts));
    survey.compared ? describeChange(chart, charted) : describeSurvey(chart, charted);
    chart.facts.emplace_back("Contours", "every " + shown.sizeText(chart.relief->interval, 6));
    chart.facts.emplace_back("Coordinates", coordinatesText(chart.crs));
    if (answers.water || answers.change || answers.area_beyond || !answers.questions.within.empty())
        chart.notes.back() += " Intervals are for 95\u00A0%.";
    if (!survey.scenario.credit.empty()) chart.notes << qt(survey.scenario.credit);

    if (hasGuesses(chart))
        chart.marks.push_back({ChartMark::Kind::Guess, "May be off by more than one contour"});
    if (!answers.questions.within.empty()) {
        ChartMark polygon{ChartMark::Kind::Polygon, "The polygon of the figures"};
        for (const Polygon& part : answers.questions.within.parts()) {
            for (const Ring* ring : part.rings()) {
                polygon.lines.push_back(*ring);
                polygon.lines.back().push_back(ring->front());
            }
        }
        chart.marks.push_back(std::move(polygon));
    }
    return chart;
}

void markLimit(Chart& chart, const Charted& charted, const Raster& scores) {
    LimitLines limit = limitLinesOf(scores, chart.relief->area);
    const QString what = charted.shown.thresholdText(charted.answers.questions.threshold.value());
    if (!limit.contour.empty())
        chart.marks.push_back(
            {ChartMark::Kind::Limit, "Edge of " + what, {}, std::move(limit.contour)});
    if (!limit.doubt.empty())
        chart.marks.push_back(
            {ChartMark::Kind::Doubt,
             qt(fmt::format("In doubt: a chance of {} to {} %", LimitLines::kSurePercent,
                            100 - LimitLines::kSurePercent)),
             limit.doubt});
}

Chart chanceChart(Chart chart, const Charted& charted, Raster scores) {
    const QString what = charted.shown.thresholdText(charted.answers.questions.threshold.value());
    std::vector<Path> limit = limitContourOf(scores, chart.relief->area);
    // Short of certainty, which would be a band of its own.
    constexpr double kHair = 1e-3;
    for (double& value : scores.values)
        value =
            std::isnan(value) ? kHair : std::clamp(100 * chanceOfScore(value), kHair, 100 - kHair);
    Relief relief = reliefOf(chart.relief->area, std::move(scores), LimitLines::kSurePercent);
    relief.contours.clear();
    chart.relief = std::make_shared<const Relief>(std::move(relief));
    chart.scale = {0, 100};
    chart.subtitle = "The chance of " + what;
    chart.label = "Chance (%)";
    chart.factor = 1;
    chart.colours = &ColourMap::named("embers");
    chart.is_bed = false;
    chart.is_diverging = false;
    keepOnlyGround(chart);
    if (!limit.empty())
        chart.marks.push_back({ChartMark::Kind::Limit, "As likely as not", {}, std::move(limit)});
    chart.facts = {{what, charted.shown.areaText(charted.answers.area_beyond.value())},
                   {"Out of", charted.shown.areaText(charted.answers.sums->area().area())},
                   chart.facts.back()};
    return chart;
}

Chart uncertaintyChart(Chart chart, const ShownQuantity& shown) {
    Raster error = chart.relief->variance;
    for (double& value : error.values) value = kDeviationsFor95 * std::sqrt(value);
    const std::vector<double> inside = pick(error.values, chart.relief->area.cellsOf(error.grid));
    // Fewer levels than the chart has, since the error swings between every two tracks.
    constexpr int kLevels = 7;
    const double interval =
        contourInterval(0, std::abs(shown.factor) * spreadOf(inside).max, kLevels) /
        std::abs(shown.factor);
    Relief relief = reliefOf(chart.relief->area, std::move(error), interval);
    relief.contours.clear();
    chart.relief = std::make_shared<const Relief>(std::move(relief));
    chart.subtitle = "Uncertainty of the map";
    chart.label = qt(Quantity{"± for 95 %", shown.quantity.unit}.label());
    chart.factor = std::abs(shown.factor);
    chart.colours = &ColourMap::named("embers");
    chart.is_bed = false;
    chart.is_diverging = false;
    chart.is_of_directions = false;
    keepOnlyGround(chart);
    chart.facts = {{"Half of the map", "within ± " + shown.sizeText(median(inside))},
                   {"Nine tenths", "within ± " + shown.sizeText(quantile(inside, 0.9))},
                   {"At worst", "± " + shown.sizeText(spreadOf(inside).max)},
                   chart.facts.back()};
    return chart;
}

Chart tracksChart(Chart chart, const SurveyResult& survey) {
    chart.soundings =
        std::make_shared<const Soundings>(soundingsOf(survey.gathered, survey.fitted.frame));
    const std::size_t used = usedSamplesOf(survey.fitted).size();
    chart.subtitle = "The readings, and those left out";
    chart.marks.clear();
    chart.facts = {{"In the map", qt(formatNumber(real(used)))},
                   {"Left out", qt(formatNumber(real(chart.soundings->size() - used)))},
                   chart.facts.back()};
    return chart;
}

}  // namespace transect
