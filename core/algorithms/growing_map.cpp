#include "core/algorithms/growing_map.h"

#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/model/change.h"
#include "core/model/nowcast.h"

namespace transect {

ModelSpec quickSpecOf(const Setup& setup) {
    ModelSpec spec = setup.survey_model;
    if (spec.given) return spec;
    if (!spec.family) spec.family = &matern32();
    if (spec.transform == TransformChoice::Auto) spec.transform = TransformChoice::None;
    spec.through_water = false;
    spec.has_parts = false;
    return spec;
}

void GrowingMap::follow(const Situation& situation) {
    if (situation.corrected) samples_.clear();
    if (samples_.size() != situation.samples.size()) posterior_.reset();
    if (situation.corrected) posterior_.reset();
    for (const Sample& sample : situation.samples.subspan(samples_.size()))
        samples_.push_back({.position = sample.position,
                            .value = sample.value,
                            .count = setup_.readingWeightOf(sample.robot),
                            .time_s = sample.time_s});
    const bool has_moved_on = std::exchange(time_s_, situation.time_s) != situation.time_s;
    if (has_moved_on && posterior_ && learned_.changes())
        posterior_ = std::make_shared<const Posterior>(posterior_->at({time_s_}));
}

const Posterior& GrowingMap::posterior(const Prior& guess, const Progress& progress) {
    // Learning at each half as many samples again costs three times the last learning in all.
    constexpr double kGrowth = 1.5;
    if (posterior_) return *posterior_;
    if (real(samples_.size()) >= kGrowth * real(samples_at_learning_)) learn(guess, progress);
    if (learned_.changes()) {
        // By radio, samples come out of order.
        Observations in_order = samples_;
        std::ranges::stable_sort(in_order, {}, &Observation::time_s);
        posterior_ =
            std::make_shared<const Posterior>(nowcastOf(learned_, in_order, time_s_, progress));
    } else {
        posterior_ = learned_.fit(spreadSamples(), progress);
    }
    return *posterior_;
}

Observations GrowingMap::spreadSamples() const {
    // So many are solved at once, in a few hundredths of a second.
    constexpr std::size_t kMostAsked = 800;
    if (samples_.size() <= kMostAsked) return samples_;
    return pick(samples_, thinned(positionsOf(samples_), 0, kMostAsked));
}

void GrowingMap::learn(const Prior& guess, const Progress& progress) {
    // Fewer samples lie on one short line.
    constexpr std::size_t kLeastToLearn = 20;
    const ModelSpec spec = quickSpecOf(setup_);
    const bool can_learn =
        samples_.size() >= kLeastToLearn && SurveyMapper({}, samples_).canLearn();
    if (!spec.given && !(learns_ && can_learn)) {
        learned_ = {{{learns_ ? setup_.survey_model.over(guess) : guess}}};
        return;
    }
    const Observations spread = spreadSamples();
    Findings unsaid;
    learned_ = learnModel(spread, spec, setup_.surroundings, unsaid, progress);
    learned_.kept_signs = learned_.signsAmong(learned_.modelled(spread));
    samples_at_learning_ = samples_.size();
    if (!spec.given) learnAnyChange(progress);
}

void GrowingMap::learnAnyChange(const Progress& progress) {
    // Fewer samples lie on a few short lines, which cannot tell time from place.
    constexpr std::size_t kLeastToTell = 60;
    const ModelSpec& spec = setup_.survey_model;
    const bool may_change = spec.mayChange() && !spec.shore && !setup_.surroundings.is_depth;
    if (!may_change || samples_.size() < kLeastToTell) return;
    const Observations modelled = learned_.modelled(samples_);
    if (!seemsToChange(modelled)) return;
    KernelSum sum = learnChange(modelled, setup_.surroundings.current_mps, progress);
    if (sum.changes()) learned_.sum = std::move(sum);
}

}  // namespace transect
