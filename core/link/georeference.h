#pragma once

#include "core/io/geodata/frame.h"
#include "core/link/link.h"

namespace transect {

/// Converts between a vehicle's positions and a scenario's. The link's `origin` option is the
/// longitude and latitude of 0,0 in whichever of the two is plain metres.
class Georeference {
public:
    Georeference(Frame scenario, const LinkAddress& address);

    /// NaN if the two cannot be related.
    Point toLocal(Point position, bool geographic) const;
    Target leg(Point from, Point to) const;
    /// The frame that puts the scenario's metres on Earth, if either can.
    const Frame& earthFrame() const {
        return scenario_.crs().empty() && origin_ ? *origin_ : scenario_;
    }

private:
    Point toLonLat(Point local) const;

    Frame scenario_;
    std::optional<Frame> origin_;
};

}  // namespace transect
