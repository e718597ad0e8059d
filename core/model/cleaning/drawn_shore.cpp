#include "core/model/cleaning/drawn_shore.h"

#include "core/geo/point_index.h"
#include "core/model/cleaning/ways.h"

namespace transect {
namespace {

/// The soundings beside a shore are the shallow ones, while a bed is lost at any depth.
bool lieAlongShore(std::span<const RawSample> readings, const Sequence& zeros,
                   const Sequence& soundings) {
    constexpr std::size_t kMostAsked = 500;
    constexpr double kShallowShare = 0.3;
    std::vector<double> depths;
    for (const std::size_t i : soundings) depths.push_back(std::abs(readings[i].value));
    const PointIndex index(positionsOf(pick(readings, soundings)));
    std::vector<double> beside;
    for (std::size_t k = 0; k < zeros.size(); k += zeros.size() / kMostAsked + 1)
        beside.push_back(depths[index.nearest(readings[zeros[k]].position, 1).front()]);
    return median(beside) < quantile(depths, kShallowShare);
}

/// Those that are not part of a line of soundings.
Sequence zerosApart(std::span<const RawSample> readings, const Sequence& way) {
    constexpr double kStepsInLeap = 5;
    const double leap_m = kStepsInLeap * median(stepsAlong(readings, way));
    const auto isBreak = [&](std::size_t k) {
        return k == 0 || k == way.size() ||
               distance(readings[way[k - 1]].position, readings[way[k]].position) > leap_m;
    };
    Sequence apart;
    for (std::size_t first = 0; first < way.size(); ++first) {
        std::size_t end = first;
        while (end < way.size() && readings[way[end]].raw() == 0) ++end;
        if (end == first || !isBreak(first) || !isBreak(end)) {
            first = end;
            continue;
        }
        for (; first < end; ++first) apart.push_back(way[first]);
    }
    return apart;
}

}  // namespace

void eraseDrawnShore(std::span<const RawSample> readings, Sequence& way) {
    Sequence zeros;
    Sequence soundings;
    for (const std::size_t i : way) (readings[i].raw() == 0 ? zeros : soundings).push_back(i);
    if (soundings.empty()) way.clear();
    if (way.empty() || zeros.empty() || isTimed(readings, way)) return;
    constexpr std::size_t kLeastInShore = 10;
    if (isInOrder(readings, way)) {
        Sequence apart = zerosApart(readings, way);
        std::ranges::sort(apart);
        std::erase_if(way, [&](std::size_t i) { return std::ranges::binary_search(apart, i); });
    } else if (zeros.size() >= kLeastInShore && lieAlongShore(readings, zeros, soundings)) {
        way = soundings;
    }
}

}  // namespace transect
