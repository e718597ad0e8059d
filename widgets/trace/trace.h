#pragma once

#include <QString>

#include "core/geo/point_index.h"
#include "widgets/canvas/soundings.h"

namespace transect {

/// A survey's soundings along one axis of time. Its files and robots follow each other, and long
/// pauses are cut short. Where the readings have no usable times, the axis counts them.
class Trace {
public:
    Trace(std::shared_ptr<const Soundings> soundings, Quantity quantity);

    const Soundings& soundings() const { return *soundings_; }
    const Quantity& quantity() const { return quantity_; }
    /// Where a sounding lies on the axis, which runs from 0 to length().
    double along(std::size_t sounding) const { return along_[sounding]; }
    double length() const { return along_[order_.back()]; }

    /// The soundings from one place on the axis to another, in order.
    std::span<const std::size_t> between(double from, double to) const;
    std::size_t nearestAlong(double place) const;
    std::size_t nearestTo(Point position) const { return places_.nearest(position, 1).front(); }
    /// Its time, or its row.
    QString labelOf(std::size_t sounding) const;

private:
    std::shared_ptr<const Soundings> soundings_;
    Quantity quantity_;
    PointIndex places_;
    bool is_timed_ = false;
    bool spans_days_ = false;
    Selection order_;
    std::vector<double> along_;
};

}  // namespace transect
