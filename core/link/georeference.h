#pragma once

#include "core/io/frame.h"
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

private:
    Point toLonLat(Point local) const;

    Frame scenario_;
    std::optional<Frame> origin_;
};

}  // namespace transect
