#pragma once

#include "core/geo/point_index.h"
#include "core/gp/model.h"
#include "core/mission/fleet.h"

namespace transect {

/// Keeps robots out of water that their soundings cannot yet call deep enough. It looks a little
/// way along each route, and fences off what it doubts there. It cannot foresee a rock or a wall
/// that no sounding has hinted at.
class DepthGuard {
public:
    /// `unit_m` is the metres in one unit of the samples' values.
    DepthGuard(const Setup& setup, double unit_m);

    /// All the samples so far.
    void follow(std::span<const Sample> samples);
    /// Whether the robot needs another route, since a shoal has been found ahead of it.
    bool findsShoalAhead(const Pose& pose, std::span<const Waypoint> route);

    /// Keeps out of the shoals.
    const Router& router() const { return router_; }
    const std::vector<Disk>& shoals() const { return shoals_; }
    /// The nearest place in open water from which a robot can go on.
    Point wayOutFrom(Point position) const;
    /// Whether a robot on its way home has left deep water for the depot's own shallows.
    bool isLanding(Point position, Point depot) const;

private:
    Observations depthsNear(Point place) const;
    bool isShoal(Point here, Point ahead) const;
    void fenceOff(Point ahead, Point course);

    const Setup& setup_;
    double unit_m_;
    double least_m_;
    /// In metres, and positive whichever way the sounder counts.
    Observations depths_;
    /// Of the first `indexed_` of them.
    PointIndex index_{{}};
    std::size_t indexed_ = 0;
    std::optional<Prior> prior_;
    std::size_t learned_from_ = 0;
    std::vector<Disk> shoals_;
    /// Without the shoals.
    Region water_;
    Router router_;
};

}  // namespace transect
