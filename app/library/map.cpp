#include "app/library/convert.h"
#include "app/library/job.h"
#include "core/geo/region_ops.h"
#include "core/model/cleaning/cleaning.h"
#include "core/model/mapper.h"

namespace transect::api {
namespace {

ModelSpec specOf(const MapOptions& options, const SurveyOptions& survey) {
    Settings settings{{"transform", survey.transform}, {"stationary", survey.stationary}};
    if (survey.shore) settings["shore"] = *survey.shore;
    if (survey.clean) settings["clean"] = *survey.clean ? "on" : "off";
    ModelSpec spec = ModelSpec::of(settings);
    if (options.kernel != "auto") spec.family = &covarianceNamed(options.kernel);
    spec.length_scale = options.length_scale_m;
    spec.signal_var = options.signal_var;
    spec.noise_var = options.noise_var;
    spec.mean = options.mean;
    spec.validate();
    return spec;
}

Surroundings surroundingsOf(const SurveyOptions& survey) {
    Surroundings surroundings{.is_depth = survey.is_depth};
    for (const std::vector<Point>& line : survey.shoreline)
        surroundings.shoreline.push_back(inner(line));
    if (survey.outline.empty()) return surroundings;
    Polygon water{inner(survey.outline.front())};
    for (const std::vector<Point>& island : std::span(survey.outline).subspan(1))
        water.holes.push_back(inner(island));
    surroundings.water = mend({water}).region;
    if (surroundings.water.empty()) fail("the outline encloses no area");
    return surroundings;
}

}  // namespace

struct Map::Fit {
    ModelPtr posterior;
    MapOptions model;
    Warnings warnings;
    std::vector<CleanedSample> cleaned;
};

Map::Map(std::span<const Sample> samples, const MapOptions& options) : Map(samples, options, {}) {}

Map::Map(std::span<const Sample> samples, const MapOptions& options, const SurveyOptions& survey) {
    if (samples.empty()) fail("a map needs at least one sample");
    std::vector<RawSample> readings;
    for (const Sample& sample : samples) {
        if (!std::isfinite(sample.value))
            fail("the value of sample {} is not a number", readings.size());
        readings.push_back({inner(sample.position), sample.value, sample.time_s, sample.robot});
    }
    const ModelSpec spec = specOf(options, survey);
    const Verdicts verdicts = verdictsFor(spec, readings, survey.is_depth);
    SurveyMapper mapper(spec, verdicts.observationsAmong(readings), surroundingsOf(survey));
    Fit fit{.posterior = mapper.map({}), .warnings = messagesOf(mapper.findings())};
    const Prior best = mapper.learned().typicalPrior(mapper.observations());
    fit.model = {std::string(best.kernel.family->name()), best.kernel.length_scale,
                 best.kernel.signal_var, best.noise_var, best.mean};
    for (std::size_t i = 0; i < readings.size(); ++i) {
        if (verdicts.faults[i] != Fault::None)
            fit.cleaned.push_back({i, std::string(nameOf(verdicts.faults[i]))});
    }
    fit_ = std::make_shared<const Fit>(std::move(fit));
}

std::vector<Interval> Map::intervalsAt(std::span<const Point> points) const {
    const transect::Prediction prediction = fit_->posterior->predict(inner(points));
    std::vector<Interval> intervals;
    for (std::size_t i = 0; i < points.size(); ++i)
        intervals.push_back({prediction.lowAt(i), prediction.highAt(i)});
    return intervals;
}

const std::vector<CleanedSample>& Map::cleaned() const {
    return fit_->cleaned;
}

std::vector<Estimate> Map::at(std::span<const Point> points) const {
    return estimatesOf(*fit_->posterior, points);
}

Estimate Map::at(Point point) const {
    return at(std::span(&point, 1)).front();
}

const MapOptions& Map::model() const {
    return fit_->model;
}

const std::vector<std::string>& Map::warnings() const {
    return fit_->warnings;
}

}  // namespace transect::api
