#include "core/model/cleaning/out_of_water.h"

#include "core/geo/point_index.h"
#include "core/model/cleaning/false_kinds.h"
#include "core/model/cleaning/ways.h"

namespace transect {
namespace {

/// A speed is measured over so many readings to either side, which hides the jitter of a fix.
constexpr std::size_t kSpan = 5;

enum class Motion { Still, Working, Road };

std::vector<Motion> motionsAlong(std::span<const RawSample> readings, const Sequence& way) {
    constexpr double kStillShare = 0.2;
    // No survey boat is both this fast, and this many times as fast as it works.
    constexpr double kRoadMps = 14;
    constexpr double kRoadTimes = 4;
    const auto speedBetween = [&](std::size_t first, std::size_t last) {
        const RawSample& from = readings[way[first]];
        const RawSample& to = readings[way[last]];
        const double seconds = to.time_s - from.time_s;
        return seconds > 0 ? distance(from.position, to.position) / seconds : 0;
    };
    std::vector<double> speeds;
    std::vector<double> afloat;
    std::vector<double> fast;
    double afloat_m = 0;
    for (std::size_t k = 0; k < way.size(); ++k) {
        speeds.push_back(speedBetween(k - std::min(k, kSpan), std::min(k + kSpan, way.size() - 1)));
        (speeds.back() < kRoadMps ? afloat : fast).push_back(speeds.back());
        if (k > 0 && speeds.back() < kRoadMps)
            afloat_m += distance(readings[way[k - 1]].position, readings[way[k]].position);
    }
    // What moves fast more often than slowly is an aircraft, however long it waits in between.
    constexpr double kLeastUnderWayMps = 0.3;
    const auto under_way =
        std::ranges::count_if(afloat, [](double speed) { return speed > kLeastUnderWayMps; });
    // Nor is it a boat's survey if it gets no further than this at a boat's speeds.
    constexpr double kLeastWorkM = 100;
    const bool is_aircraft =
        !fast.empty() && (under_way < std::ssize(fast) || afloat_m < kLeastWorkM);
    // High, since a boat may lie still for most of its log.
    const double working_mps = is_aircraft ? median(fast) : quantile(afloat, 0.8);
    std::vector<Motion> motions;
    const double road_mps = std::max(kRoadMps, kRoadTimes * working_mps);
    for (std::size_t k = 0; k < way.size(); ++k) {
        const double speed = speeds[k];
        // A fix that leaps looks fast too, but only to one side.
        const bool is_road = speed > road_mps &&
                             speedBetween(k - std::min(k, kSpan), k) > road_mps &&
                             speedBetween(k, std::min(k + kSpan, way.size() - 1)) > road_mps;
        motions.push_back(is_road                             ? Motion::Road
                          : speed < kStillShare * working_mps ? Motion::Still
                                                              : Motion::Working);
    }
    return motions;
}

/// How many readings at the start of a way were taken before the sensor went into the water.
std::size_t countBeforeLaunch(std::span<const RawSample> readings, const Sequence& way,
                              const std::vector<Motion>& motions) {
    // A car passes through a boat's speeds too, but does not stay at them.
    constexpr std::size_t kLeastWork = 30;
    const auto work = std::search_n(motions.begin(), motions.end(), kLeastWork, Motion::Working);
    const auto idle = static_cast<std::size_t>(work - motions.begin());
    const auto working = std::count(motions.begin(), work, Motion::Working);
    if (work == motions.end() || idle < 2 * kSpan || 2 * real(working) > real(idle)) return 0;
    std::vector<double> values;
    for (const std::size_t i : way) values.push_back(readings[i].value);
    std::vector<double> changes;
    for (std::size_t k = idle + 1; k < way.size(); ++k)
        changes.push_back(std::abs(values[k] - values[k - 1]));
    const auto at = [&](std::size_t k) { return values.begin() + static_cast<std::ptrdiff_t>(k); };
    const double deviation = Surveyed::of({at(idle), values.end()}, false).deviation;
    constexpr double kUsualChangesInLeap = 10;
    const double leap = std::max(deviation, kUsualChangesInLeap * quantile(changes, 0.75));
    // The water is what it reads once it is under way.
    const double water = median({at(idle + kSpan), at(idle + 3 * kSpan)});
    const auto isDry = [&](double value) { return std::abs(value - water) > leap; };
    for (std::size_t end = idle + 2 * kSpan; end >= kSpan; --end) {
        const bool leaps = std::abs(values[end + 1] - values[end - 1]) > leap / 2;
        if (!leaps || !std::all_of(at(end - kSpan), at(end), isDry)) continue;
        return 2 * real(std::count_if(at(0), at(end), isDry)) > real(end) ? end : 0;
    }
    return 0;
}

}  // namespace

Sequence dryByConductivity(const Sequence& way, std::span<const double> conductivities) {
    std::vector<double> known;
    std::ranges::copy_if(conductivities, std::back_inserter(known), [](double c) { return c > 0; });
    // A wet cell in air reads under this share of the water's, and within a few readings of going
    // in it reads over the second.
    constexpr double kAirShare = 0.005;
    constexpr double kWaterShare = 0.2;
    constexpr std::size_t kReadingsToEnter = 3;
    const double water = quantile(known, 0.9);
    const auto isWater = [&](std::size_t k) {
        return k < way.size() && conductivities[k] > kWaterShare * water;
    };
    Sequence dry;
    for (std::size_t first = 0; first < way.size(); ++first) {
        std::size_t end = first;
        while (end < way.size() && conductivities[end] < kAirShare * water) ++end;
        if (end == first) continue;
        const bool is_sudden =
            isWater(end + kReadingsToEnter - 1) || isWater(first - kReadingsToEnter);
        for (std::size_t k = first; k < end && is_sudden; ++k) dry.push_back(way[k]);
        first = end;
    }
    return dry;
}

Sequence dryByMotion(std::span<const RawSample> readings, const Sequence& way) {
    if (!isTimed(readings, way)) return {};
    std::vector<Motion> motions = motionsAlong(readings, way);
    Sequence dry;
    // A few leaps of the fix in a row are no journey.
    for (auto from = motions.begin(); from != motions.end();) {
        const auto first = std::find(from, motions.end(), Motion::Road);
        from = std::find_if(first, motions.end(),
                            [](Motion motion) { return motion != Motion::Road; });
        if (from - first > 4 * static_cast<std::ptrdiff_t>(kSpan))
            dry.insert(dry.end(), way.begin() + (first - motions.begin()),
                       way.begin() + (from - motions.begin()));
    }
    Sequence from_end = way;
    for (int end = 0; end < 2; ++end) {
        const std::size_t count = countBeforeLaunch(readings, from_end, motions);
        std::copy_n(from_end.begin(), count, std::back_inserter(dry));
        std::ranges::reverse(from_end);
        std::ranges::reverse(motions);
    }
    return dry;
}

}  // namespace transect
