#include "core/algorithms/refine/belief.h"

#include <bit>

#include "core/algorithms/growing_map.h"
#include "core/algorithms/online_mapping.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/model/change.h"
#include "core/model/goals/goal.h"
#include "core/model/nowcast.h"

namespace transect::refine {
namespace {

/// Before there are samples, the field is taken to vary over a few lanes. A bed is known at the
/// waterline, varies most on the bank, and least in the basin.
LearnedModel guessedModel(const Setup& setup, double spacing_m) {
    constexpr double kLengthInSpacings = 3;
    constexpr double kBankInSpacings = 1;
    constexpr double kBankVariation = 5;
    Prior prior = guessPrior(setup);
    prior.kernel.family = &matern32();
    prior.kernel.length_scale = kLengthInSpacings * spacing_m;
    WeightedPrior member{setup.survey_model.over(prior)};
    if (const std::optional<double> shore = setup.survey_model.shore) {
        member.setting.shore = std::make_shared<const Shore>(setup.surroundings.water,
                                                             setup.surroundings.shoreline, *shore);
        member.setting.bank_width_m = kBankInSpacings * spacing_m;
        member.setting.bank_variation = kBankVariation;
    }
    return {{member}};
}

}  // namespace

Belief::Belief(const Setup& setup, double spacing_m)
    : setup_(setup),
      spacing_m_(spacing_m),
      model_(guessedModel(setup, spacing_m)),
      is_stated_(setup.survey_model.given ||
                 (setup.survey_model.isGivenInFull() && !setup.survey_model.shore)),
      shown_(guessPrior(setup)) {}

void Belief::follow(const Situation& situation) {
    time_s_ = situation.time_s;
    if (situation.corrected) samples_.clear();
    for (const Sample& sample : situation.samples.subspan(samples_.size()))
        samples_.push_back({.position = sample.position,
                            .value = sample.value,
                            .count = setup_.readingWeightOf(sample.robot),
                            .sensor = static_cast<std::uint16_t>(sample.robot),
                            .time_s = sample.time_s});
}

Observations Belief::spreadSamples(double apart_m, std::size_t most) const {
    return pick(samples_, thinned(positionsOf(samples_), apart_m, most));
}

/// A few tracks over a still field can pass for a change, so only a watch looks for one.
bool Belief::mayChange() const {
    return goalOf(setup_.goal).is_lasting && !is_stated_ && setup_.survey_model.mayChange() &&
           haveTimes(samples_);
}

void Belief::learn(const Progress& progress) {
    // Fewer samples lie on one short line.
    constexpr std::size_t kLeast = 20;
    constexpr std::size_t kMost = 700;
    // Fewer new samples would teach it little.
    constexpr double kGrowth = 1.2;
    ModelSpec spec = quickSpecOf(setup_);
    spec.still = true;
    // Under a logarithm, a slight rise can be the shoulder of a high peak.
    if (goalOf(setup_.goal).seeks_peak) spec.transform = setup_.survey_model.transform;
    if (real(samples_.size()) < kGrowth * real(samples_at_learning_)) return;
    Observations some = spreadSamples(0, kMost);
    const bool can_learn = some.size() >= kLeast && spreadOf(some).variance > 0;
    if (!is_stated_ && !can_learn) return;
    if (can_learn && mayChange()) {
        model_ = {.priors = {{}},
                  .sum = learnChange(samples_, setup_.surroundings.current_mps, progress)};
    } else if (spec.given || !some.empty()) {
        if (spec.given) some.clear();
        Findings unsaid;
        model_ = learnModel(some, spec, setup_.surroundings, unsaid, progress);
    }
    is_informed_ = true;
    samples_at_learning_ = samples_.size();
}

Posterior Belief::posteriorBy(const LearnedModel& model, const Progress& progress) const {
    // Closer samples add nothing to a map at the scale of the lanes.
    constexpr double kApartInSpacings = 0.15;
    constexpr std::size_t kMost = 3000;
    if (model.sum) {
        // By radio, samples come out of order.
        Observations in_order = samples_;
        std::ranges::stable_sort(in_order, {}, &Observation::time_s);
        return nowcastOf(model, in_order, time_s_, progress);
    }
    return {model, spreadSamples(is_stated_ ? 0 : kApartInSpacings * spacing_m_, kMost), progress};
}

Prediction Belief::predict(std::span<const Point> points) {
    if (is_informed_) {
        // The likeliest prior alone gives nearly the same picture, in half the time or less.
        LearnedModel likeliest = model_;
        likeliest.priors.resize(1);
        return posteriorBy(likeliest, {}).predict(points);
    }
    // It is learned when the samples pass a power of two, so that it does not depend on who asks
    // when.
    constexpr std::size_t kLeastToLearnFrom = 64;
    const std::size_t count = std::bit_floor(samples_.size());
    if (count >= kLeastToLearnFrom && count != shown_from_) {
        shown_from_ = count;
        SurveyMapper first({.family = &matern32()}, std::span(samples_).first(count));
        if (first.canLearn()) shown_ = first.learnPrior({});
    }
    StatedMapper mapper(shown_);
    for (const Observation& sample : samples_) mapper.add(sample, sample.time_s);
    return mapper.map({})->predict(points);
}

std::vector<Readout> Belief::readouts() const {
    if (model_.sum) return {};
    return readoutsOf(is_informed_ ? model_.typicalPrior(samples_) : shown_);
}

}  // namespace transect::refine
