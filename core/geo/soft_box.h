#pragma once

#include "core/geo/point.h"

namespace transect {

/// A box whose weight fades across its edges, so that neighbouring boxes blend without a seam.
struct SoftBox {
    Box box;
    /// The fade reaches this share of the longer side to either side of an edge.
    double overlap = 0;

    double margin() const { return overlap * box.longerSide(); }
    /// Where its weight is above 0.
    Box support() const { return box.grown(margin()); }

    double weight(Point p) const {
        const auto ramp = [&](double depth) {
            const double t = std::clamp(0.5 + depth / (2 * margin()), 0.0, 1.0);
            return t * t * (3 - 2 * t);
        };
        return ramp(p.x - box.min.x) * ramp(box.max.x - p.x) * ramp(p.y - box.min.y) *
               ramp(box.max.y - p.y);
    }

    /// Cut across the longer side.
    std::pair<SoftBox, SoftBox> halves() const {
        const auto axis = box.width() >= box.height() ? &Point::x : &Point::y;
        SoftBox lower = *this;
        SoftBox upper = *this;
        lower.box.max.*axis = upper.box.min.*axis = box.centre().*axis;
        return {lower, upper};
    }
};

}  // namespace transect
