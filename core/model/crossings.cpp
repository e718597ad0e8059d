#include "core/model/crossings.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/neighbour_check.h"

namespace transect {
namespace {

constexpr std::size_t kMostCrossings = 2500;
constexpr double kReadingsInGap = 4;
constexpr std::size_t kSearched = 64;
constexpr std::size_t kMostOthers = 20;
constexpr std::size_t kLeastOthers = 3;
/// So long a length scale makes the interpolation a spline, which assumes nothing of the field.
constexpr double kGapsInLengthScale = 20;

/// Each line is thinned by itself, so that both tracks remain where two cross.
Sequence thinnedAlong(const Tracks& tracks) {
    Sequence kept;
    for (const Sequence& line : tracks.lines()) {
        double next_m = 0;
        for (const std::size_t i : line) {
            if (tracks.alongM(i) < next_m) continue;
            kept.push_back(i);
            next_m = tracks.alongM(i) + tracks.gapM() / kReadingsInGap;
        }
    }
    return kept;
}

}  // namespace

std::vector<Crossing> crossingsOf(std::span<const RawSample> readings) {
    const Tracks tracks(readings, everyOneOf(readings));
    if (tracks.lines().empty() || !(tracks.gapM() > 0)) return {};
    const Sequence kept = thinnedAlong(tracks);
    const std::vector<Point> positions = positionsOf(readings);
    const PointIndex index(pick(positions, kept));

    Prior spline{{&matern32(), 1, kGapsInLengthScale * tracks.gapM()}};
    const auto varianceAt = [&](double gaps) {
        return 2 * (1 - spline.kernel({}, {gaps * tracks.gapM(), 0}));
    };
    // Even on one spot two readings differ, as if they were this far apart.
    constexpr double kNoiseGaps = 0.05;
    spline.noise_var = varianceAt(kNoiseGaps);
    const double most_variance = varianceAt(1.2);

    const std::size_t stride = kept.size() / kMostCrossings + 1;
    std::vector<Crossing> crossings(kept.size() / stride);
    parallelFor(crossings.size(), [&](std::size_t k) {
        const std::size_t own = kept[k * stride];
        Sequence others = pick(kept, index.nearest(positions[own], kSearched));
        std::erase_if(others,
                      [&](std::size_t other) { return !tracks.areSeparatePasses(own, other); });
        if (others.size() < kLeastOthers) return;
        others.resize(std::min(others.size(), kMostOthers));
        Interpolation between = interpolationOf(spline, positions[own], pick(positions, others));
        if (between.variance > most_variance) return;
        const double trust = std::sqrt(spline.noise_var / (between.variance + spline.noise_var));
        crossings[k] = {own, std::move(others), std::move(between.weights), trust};
    });
    std::erase_if(crossings, [](const Crossing& crossing) { return crossing.others.empty(); });
    return crossings;
}

}  // namespace transect
