#include "widgets/plots/profile.h"

#include "widgets/style/theme.h"

namespace transect {

Plot profilePlot(const Scene& scene, const Segment& line) {
    constexpr int kSteps = 300;
    const DistanceAxis axis = distanceAxis(line.length());
    const Snapshot& now = scene.snapshot;
    Series mean{"Mean ± 2σ", seriesColour(0)};
    Series truth{"Truth", seriesColour(1), Series::Look::Dashed};
    for (int step = 0; step <= kSteps; ++step) {
        const Point p = lerp(line.from, line.to, real(step) / kSteps);
        const double along = distance(line.from, p) / axis.metres;
        const bool wet = scene.reachable.contains(p);
        if (now.truth) truth.add(along, wet ? now.truth->at(p, now.time_s) : kNoValue);
        if (!canShow(scene, FieldKind::Mean)) continue;
        mean.add(along, wet ? now.map->mean.at(p) : kNoValue);
        mean.low << mean.y.back() - 2 * std::sqrt(now.map->variance.at(p));
        mean.high << 2 * mean.y.back() - mean.low.back();
    }
    return {axis.label("Along the line"), qt(scene.quantity.label()), {mean, truth}};
}

}  // namespace transect
