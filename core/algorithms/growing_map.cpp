#include "core/algorithms/growing_map.h"

#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"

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
    for (const Sample& sample : situation.samples.subspan(samples_.size()))
        samples_.push_back({sample.position, sample.value});
}

const Posterior& GrowingMap::posterior(const Prior& guess, const Progress& progress) {
    // Learning at each half as many samples again costs three times the last learning in all.
    constexpr double kGrowth = 1.5;
    if (posterior_) return *posterior_;
    if (real(samples_.size()) >= kGrowth * real(samples_at_learning_)) learn(guess, progress);
    posterior_ = learned_.fit(spreadSamples(), progress);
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
}

}  // namespace transect
