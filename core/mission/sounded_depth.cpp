#include "core/mission/sounded_depth.h"

#include "core/model/fit.h"
#include "core/model/mapper.h"

namespace transect {
namespace {

constexpr std::size_t kLeastToLearnFrom = 16;
constexpr std::size_t kMostToLearnFrom = 500;
constexpr std::size_t kMostUnindexed = 200;
/// The nearest soundings are all used, and of those behind them every few. These reach the next
/// track, which shows the side that shoals.
constexpr std::size_t kNearest = 16;
constexpr std::size_t kNeighbours = 120;
constexpr std::size_t kStride = 4;
/// Of the area's side. A shorter length scale, as is learned from a flat bed and its noise, would
/// have a slope end just ahead, and the water be deep again.
constexpr double kLeastLengthShare = 0.2;

/// How many times more the soundings differ among themselves than the prior expects.
double roughnessOver(const Prior& prior, std::span<const Observation> depths) {
    double found = 0;
    double expected = 0;
    for (const Observation& a : depths) {
        for (const Observation& b : depths) {
            if (&a == &b) continue;
            found += square(a.value - b.value) / 2 - prior.noise_var;
            expected += prior.kernel.signal_var - prior.kernel(a.position, b.position);
        }
    }
    return expected > 0 ? found / expected : 0;
}

}  // namespace

void SoundedDepth::follow(std::span<const Sample> samples) {
    for (const Sample& sample : samples.subspan(depths_.size()))
        depths_.push_back({sample.position, unit_m_ * std::abs(sample.value)});
    if (depths_.size() > indexed_ + kMostUnindexed) {
        index_ = PointIndex(positionsOf(depths_));
        indexed_ = depths_.size();
    }
    if (depths_.size() < std::max(kLeastToLearnFrom, 2 * learned_from_)) return;
    learned_from_ = depths_.size();
    const SurveyMapper latest({.family = &matern32()},
                              std::span(depths_).last(std::min(kMostToLearnFrom, depths_.size())));
    if (!latest.canLearn()) return;
    prior_ = latest.learnPrior({});
    double& length_m = prior_->kernel.length_scale;
    length_m = std::max(length_m, kLeastLengthShare * setup_.scaleM());
}

Observations SoundedDepth::depthsNear(Point place) const {
    Observations near = pick(depths_, index_.nearest(place, kNeighbours));
    near.insert(near.end(), depths_.begin() + indexed_, depths_.end());
    std::ranges::stable_sort(
        near, {}, [&](const Observation& depth) { return squaredDistance(depth.position, place); });
    Observations chosen;
    for (std::size_t i = 0; i < std::min(near.size(), kNeighbours); i += i < kNearest ? 1 : kStride)
        chosen.push_back(near[i]);
    return chosen;
}

Prior SoundedDepth::priorFor(std::span<const Observation> near) const {
    // What was learned on a flat bed would be far too sure of what comes next.
    constexpr double kLeastDepthShare = 0.1;
    // A track shows only the slope along it, and a bank is steeper across than along.
    constexpr double kAcrossOverAlong = 3;
    const Spread values = spreadOf(near);
    const Prior guess{{&matern32(), values.variance + 1e-9, kLeastLengthShare * setup_.scaleM()},
                      square(unit_m_ * setup_.sensor.noise_sd) + 1e-6};
    Prior prior = prior_.value_or(guess);
    prior.mean = values.mean;
    double& signal_var = prior.kernel.signal_var;
    signal_var = std::max(signal_var, square(kLeastDepthShare * values.mean));
    const double roughness = roughnessOver(prior, near.first(std::min(near.size(), kNearest)));
    signal_var *= std::max(1.0, kAcrossOverAlong * roughness);
    return prior;
}

Prediction SoundedDepth::at(std::span<const Point> places, Point centre) const {
    const Observations near = depthsNear(centre);
    const Prior prior = priorFor(near);
    Prediction depth = fitModel(prior, near)->predict(places);
    for (double& variance : depth.variance) variance += prior.noise_var;
    return depth;
}

}  // namespace transect
