#include "core/workflow/known_map.h"

#include "core/algorithms/online_mapping.h"

namespace transect {

bool hasSeparateKnowledge(const Setup& setup) {
    return setup.robots() > 1 && !setup.radio.isPerfect();
}

KnownMap::KnownMap(WorldPtr world, int robot) : world_(std::move(world)), robot_(robot) {
    if (robot < 0 || robot >= world_->setup.robots())
        fail("there is no robot {} in a team of {}", robot + 1, world_->setup.robots());
}

std::vector<Sample> KnownMap::samplesAt(const Snapshot& moment) const {
    std::vector<Sample> samples = moment.correctedSamples();
    if (!moment.map || robot_ >= std::ssize(moment.map->overlay.heard_s)) return samples;
    const std::vector<double>& heard_s = moment.map->overlay.heard_s[robot_];
    std::erase_if(samples, [&](const Sample& sample) {
        return sample.robot != robot_ && sample.robot < std::ssize(heard_s) &&
               sample.time_s > heard_s[sample.robot];
    });
    return samples;
}

MapState KnownMap::mapAt(const Snapshot& moment, const Progress& progress) {
    const std::vector<Sample> samples = samplesAt(moment);
    MapState state{moment.time_s};
    if (moment.map) state.overlay = moment.map->overlay;
    if (samples.empty()) return state;
    // At an earlier moment, it had not learned what it knows later.
    if (std::exchange(samples_, samples.size()) > samples.size() || !map_)
        map_.emplace(world_->setup, true);
    map_->follow({.time_s = moment.time_s, .samples = samples, .corrected = true});
    Prior guess = guessPrior(world_->setup);
    guess.mean = spreadOf(observationsOf(samples)).mean;
    const Prediction prediction =
        map_->posterior(guess, progress).predict(world_->points, progress);
    state.mean = world_->raster(prediction.mean);
    state.variance = world_->raster(prediction.variance);
    return state;
}

}  // namespace transect
