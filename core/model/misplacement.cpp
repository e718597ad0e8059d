#include "core/model/misplacement.h"

#include "core/geo/sample_spacing.h"

namespace transect {

std::optional<Misplacement> Misplacement::of(std::span<const Observation> samples) {
    // An error of position changes slowly along a track, so a few thousand samples show all of it.
    constexpr std::size_t kMost = 4000;
    const auto isExact = [](const Observation& sample) { return sample.position_sd_m == 0; };
    if (std::ranges::all_of(samples, isExact)) return std::nullopt;
    return Misplacement(pick(samples, thinned(positionsOf(samples), 0, kMost)));
}

Misplacement::Misplacement(const Observations& samples) : index_(positionsOf(samples)) {
    for (const Observation& sample : samples) variances_m2_.push_back(square(sample.position_sd_m));
}

double Misplacement::deviationM(Point p) const {
    // Enough to take in the passes on both sides of a place.
    constexpr std::size_t kNear = 12;
    return std::sqrt(spreadOf(pick(variances_m2_, index_.nearest(p, kNear))).mean);
}

std::vector<Point> Misplacement::stepsFrom(std::span<const Point> points) const {
    std::vector<Point> moved(2 * points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double step_m = deviationM(points[i]);
        moved[i] = points[i] + Point{step_m, 0};
        moved[points.size() + i] = points[i] + Point{0, step_m};
    }
    return moved;
}

}  // namespace transect
