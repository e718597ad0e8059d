#pragma once

#include "core/geo/point_index.h"
#include "core/model/cleaning/trail.h"

namespace transect {

/// The field as the passes show it to each other: a few of the true pings in each gap's length.
class CoarseField {
public:
    /// `readings` and `ways` outlive it.
    CoarseField(std::span<const RawSample> readings, const Ways& ways,
                const std::vector<Trail>& trails, const Surveyed& surveyed);

    /// How many times likelier the other passes make a level at a reading's place. It is 1 where
    /// there are none.
    double supportFor(double level, std::size_t reading) const;

    /// It is worth asking at one ping in so many, which cover that share of a gap, or a whole one.
    std::size_t stride() const { return stride_; }
    double gapsInStride() const { return std::min(1.0, real(stride_) / stepsInGap()); }
    double stepsInGap() const { return ways_.gapM() / ways_.stepM(); }

private:
    std::span<const RawSample> readings_;
    const Ways& ways_;
    Surveyed surveyed_;
    std::size_t stride_ = 1;
    Sequence witnesses_;
    PointIndex index_{{}};
    /// Of the difference between two places a gap apart.
    double gap_var_ = 0;
    /// Few depths are greater.
    double deep_ = kInfinity;
};

}  // namespace transect
