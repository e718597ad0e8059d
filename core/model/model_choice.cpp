#include "core/model/model_choice.h"

#include "core/base/random.h"
#include "core/base/text.h"
#include "core/model/change.h"
#include "core/model/further_inputs.h"
#include "core/model/limits.h"
#include "core/model/parts.h"
#include "core/model/transform_choice.h"
#include "core/model/validation.h"

namespace transect {
namespace {

double shareOf(std::span<const Observation> observations,
               const std::function<bool(const Observation&)>& counts) {
    return real(std::ranges::count_if(observations, counts)) / real(observations.size());
}

std::shared_ptr<const Waterway> waterwayFor(std::span<const Observation> observations,
                                            const ModelSpec& spec, const Region& water) {
    if (water.empty() || spec.stationary || !spec.through_water ||
        (spec.isGivenInFull() && !spec.shore))
        return nullptr;
    // An outline that leaves out so many of the samples is a window on the survey, and no barrier.
    constexpr double kLeastShareInside = 0.7;
    const double inside = shareOf(observations, [&](const Observation& observation) {
        return water.contains(observation.position);
    });
    if (inside < kLeastShareInside && !spec.shore) return nullptr;
    return Waterway::of(water);
}

/// Tracks that run just beyond the outline show how far off it is, or how far off their fixes are.
double outlineErrorM(std::span<const Observation> observations, const Shore& shore,
                     const Region& water) {
    // Further out, the boat was on its trailer or in other water.
    constexpr double kFurthestShare = 0.02;
    constexpr double kLeastShareBeyond = 0.005;
    constexpr std::size_t kLeastBeyond = 20;
    constexpr double kUsualShare = 0.75;
    const double furthest_m = kFurthestShare * std::sqrt(water.area());
    std::vector<double> beyond_m;
    for (const Observation& observation : observations) {
        if (!shore.isOnLand(observation.position)) continue;
        const double distance_m = shore.plainDistanceM(observation.position);
        if (distance_m < furthest_m) beyond_m.push_back(distance_m);
    }
    const bool are_many = beyond_m.size() >= kLeastBeyond &&
                          real(beyond_m.size()) >= kLeastShareBeyond * real(observations.size());
    return are_many ? quantile(beyond_m, kUsualShare) : 0;
}

/// The median of the variances that the readings state, transformed. 0 if none does.
double statedVarOf(std::span<const Observation> observations, const Transform& transform) {
    std::vector<double> variances;
    for (const Observation& observation : observations) {
        if (observation.stated_sd > 0)
            variances.push_back(
                square(transform.slopeAt(observation.value) * observation.stated_sd));
    }
    return median(variances);
}

/// What the priors of a model have to keep to.
ModelSpec specOfPriors(const ModelSpec& spec, const LearnedModel& model,
                       std::span<const Observation> observations, Findings& findings) {
    ModelSpec modelled = inModelledUnit(spec, model.transform, observations, findings);
    modelled.least_noise_var = model.noise.stated_var;
    return modelled;
}

/// Learns the priors of the transformed values.
LearnedModel learnUnder(const Transform& transform, std::span<const Observation> observations,
                        const ModelSpec& spec, const Surroundings& surroundings, Setting setting,
                        Findings& findings, const Progress& progress) {
    if (spec.shore)
        setting.shore = std::make_shared<const Shore>(surroundings.water, surroundings.shoreline,
                                                      transform.forward(*spec.shore));
    LearnedModel model{
        .priors = {{.setting = setting}}, .transform = transform, .exact = spec.exact};
    if (setting.shore)
        model.outline_error_m = outlineErrorM(observations, *setting.shore, surroundings.water);
    if (!spec.noise_var) model.noise.stated_var = statedVarOf(observations, transform);
    const ModelSpec options = specOfPriors(spec, model, observations, findings);
    // Until there is a prior, each limit stands for its value.
    Observations at_limits(observations.begin(), observations.end());
    for (Observation& observation : at_limits) observation.limit = Limit::None;
    at_limits = model.modelled(at_limits);
    if (at_limits.empty()) fail("every sample lies on land, outside the outline");

    Findings of_priors;
    const auto learnFrom = [&](const Observations& modelled) {
        of_priors.clear();
        model.priors = learnPriors(modelled, options, of_priors, progress, setting);
    };
    learnFrom(at_limits);
    if (hasLimits(observations)) learnFrom(model.modelled(observations));
    // A good sensor shows detail that the first prior took for noise, and that shows how good it
    // is.
    constexpr int kMostRounds = 3;
    for (int round = 0; round < kMostRounds && !spec.noise_var && !spec.stationary; ++round) {
        if (!learnSensorLevels(model.noise, model.priors.front(), model.modelled(observations),
                               progress))
            break;
        learnFrom(model.modelled(observations));
    }
    model.cautions = of_priors;
    if (options.noise_var) model.noise.stated_var = *options.noise_var;
    return model;
}

Transform chooseTransform(std::span<const Observation> observations, const ModelSpec& spec,
                          const Surroundings& surroundings, const Setting& setting,
                          const Progress& progress) {
    const std::vector<Transform> transforms =
        transformsToTry(observations, spec, surroundings.is_depth);
    if (transforms.size() == 1) return transforms.front();

    constexpr std::size_t kMostCompared = 1500;
    std::vector<std::size_t> order = Random(spec.seed).permutation(observations.size());
    order.resize(std::min(order.size(), kMostCompared));
    const Observations some = pick(observations, order);
    ModelSpec quick = spec;
    quick.exact = false;
    if (quick.anisotropy == Anisotropy::Auto) quick.anisotropy = Anisotropy::Off;
    Findings said_later;
    std::vector<LearnedModel> models;
    for (const Transform& transform : transforms)
        models.push_back(
            learnUnder(transform, some, quick, surroundings, setting, said_later, progress));
    const std::vector<TrialScore> scores = compareModels(models, some, progress);
    const bool is_better = scores[1].log_loss < scores[0].log_loss &&
                           scores[1].squared_error < scores[0].squared_error;
    return transforms[is_better ? 1 : 0];
}

void addParts(LearnedModel& model, std::span<const Observation> observations,
              const ModelSpec& options, const Progress& progress) {
    // A length scale or a signal variance that is given describes one part.
    if (options.length_scale || options.signal_var) return;
    const Prior one_part = model.priors.front().prior;
    model.priors = withParts(model.priors, model.modelled(observations), options, progress);
    const Prior& likeliest = model.priors.front().prior;
    if (likeliest.kernel.broad.share > 0 || likeliest.track.variance > 0) model.one_part = one_part;
}

void warnOfNoise(const LearnedModel& model, Findings& findings) {
    constexpr double kLeastNoticedFactor = 2;
    if (model.noise.stated_var == 0) return;
    const double factor = std::sqrt(model.noiseVar() / model.noise.stated_var);
    if (factor < kLeastNoticedFactor) return;
    findings.push_back(
        {"noisier_than_stated", fmt::format("The readings scatter {} times as much as their stated "
                                            "deviation, and the map allows for that.",
                                            formatNumber(factor, 2))});
}

/// Keeps the map on the side of `edge` that the samples are on, if they keep to one.
void keepSide(LearnedModel& model, std::span<const Observation> observations, double edge,
              double share_allowed_across) {
    const Spread values = spreadOf(observations);
    const double below =
        shareOf(observations, [&](const Observation& o) { return o.value < edge; });
    const double above =
        shareOf(observations, [&](const Observation& o) { return o.value > edge; });
    if (below <= share_allowed_across && above > below) model.lowest = std::min(edge, values.min);
    if (above <= share_allowed_across && below > above) model.highest = std::max(edge, values.max);
}

void warnOfShore(const LearnedModel& model, std::span<const Observation> observations,
                 const ModelSpec& spec, const Surroundings& surroundings, Findings& findings) {
    const bool could_have_shore = surroundings.is_depth && !surroundings.water.empty();
    if (could_have_shore && !spec.shore && spec.file.empty() && surroundings.shoreline.empty() &&
        !spec.isGivenInFull())
        findings.push_back({"no_shore",
                            "If the outline is the waterline, the depth there is 0. With that, the "
                            "map rises to the banks, where no boat has measured.",
                            Gravity::Warning, Remedy{"shore", 0.0, "set the shore to 0"}});
    std::vector<Point> on_land = positionsOf(observations);
    std::erase_if(on_land, [&](Point p) { return !model.isOnLand(p); });
    if (!on_land.empty())
        findings.push_back(
            {.kind = "samples_on_land",
             .text = fmt::format("Samples on land, outside the outline, are not used: {} of them.",
                                 formatNumber(real(on_land.size()), 9)),
             .places = on_land});
    if (model.outline_error_m == 0) return;
    const auto unused = std::ranges::count_if(observations, [&](const Observation& observation) {
        return !model.usesSampleAt(observation.position);
    });
    findings.push_back(
        {"outline_off",
         fmt::format("The samples on land show that the outline or the fixes are off by some {}. "
                     "The {} samples that lie so "
                     "near the shore cannot be placed on the bank, and are not used either.",
                     formatDistance(model.outline_error_m),
                     formatNumber(real(unused - std::ssize(on_land)), 9))});
}

LearnedModel learnAfresh(std::span<const Observation> observations, const ModelSpec& spec,
                         const Surroundings& surroundings, Findings& findings,
                         const Progress& progress) {
    const Setting setting{.waterway = waterwayFor(observations, spec, surroundings.water)};
    const Transform transform =
        chooseTransform(observations, spec, surroundings, setting, progress);
    LearnedModel model =
        learnUnder(transform, observations, spec, surroundings, setting, findings, progress);
    addTimeAndDepth(model, observations, spec, surroundings, progress);
    if (!spec.stationary && !spec.isGivenInFull() && !model.sum) {
        const ModelSpec options = specOfPriors(spec, model, observations, findings);
        if (spec.has_parts) addParts(model, observations, options, progress);
        model.variance_rule =
            learnRoughnessRule(model.priors.front(), model.modelled(observations), progress);
    }

    // Noise takes a few soundings at the very edge across the waterline.
    constexpr double kShareAcrossShore = 0.05;
    if (spec.shore) {
        keepSide(model, observations, *spec.shore, kShareAcrossShore);
    } else if (spec.transform == TransformChoice::Auto && !spec.isGivenInFull()) {
        keepSide(model, observations, 0, 0);
    }
    return model;
}

/// Soundings that share a changing level are learned again without it.
LearnedModel learnWithLevel(std::span<const Observation> observations, const ModelSpec& spec,
                            const Surroundings& surroundings, Findings& findings,
                            const Progress& progress) {
    const Findings said_before = findings;
    LearnedModel model = learnAfresh(observations, spec, surroundings, findings, progress);
    const bool are_soundings = surroundings.is_depth || spec.isOfDepths();
    if (!are_soundings || !spec.mayChange() || model.sum) return model;
    const SharedLevel level =
        learnSharedLevel(model.priors.front().prior, model.used(observations));
    if (level.empty()) return model;
    Observations levelled(observations.begin(), observations.end());
    for (Observation& sounding : levelled) sounding.value -= level.at(sounding.time_s);
    findings = said_before;
    model = learnAfresh(levelled, spec, surroundings, findings, progress);
    model.level = level;
    return model;
}

/// A saved model holds no geometry, so its shore and its ways are those of the present outline.
LearnedModel inSurroundings(LearnedModel model, const ModelSpec& spec,
                            const Surroundings& surroundings) {
    const auto waterway = spec.through_water ? Waterway::of(surroundings.water) : nullptr;
    const auto shore =
        spec.shore ? std::make_shared<const Shore>(surroundings.water, surroundings.shoreline,
                                                   model.transform.forward(*spec.shore))
                   : nullptr;
    for (WeightedPrior& member : model.priors) {
        member.setting.waterway = waterway;
        member.setting.shore = shore;
    }
    if (model.sum) model.sum->waterway = waterway;
    if (model.explanation) model.explanation->kernel.waterway = waterway;
    model.exact = spec.exact;
    attachCovariates(model, surroundings.covariates);
    return model;
}

}  // namespace

LearnedModel learnModel(std::span<const Observation> observations, const ModelSpec& spec,
                        const Surroundings& surroundings, Findings& findings,
                        const Progress& progress) {
    spec.validate();
    if (spec.shore && surroundings.water.empty())
        failWith({"boundary", {}, "give one"}, "a value at the shore needs an outline");
    if (!spec.shore && !surroundings.shoreline.empty())
        findings.push_back({"no_shore", "The shoreline has no effect without a value at the shore.",
                            Gravity::Warning, Remedy{"shore", {}, "give one"}});
    if (!spec.given && observations.empty()) fail("there are no samples to map");
    LearnedModel model = spec.given
                             ? inSurroundings(*spec.given, spec, surroundings)
                             : learnWithLevel(observations, spec, surroundings, findings, progress);
    if (!spec.given) addCovariates(model, observations, surroundings, progress);
    model.position_sd_m = static_cast<float>(spec.position_sd_m);
    if (!observations.empty() && model.changes() && !haveTimes(observations))
        fail("the model is of a field that changes, but the samples have no times");
    if (!observations.empty() && model.hasDepth() && !haveDepths(observations))
        failWith({"z", {}, "name their column"}, "the model was learned with depths");
    addFindings(findings, model.cautions);
    addFindings(findings, findingsOfFurtherInputs(model, observations, surroundings));
    warnOfNoise(model, findings);
    warnOfShore(model, observations, spec, surroundings, findings);
    return model;
}

}  // namespace transect
