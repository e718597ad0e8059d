#include "core/workflow/saved_model.h"

#include <boost/container_hash/hash.hpp>

#include "core/base/text.h"
#include "core/base/version.h"
#include "core/field/length_unit.h"
#include "core/io/project/model_file.h"

namespace transect {
namespace {

TransformChoice choiceOf(const Transform& transform) {
    switch (transform.kind()) {
        case Transform::Kind::Log: return TransformChoice::Log;
        case Transform::Kind::Share: return TransformChoice::Share;
        case Transform::Kind::Angle: return TransformChoice::Angle;
        case Transform::Kind::None: break;
    }
    return TransformChoice::None;
}

/// Empty if the spec states nothing that differs from the model.
std::string clashOf(const ModelSpec& spec, const SavedModel& saved) {
    if (spec.family) return "a kernel";
    if (spec.length_scale) return "a length scale";
    if (spec.signal_var || spec.noise_var) return "a variance";
    if (spec.mean) return "a mean";
    if (spec.anisotropy != Anisotropy::Auto) return "a choice of anisotropy";
    if (spec.stationary && (saved.through_water || saved.learned.isLocal()))
        return "a stationary one";
    if (spec.still && (saved.learned.changes() || !saved.learned.level.empty()))
        return "a still field";
    if (spec.shore && spec.shore != saved.shore) return "another value at the shore";
    if (spec.transform != TransformChoice::Auto &&
        spec.transform != choiceOf(saved.learned.transform))
        return "another transform";
    return {};
}

/// From the model's local frame to that of its use. Frames of one place differ by little more than
/// their origins.
Point shiftOf(const SavedModel& saved, const ModelUse& use) {
    if (saved.crs.empty() != use.frame.crs().empty())
        fail("the model is {}, but the samples are not",
             saved.crs.empty() ? "in plain metres" : "of a place on Earth");
    Point middle = saved.middle;
    reproject({&middle, 1}, saved.crs, use.frame.crs());
    const Point shift = use.frame.toLocal(middle) - saved.bounds.centre();
    const Box bounds{saved.bounds.min + shift, saved.bounds.max + shift};
    if (!bounds.grown(bounds.diagonal()).overlaps(use.bounds))
        fail("the model is of another place, {} away",
             formatDistance(distance(bounds.centre(), use.bounds.centre())));
    return shift;
}

void checkUse(const SavedModel& saved, const ModelUse& use) {
    const std::string& unit = saved.quantity.unit;
    const bool is_same_unit = lowercase(unit) == lowercase(use.unit) ||
                              (metresIn(unit) && metresIn(unit) == metresIn(use.unit));
    if (!unit.empty() && !use.unit.empty() && !is_same_unit)
        fail("the model is of {}, but the samples are in {}", saved.quantity.label(), use.unit);
    if ((saved.shore || saved.through_water) && use.surroundings.water.empty())
        failWith({"boundary", {}, "give it"}, "the model was learned with an outline");
    if (saved.has_open_edges && use.surroundings.shoreline.empty())
        failWith({"shoreline", {}, "give it"}, "the model was learned with a shoreline");
}

/// A sensor that the model does not know has the typical noise.
std::vector<double> factorsFor(const std::vector<std::string>& sensors, const SavedModel& saved) {
    const std::vector<double>& known = saved.learned.noise.factors;
    if (known.empty() || sensors == saved.sensors) return known;
    std::vector<double> factors;
    for (const std::string& sensor : sensors) {
        const std::size_t place = std::ranges::find(saved.sensors, sensor) - saved.sensors.begin();
        factors.push_back(place < std::min(known.size(), saved.sensors.size()) ? known[place] : 1);
    }
    return factors;
}

LearnedModel movedBy(Point shift, LearnedModel model) {
    if (model.kept_signs) {
        RoughnessSigns moved = *model.kept_signs;
        for (Point& position : moved.positions) position += shift;
        model.kept_signs = std::make_shared<const RoughnessSigns>(std::move(moved));
    }
    return model;
}

ModelSpec withGiven(ModelSpec spec, const SavedModel& saved, const ModelUse& use) {
    checkUse(saved, use);
    LearnedModel model = movedBy(shiftOf(saved, use), saved.learned);
    model.noise.factors = factorsFor(use.sensors, saved);
    spec.given = std::make_shared<const LearnedModel>(std::move(model));
    spec.through_water = saved.through_water;
    return spec;
}

}  // namespace

ModelSpec modelSpecOf(const Scenario& scenario, const std::optional<Settings>& settings) {
    ModelSpec spec = ModelSpec::of(settings.value_or(scenario.fieldwork.model));
    spec.kept_file = scenario.kept_model;
    if (scenario.fieldwork.model_file.empty()) return spec;
    return withModelFile(spec, scenario.folder / scenario.fieldwork.model_file);
}

ModelSpec withModelFile(ModelSpec spec, const std::filesystem::path& file) {
    const SavedModel saved = readModelFile(InputFile(file.string()));
    if (const std::string clash = clashOf(spec, saved); !clash.empty())
        fail("{}: a saved model is used as it is, so it cannot be combined with {}", file.string(),
             clash);
    spec.file = file;
    spec.shore = saved.shore;
    spec.transform = choiceOf(saved.learned.transform);
    return spec;
}

ModelSpec withModelPlaced(ModelSpec spec, const ModelUse& use) {
    if (spec.file.empty()) return spec;
    const SavedModel saved = readModelFile(InputFile(spec.file.string()));
    return within(spec.file.string(), [&] { return withGiven(spec, saved, use); });
}

ModelSpec modelSpecIn(const Scenario& scenario, const Frame& frame, const Setup& setup) {
    return withModelPlaced(modelSpecOf(scenario), {frame, setup.area.bounds(), setup.surroundings});
}

ModelSpec withKeptModel(ModelSpec spec, const FittedSurvey& survey) {
    if (spec.kept_file.empty() || spec.given) return spec;
    try {
        const SavedModel kept = readModelFile(InputFile(spec.kept_file.string()));
        if (kept.fingerprint != survey.fingerprint) return spec;
        return withGiven(spec, kept,
                         {survey.frame, kept.bounds, survey.surroundings, {}, survey.sensors});
    } catch (const Error&) {
        // It only saves time, and learning gives the same again.
        return spec;
    }
}

std::string fingerprintOf(const FittedSurvey& survey, const ModelSpec& spec) {
    std::size_t hash = 0;
    const auto add = [&hash](const auto&... items) { (boost::hash_combine(hash, items), ...); };
    add(version(), spec.family ? spec.family->name() : "", spec.anisotropy, spec.transform,
        spec.stationary, spec.still, spec.exact, spec.seed, spec.file.string(),
        survey.quantity.label());
    for (const std::optional<double>& number :
         {spec.length_scale, spec.signal_var, spec.noise_var, spec.mean, spec.shore})
        add(number.has_value(), number.value_or(0));
    for (const Observation& sample : survey.observations)
        add(sample.position.x, sample.position.y, sample.value, sample.limit, sample.sensor,
            sample.stated_sd, std::fmax(sample.time_s, 0.0), std::fmax(sample.depth_m, 0.0F));
    const Inputs sampled = Inputs::of(survey.observations);
    for (const Covariate& covariate : survey.surroundings.covariates) {
        add(covariate.name);
        for (const double value : covariate.at(sampled).mean) add(std::isnan(value) ? 0 : value);
    }
    for (const Segment& edge : survey.surroundings.water.edges()) add(edge.from.x, edge.from.y);
    for (const Path& line : survey.surroundings.shoreline) {
        for (const Point p : line) add(p.x, p.y);
    }
    return fmt::format("{:016x}", hash);
}

void saveModel(const FittedSurvey& survey, const std::filesystem::path& path) {
    SavedModel saved{
        .learned = survey.learned,
        .has_open_edges = survey.learned.setting().shore && !survey.surroundings.shoreline.empty(),
        .through_water = survey.learned.setting().waterway != nullptr,
        .quantity = survey.quantity,
        .sensors = survey.sensors,
        .crs = survey.frame.crs(),
        .bounds = Box::of(positionsOf(survey.observations)),
        .fingerprint = survey.fingerprint};
    saved.shore = survey.shore;
    saved.middle = survey.frame.toSource(saved.bounds.centre());
    saved.learned.kept_signs =
        survey.learned.signsAmong(survey.learned.modelled(survey.observations));
    writeModelFile(saved, path);
}

}  // namespace transect
