#include "widgets/plots/slice_plots.h"

#include "core/workflow/moments.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// Those that were taken about where the map is asked for, and in its layer if time is plotted.
Observations samplesAround(const FittedSurvey& survey, Point place) {
    constexpr double kNearShare = 0.02;
    const double near_m = kNearShare * Box::of(positionsOf(survey.observations)).diagonal();
    const SliceRange range = SliceRange::of(survey.observations);
    const double layer_m = survey.learned.changes() ? survey.slice().depth_m : kNoValue;
    const double thickness_m = kNearShare * (range.last.depth_m - range.first.depth_m);
    Observations near = survey.observations;
    std::erase_if(near, [&](const Observation& sample) {
        return distance(sample.position, place) > near_m ||
               std::abs(sample.depth_m - layer_m) > thickness_m;
    });
    return near;
}

}  // namespace

Plot sectionPlot(const Section& section, const Quantity& quantity) {
    const DistanceAxis axis = distanceAxis(section.line.length());
    Raster values = section.mean;
    values.grid.bounds.max.x /= axis.metres;
    Series samples{"", Qt::white, Series::Look::Dots};
    for (const Point sample : section.samples) samples.add(sample.x / axis.metres, sample.y);
    return {.x_label = axis.label("Along the line"),
            .y_label = "Depth (m)",
            .series = {samples},
            .shading = Plot::Shading{values, qt(quantity.label())}};
}

Plot placePlot(const FittedSurvey& survey, Point place, const Progress& progress) {
    constexpr int kSteps = 200;
    const bool is_over_time = survey.learned.changes();
    const SliceRange range = SliceRange::of(survey.observations).withForecast();
    const double first = is_over_time ? range.first.time_s : 0;
    const double span = is_over_time ? range.last.time_s - first : range.last.depth_m;
    const TimeAxis axis = is_over_time ? timeAxis(span) : TimeAxis{1, "Depth (m)"};
    std::vector<double> steps;
    for (int step = 0; step <= kSteps; ++step) steps.push_back(first + span * step / kSteps);
    Inputs inputs{std::vector(steps.size(), place)};
    (is_over_time ? inputs.times_s : inputs.depths_m) = steps;

    const Prediction prediction = survey.predict(inputs, progress);
    Series mean{"Here, with its 95 % interval", seriesColour(0)};
    for (std::size_t i = 0; i < steps.size(); ++i) {
        mean.add((steps[i] - first) / axis.seconds, prediction.mean[i]);
        mean.low << prediction.lowAt(i);
        mean.high << prediction.highAt(i);
    }
    Series near{"Samples nearby", seriesColour(1), Series::Look::Dots};
    for (const Observation& sample : samplesAround(survey, place))
        near.add(((is_over_time ? sample.time_s : sample.depth_m) - first) / axis.seconds,
                 sample.value);
    return {axis.label, qt(survey.quantity.label()), {mean, near}};
}

}  // namespace transect
