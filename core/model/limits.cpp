#include "core/model/limits.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/neighbour_check.h"

namespace transect {
namespace {

constexpr std::size_t kNeighboursOfLimit = 24;
/// Limits that are neighbours push each other further with every round, so there are few.
constexpr int kRounds = 4;

/// How far below `limit` a standard normal value lies on average, given that it is below it.
double meanShortfall(double limit) {
    // Beyond this the ratio underflows, and its asymptote is right to 1 %.
    constexpr double kFarTail = -15;
    if (limit < kFarTail) return -1 / limit;
    const double density = std::exp(-square(limit) / 2) / std::sqrt(2 * kPi);
    const double below = std::erfc(-limit / std::numbers::sqrt2) / 2;
    return limit + density / below;
}

}  // namespace

bool hasLimits(std::span<const Observation> observations) {
    return std::ranges::any_of(observations, [](const Observation& observation) {
        return observation.limit != Limit::None;
    });
}

Observations withLimitsFilled(const WeightedPrior& member, Observations observations) {
    if (!hasLimits(observations)) return observations;
    const std::vector<Point> positions = positionsOf(observations);
    const std::vector<Place> places = member.setting.placesOf(positions);
    const PointIndex index(positions);
    const Observations limits = observations;
    for (int round = 0; round < kRounds; ++round) {
        const Observations before = observations;
        parallelFor(before.size(), [&](std::size_t i) {
            if (limits[i].limit == Limit::None) return;
            std::vector<std::size_t> members = index.nearest(positions[i], kNeighboursOfLimit);
            std::erase(members, i);
            members.push_back(i);
            const NeighbourCheck check = checkAgainstNeighbours(
                member.prior, member.setting, pick(before, members), pick(places, members));
            const double expected = before[i].value - check.error;
            const double side = limits[i].limit == Limit::Below ? 1 : -1;
            const double room = side * (limits[i].value - expected) / check.deviation;
            observations[i].value = limits[i].value - side * check.deviation * meanShortfall(room);
        });
    }
    return observations;
}

}  // namespace transect
