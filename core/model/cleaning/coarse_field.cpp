#include "core/model/cleaning/coarse_field.h"

namespace transect {
namespace {

constexpr std::size_t kWitnessesInGap = 4;
/// So many witnesses are enough for any survey, and an index of more would be slow to build.
constexpr std::size_t kMostWitnesses = 50'000;

}  // namespace

CoarseField::CoarseField(std::span<const RawSample> readings, const Ways& ways,
                         const std::vector<Trail>& trails, const Surveyed& surveyed)
    : readings_(readings), ways_(ways), surveyed_(surveyed) {
    const double apart_m = std::max(ways.gapM() / kWitnessesInGap,
                                    ways.stepM() * real(readings.size()) / kMostWitnesses);
    stride_ = std::max(1, floorToInt(apart_m / ways.stepM()));
    std::vector<Point> places;
    for (const Trail& trail : trails) {
        for (std::size_t k = 0; k < trail.pings.size(); ++k) {
            const Point place = readings[trail.firstReadingOf(k)].position;
            if (trail.pings[k].isFalse() ||
                (!places.empty() && distance(place, places.back()) < apart_m))
                continue;
            places.push_back(place);
            witnesses_.push_back(trail.firstReadingOf(k));
        }
    }
    std::vector<double> changes;
    for (std::size_t k = kWitnessesInGap; k < witnesses_.size(); ++k)
        changes.push_back(std::abs(readings[witnesses_[k]].value -
                                   readings[witnesses_[k - kWitnessesInGap]].value));
    gap_var_ =
        square(std::max(kDeviationPerMedian * median(std::move(changes)), surveyed.leastError()));
    index_ = PointIndex(std::move(places));
    std::vector<double> depths;
    for (const std::size_t i : witnesses_) depths.push_back(std::abs(readings[i].value));
    if (surveyed.is_depth) deep_ = quantile(std::move(depths), 0.9);
}

double CoarseField::supportFor(double level, std::size_t reading) const {
    constexpr std::size_t kAsked = 20;
    constexpr double kReachGaps = 2;
    // The passes may be wrong too, or miss a feature between them, as they often do a plume.
    const double least_support = surveyed_.is_depth ? 0.005 : 0.2;
    const Point place = readings_[reading].position;
    double density = 0;
    double weights = 0;
    double deep = deep_;
    // Agreeing with any of them will do, so that a pass beside a cliff has support.
    for (const std::size_t near : index_.nearest(place, kAsked)) {
        const RawSample& witness = readings_[witnesses_[near]];
        const double gaps = distance(place, witness.position) / ways_.gapM();
        if (gaps > kReachGaps || !ways_.areSeparatePasses(reading, witnesses_[near])) continue;
        const double apart = gaps + 1.0 / kWitnessesInGap;
        const double weight = 1 / square(apart);
        density += weight * missDensity(level - witness.value, apart * gap_var_);
        weights += weight;
        deep = std::max(deep, std::abs(witness.value));
    }
    const double anywhere = wildDensity(level - surveyed_.middle, surveyed_.leap());
    // A plume may be far stronger than all else, but a bed is seldom far deeper.
    const double as_depth = missDensity(level - surveyed_.middle, square(surveyed_.leap()));
    const double unwitnessed = surveyed_.is_depth ? std::min(1.0, as_depth / anywhere) : 1;
    if (weights == 0) return unwitnessed;
    // A rough bed allows for much, but hardly for water far deeper than any other pass has found.
    constexpr double kDeeperRatio = 1.25;
    constexpr double kDeeperSupport = 0.05;
    const double by_range = std::abs(level) > kDeeperRatio * deep ? kDeeperSupport : 1;
    return least_support * unwitnessed + by_range * density / weights / anywhere;
}

}  // namespace transect
