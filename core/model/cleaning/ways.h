#pragma once

#include "core/model/tracks.h"

namespace transect {

/// Whether one sensor's readings, as bySensor() lists them, are in the order of their taking: they
/// have times, or each plainly follows on from the last.
bool isInOrder(std::span<const RawSample> readings, const Sequence& way);

/// All readings as they are listed, except that those which are in no order take one that depends
/// only on their places and values. So sorting or shuffling a file's rows decides nothing.
Sequence settledOrder(std::span<const RawSample> readings);

/// The way that each sensor went. Readings that lie along lines, but are listed in no order, are
/// strung together by their places.
class Ways {
public:
    /// `readings` outlive it.
    Ways(std::span<const RawSample> readings, const Sequence& chosen);

    /// Empty if the readings are scattered.
    const std::vector<Sequence>& all() const { return ways_; }
    const SampleSpacing& spacing() const { return spacing_; }
    /// The usual distance from one reading to the next.
    double stepM() const { return step_m_; }
    /// The usual distance between neighbouring passes.
    double gapM() const { return std::max(spacing_.gap_m, step_m_); }
    /// Whether the sensor went away between the two readings, and came back.
    bool areSeparatePasses(std::size_t a, std::size_t b) const;

private:
    std::span<const RawSample> readings_;
    SampleSpacing spacing_;
    double step_m_ = 0;
    std::vector<Sequence> ways_;
    /// It goes on from one way to the next, after a leap longer than any survey.
    std::vector<double> along_m_;
};

/// The distance to each reading of a way from the one before it, where it has moved.
std::vector<double> stepsAlong(std::span<const RawSample> readings, const Sequence& way);

/// Whether its times tell most of its readings apart, as a date alone does not.
bool isTimed(std::span<const RawSample> readings, const Sequence& way);

}  // namespace transect
