#include "core/model/noise_levels.h"

#include <map>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/neighbour_check.h"

namespace transect {
namespace {

/// With so many readings, a variance is known to about a third, and to a tenth.
constexpr std::size_t kLeastChecked = 20;
constexpr std::size_t kMostChecked = 200;
constexpr std::size_t kNeighboursOfReading = 24;
/// Chance, and ground of different roughness, make like sensors seem to differ by up to this
/// factor.
constexpr double kLeastDifference = 2.5;
/// The levels have nearly settled by then, and the prior is learned again anyway.
constexpr int kSteps = 6;

/// Some of one sensor's readings, each with its neighbours of any sensor.
class SensorCheck {
public:
    SensorCheck(const WeightedPrior& member, const Observations& all,
                const std::vector<std::size_t>& own, const PointIndex& index)
        : member_(member) {
        for (std::size_t i = 0; i < own.size(); i += own.size() / kMostChecked + 1) {
            std::vector<std::size_t> members =
                index.nearest(all[own[i]].position, kNeighboursOfReading);
            std::erase(members, own[i]);
            members.push_back(own[i]);
            places_.push_back(member.setting.placesOf(positionsOf(pick(all, members))));
            members_.push_back(std::move(members));
        }
    }

    struct Result {
        /// By this its noise variance would grow in one step towards the likeliest.
        double growth = 1;
        /// How much of its readings' differences from their neighbours the model puts down to
        /// noise.
        double noise_share = 0;
    };

    /// MacKay's fixed point, with each reading's error from its neighbours in place of that from
    /// all samples.
    Result run(const Observations& all) const {
        std::vector<NeighbourCheck> checks(members_.size());
        parallelFor(checks.size(), [&](std::size_t i) {
            checks[i] = checkAgainstNeighbours(member_.prior, member_.setting,
                                               pick(all, members_[i]), places_[i]);
        });
        double found = 0;
        double expected = 0;
        for (std::size_t i = 0; i < checks.size(); ++i) {
            const double noise_var = member_.prior.safeNoiseVar() / all[members_[i].back()].count;
            const double share = noise_var / square(checks[i].deviation);
            found += share * checks[i].surprise();
            expected += share;
        }
        // A sensor that repeats one value would else be trusted without limit.
        constexpr double kLeastGrowth = 0.05;
        return {std::max(kLeastGrowth, found / expected), expected / real(checks.size())};
    }

private:
    const WeightedPrior& member_;
    std::vector<std::vector<std::size_t>> members_;
    std::vector<std::vector<Place>> places_;
};

bool differ(const std::map<std::size_t, SensorCheck>& checks, const Observations& all) {
    // Where the field itself explains nearly all, a surprise is no sign of noise.
    constexpr double kLeastNoiseShare = 0.3;
    std::vector<double> growths;
    double most_noise_share = 0;
    for (const auto& [sensor, check] : checks) {
        const SensorCheck::Result result = check.run(all);
        growths.push_back(result.growth);
        most_noise_share = std::max(most_noise_share, result.noise_share);
    }
    const Spread spread = spreadOf(growths);
    return most_noise_share > kLeastNoiseShare && spread.max > kLeastDifference * spread.min;
}

}  // namespace

double NoiseLevels::weightOf(const Observation& reading, double slope) const {
    if (stated_var > 0 && reading.stated_sd > 0)
        return stated_var / square(slope * reading.stated_sd);
    return reading.sensor < factors.size() ? 1 / factors[reading.sensor] : 1;
}

bool learnSensorLevels(NoiseLevels& levels, const WeightedPrior& member, Observations modelled,
                       const Progress& progress) {
    std::map<std::size_t, std::vector<std::size_t>> readings_of;
    for (std::size_t i = 0; i < modelled.size(); ++i) readings_of[modelled[i].sensor].push_back(i);
    std::erase_if(readings_of,
                  [](const auto& sensor) { return sensor.second.size() < kLeastChecked; });
    const auto statesNone = [&](const auto& sensor) {
        return modelled[sensor.second.front()].stated_sd == 0;
    };
    if (readings_of.size() < 2 || std::ranges::none_of(readings_of, statesNone)) return false;

    const PointIndex index(positionsOf(modelled));
    std::map<std::size_t, SensorCheck> checks;
    for (const auto& [sensor, own] : readings_of)
        checks.try_emplace(sensor, member, modelled, own, index);
    if (!differ(checks, modelled)) return false;

    levels.factors.resize(readings_of.rbegin()->first + 1, 1);
    std::erase_if(readings_of, std::not_fn(statesNone));
    for (int step = 0; step < kSteps; ++step) {
        progress.report("Learning each sensor's noise", real(step) / kSteps);
        for (const auto& [sensor, own] : readings_of) {
            const double growth = checks.at(sensor).run(modelled).growth;
            levels.factors[sensor] *= growth;
            for (const std::size_t i : own) modelled[i].count /= growth;
        }
    }
    return true;
}

}  // namespace transect
