#pragma once

#include "core/geo/point_index.h"
#include "core/gp/model.h"
#include "core/mission/fleet.h"

namespace transect {

/// What the nearest soundings say of the depth. It is quick enough to be asked at every step.
/// It is more doubtful than the map on purpose: one track shows a bank too late and too gentle, and
/// robots that trust the map's own interval run aground.
class SoundedDepth {
public:
    /// `unit_m` is the metres in one unit of the samples' values.
    SoundedDepth(const Setup& setup, double unit_m) : setup_(setup), unit_m_(unit_m) {}

    /// All the samples so far.
    void follow(std::span<const Sample> samples);

    /// In metres, and positive whichever way the sounder counts.
    const Observations& depths() const { return depths_; }
    /// At places around `centre`, in metres. The variance includes the noise.
    Prediction at(std::span<const Point> places, Point centre) const;

private:
    /// The nearest first.
    Observations depthsNear(Point place) const;
    Prior priorFor(std::span<const Observation> near) const;

    const Setup& setup_;
    double unit_m_;
    Observations depths_;
    /// Of the first `indexed_` of them.
    PointIndex index_{{}};
    std::size_t indexed_ = 0;
    std::optional<Prior> prior_;
    std::size_t learned_from_ = 0;
};

}  // namespace transect
