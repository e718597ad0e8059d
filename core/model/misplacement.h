#pragma once

#include "core/geo/point_index.h"
#include "core/gp/model.h"

namespace transect {

/// How far off the samples near each place may lie. Neighbouring samples are off together, so more
/// of them do not average it away: the map there is the field's, moved by an unknown step.
class Misplacement {
public:
    /// Nothing if every position is exact.
    static std::optional<Misplacement> of(std::span<const Observation> samples);

    /// Each point moved east by the deviation there, and then each moved north.
    std::vector<Point> stepsFrom(std::span<const Point> points) const;

private:
    explicit Misplacement(const Observations& samples);
    double deviationM(Point p) const;

    PointIndex index_;
    std::vector<double> variances_m2_;
};

}  // namespace transect
