#include "core/workflow/survey_fit.h"

#include "core/base/text.h"
#include "core/model/fit.h"
#include "core/model/model_choice.h"
#include "core/workflow/moments.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/shore_check.h"

namespace transect {
namespace {

/// The local frame keeps distances from its centre, and stretches those around it.
void checkFlatness(const FittedSurvey& survey, Findings& findings) {
    if (survey.frame.isIdentity()) return;
    constexpr double kEarthRadiusM = 6.371e6;
    constexpr double kNoticedStretch = 0.05;
    constexpr double kWorstStretch = 0.2;
    double furthest_m = 1;
    for (const Observation& observation : survey.observations)
        furthest_m = std::max(furthest_m, norm(observation.position));
    const double angle = std::min(furthest_m / kEarthRadiusM, kPi / 2);
    const double stretch = angle / std::sin(angle) - 1;
    if (stretch > kWorstStretch)
        fail(
            "the samples lie up to {} from their centre, which is too much of the globe for one "
            "flat map; map it in parts",
            formatDistance(furthest_m));
    if (stretch > kNoticedStretch)
        findings.push_back(
            {"map_stretched", fmt::format("The survey is so large that a flat map stretches "
                                          "distances at its edge by {:.0f} %.",
                                          100 * stretch)});
}

/// Where land is known to be in the way, a lake with no sample in it is not mapped.
void leaveOutUnsampledWaters(FittedSurvey& survey) {
    const Setting& setting = survey.learned.setting();
    const Region& boundary = survey.boundary;
    if (boundary.parts().size() < 2 || !(setting.waterway || setting.shore)) return;
    std::vector<bool> is_sampled(boundary.parts().size());
    for (const Observation& observation : survey.observations) {
        const int part = boundary.partAt(observation.position);
        if (part >= 0) is_sampled[part] = true;
    }
    std::vector<Polygon> sampled;
    std::vector<Point> blank;
    for (std::size_t part = 0; part < is_sampled.size(); ++part) {
        const Polygon& water = boundary.parts()[part];
        if (is_sampled[part]) {
            sampled.push_back(water);
        } else {
            blank.push_back(survey.frame.toSource(Box::of(water.outer).centre()));
        }
    }
    if (blank.empty() || sampled.empty()) return;
    const Region mapped(std::move(sampled));
    survey.findings.push_back(
        {.kind = "unsampled_water",
         .text = fmt::format(
             "Parts of the outline that hold no sample are left blank: {} of them, with {} "
             "% of its area.",
             blank.size(), formatNumber(100 * (1 - mapped.area() / boundary.area()), 2)),
         .places = blank});
    survey.boundary = mapped;
}

/// `slope` takes the samples' own unit to the modelled one.
Json describeSum(const KernelSum& kernel, double slope) {
    Json parts = Json::array();
    for (const Part& part : kernel.parts) {
        Json& json = parts.emplace_back(Json{{"part", part.name},
                                             {"kernel", part.family->name()},
                                             {"variance", part.variance / square(slope)}});
        if (std::isfinite(part.length_m)) json["length_scale"] = part.length_m;
        if (std::isfinite(part.duration_s)) json["duration_s"] = part.duration_s;
        if (std::isfinite(part.thickness_m)) json["thickness_m"] = part.thickness_m;
        if (part.drift_mps) json["drift_mps"] = {part.drift_mps->x, part.drift_mps->y};
    }
    parts.push_back({{"part", "noise"}, {"variance", kernel.noise_var / square(slope)}});
    return parts;
}

/// Of the likeliest prior, in the samples' own unit.
Json describeParts(const FittedSurvey& survey) {
    const LearnedModel& learned = survey.learned;
    if (const KernelSum* sum = learned.richestSum())
        return describeSum(*sum, learned.transform.slopeAt(spreadOf(survey.observations).mean));
    const Prior prior =
        LearnedModel{{learned.priors.front()}, learned.transform}.typicalPrior(survey.observations);
    const Kernel& kernel = prior.kernel;
    Json parts = Json::array();
    const auto add = [&](const char* name, std::string_view family, double variance,
                         double length_m) {
        if (variance > 0)
            parts.push_back({{"part", name},
                             {"kernel", family},
                             {"variance", variance},
                             {"length_scale", length_m}});
    };
    const bool has_broad = kernel.broad.share > 0;
    add("broad", kernel.family->name(), kernel.broad.share * kernel.signal_var,
        kernel.broad.length * kernel.length_scale);
    add(has_broad ? "fine" : "field", kernel.family->name(),
        (1 - kernel.broad.share) * kernel.signal_var, kernel.length_scale);
    add("track", exponential().name(), prior.track.variance, prior.track.length_m);
    parts.push_back({{"part", "noise"}, {"variance", prior.noise_var}});
    for (const double factor : learned.noise.factors)
        parts.back()["by_sensor"].push_back(factor * prior.noise_var);
    return parts;
}

Json describeCovariate(const std::string& name, const LearnedModel& learned) {
    Json json{{"name", name}, {"used", false}, {"help", 0.0}};
    for (const ScaledCovariate& used : learned.explanation.value_or(Explanation()).covariates) {
        if (used.source.name == name) json.update({{"used", true}, {"help", used.help}});
    }
    return json;
}

}  // namespace

void warnOfStrays(const std::vector<Point>& positions, const Frame& frame, Findings& findings) {
    if (positions.size() < 20) return;
    Box bulk;
    for (const auto axis : {&Point::x, &Point::y}) {
        std::vector<double> along;
        for (const Point p : positions) along.push_back(p.*axis);
        const auto trim = std::ssize(along) / 20;
        std::nth_element(along.begin(), along.begin() + trim, along.end());
        bulk.min.*axis = along[trim];
        std::nth_element(along.begin(), along.end() - 1 - trim, along.end());
        bulk.max.*axis = *(along.end() - 1 - trim);
    }
    std::vector<Point> strays = positions;
    std::erase_if(strays, [&](Point p) { return bulk.distanceTo(p) <= 10 * bulk.diagonal(); });
    if (strays.empty() || bulk.diagonal() == 0) return;
    findings.push_back(
        {"far_samples",
         fmt::format(
             "{} of the samples lie far from the rest, up to {} away, and may be bad fixes.",
             strays.size(), formatDistance(Box::of(positions).diagonal())),
         Gravity::Warning, Remedy{"boundary", {}, "limit the map to an outline"},
         frame.toSource(strays)});
}

Observations localObservations(const Survey& survey, const Frame& frame) {
    std::vector<Point> positions = survey.samplePositions();
    reproject(positions, survey.crs, frame.crs());
    positions = frame.toLocal(std::move(positions));
    Observations observations;
    observations.reserve(positions.size());
    const bool is_timed = shareOneClock(survey.samples);
    for (std::size_t i = 0; i < positions.size(); ++i) {
        const SurveyPoint& sample = survey.samples[i];
        observations.push_back({.position = positions[i],
                                .value = sample.value,
                                .limit = sample.limit,
                                .sensor = static_cast<std::uint16_t>(sample.robot),
                                .stated_sd = sample.sd,
                                .depth_m = sample.depth_m,
                                .time_s = is_timed ? momentOf(sample) : kNoValue});
    }
    measureAlongTracks(observations);
    return observations;
}

std::vector<RawSample> readingsOf(const Survey& survey) {
    std::vector<Point> positions = survey.samplePositions();
    positions = Frame::around(survey.crs, positions).toLocal(positions);
    std::vector<RawSample> readings;
    readings.reserve(positions.size());
    for (std::size_t i = 0; i < positions.size(); ++i) {
        const SurveyPoint& sample = survey.samples[i];
        readings.push_back({positions[i], sample.value, sample.time_s, sample.robot, sample.limit,
                            sample.is_restored, sample.uncorrected});
    }
    return readings;
}

void addLocalFindings(Findings& to, Findings local, const Frame& frame) {
    for (Finding& finding : local) finding.places = frame.toSource(std::move(finding.places));
    addFindings(to, local);
}

std::vector<Path> localLines(std::vector<Path> lines, const Frame& frame) {
    for (Path& line : lines) line = frame.toLocal(std::move(line));
    return lines;
}

FittedSurvey placeSurvey(const Survey& survey, const std::optional<Outline>& boundary) {
    FittedSurvey result{Frame::around(survey.crs, survey.samplePositions()), survey.quantity};
    result.observations = localObservations(survey, result.frame);
    result.sensors = survey.robots;
    const std::vector<Point> positions = positionsOf(result.observations);
    if (!boundary) {
        warnOfStrays(positions, result.frame, result.findings);
        return result;
    }
    result.boundary = placeOutline(*boundary, result.frame, result.findings);
    result.surroundings.water = result.boundary;
    if (result.boundary.empty()) fail("the boundary encloses no area");
    if (!result.boundary.bounds()
             .grown(result.boundary.bounds().diagonal())
             .overlaps(Box::of(positions))) {
        fail(
            "the boundary lies {} from the samples; check that they belong together, and that x or "
            "longitude comes first in both",
            formatDistance(Box::of(positions).distanceTo(result.boundary.bounds().centre())));
    }
    return result;
}

PosteriorPtr FittedSurvey::posterior(const Progress& progress) const {
    const PosteriorPtr whole = std::dynamic_pointer_cast<const Posterior>(model);
    return whole ? whole : learned.fit(observations, progress);
}

Prediction FittedSurvey::predict(const Inputs& inputs, const Progress& progress) const {
    if (!learned.richestSum()) return model->predict(inputs.positions, progress);
    return posterior()->marginals(inputs, progress).in_own_unit;
}

Slice FittedSurvey::slice() const {
    return learned.sum ? posterior()->slice() : Slice();
}

FittedSurvey FittedSurvey::at(const Slice& slice) const {
    FittedSurvey moved = *this;
    if (learned.sum) moved.model = std::make_shared<const Posterior>(posterior()->at(slice));
    return moved;
}

ModelSpec suitedTo(ModelSpec spec, const Quantity& quantity, const Spread& values) {
    if (spec.transform == TransformChoice::Angle && lowercase(quantity.unit).starts_with("rad"))
        fail("{} is in radians, but a direction must be in degrees", quantity.name);
    if (quantity.isInPercent()) spec.whole = 100;
    if (spec.transform != TransformChoice::Auto || spec.hasValuesGiven()) return spec;
    if (quantity.isShare() && values.min >= 0 && values.max <= 100)
        spec.transform = TransformChoice::Share;
    if (quantity.isDirection() && values.min >= -180 && values.max <= 360)
        spec.transform = TransformChoice::Angle;
    return spec;
}

void fitSurvey(FittedSurvey& survey, const ModelSpec& stated, bool validate,
               const Progress& progress) {
    ModelSpec options = suitedTo(stated, survey.quantity, spreadOf(survey.observations));
    survey.shore = options.shore;
    survey.fingerprint = fingerprintOf(survey, options);
    options = withModelPlaced(options, {survey.frame, Box::of(positionsOf(survey.observations)),
                                        survey.surroundings, survey.quantity.unit, survey.sensors});
    options = withKeptModel(options, survey);
    checkFlatness(survey, survey.findings);
    survey.surroundings.is_depth = survey.quantity.isDepth();
    checkShoreValue(survey, options.shore);
    Findings of_model;
    survey.learned =
        learnModel(survey.observations, options, survey.surroundings, of_model, progress);
    addLocalFindings(survey.findings, of_model, survey.frame);
    leaveOutUnsampledWaters(survey);
    // This comes first, so that its maps and the final one are not in memory together.
    if (validate)
        survey.validation =
            crossValidate(survey.learned, survey.observations, options.seed, progress);
    survey.model = survey.learned.fit(survey.observations, progress);
    survey.exact =
        options.exact || isSolvedExactly(survey.learned.priors.front(), survey.observations.size());
}

Json describePrior(const Prior& prior) {
    const Kernel& kernel = prior.kernel;
    Json json{{"kernel", kernel.family->name()},
              {"length_scale", kernel.length_scale},
              {"signal_var", kernel.signal_var},
              {"noise_var", prior.noise_var},
              {"mean", prior.mean}};
    if (kernel.aspect != 1) {
        json["length_scale_across"] = kernel.length_scale * kernel.aspect;
        json["bearing_deg"] = std::fmod(450 - degrees(kernel.angle), 180);
    }
    return json;
}

Json describeFit(const FittedSurvey& survey) {
    const LearnedModel& learned = survey.learned;
    const Setting& setting = learned.setting();
    Json model = describePrior(survey.typicalPrior());
    model["solver"] = survey.exact ? "exact" : "tiled";
    model["transform"] = learned.transform.name();
    model["parts"] = describeParts(survey);
    model["local_scales"] = learned.isLocal();
    model["through_water"] = setting.waterway != nullptr;
    if (setting.shore) {
        model["shore"] = learned.transform.back(setting.shore->value());
        model["bank_width_m"] = setting.bank_width_m;
    }
    if (learned.priors.size() > 1) {
        for (const WeightedPrior& member : learned.priors) {
            const LearnedModel alone{{member}, learned.transform};
            model["average_of"].push_back(describePrior(alone.typicalPrior(survey.observations)));
            model["average_of"].back()["weight"] = member.weight;
        }
    }
    Json json{{"model", model}, {"cross_validation", nullptr}};
    const Slice slice = survey.slice();
    if (learned.changes())
        json.update({{"when", formatMoment(slice.time_s)}, {"when_s", slice.time_s}});
    if (learned.hasDepth()) json["layer_m"] = slice.depth_m;
    if (!learned.level.empty())
        json["water_level"] = {{"times_s", learned.level.times_s},
                               {"heights", learned.level.heights}};
    for (const Covariate& covariate : survey.surroundings.covariates)
        json["covariates"].push_back(describeCovariate(covariate.name, learned));
    if (const auto& validation = survey.validation) {
        json["cross_validation"] = {{"rmse", validation->rmse},
                                    {"coverage95", validation->coverage95},
                                    {"explained", validation->explained},
                                    {"method", validation->method()},
                                    {"held_out", validation->points.size()}};
    }
    return json;
}

}  // namespace transect
