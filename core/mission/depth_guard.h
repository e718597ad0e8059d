#pragma once

#include "core/mission/escape.h"
#include "core/mission/sounded_depth.h"
#include "core/mission/way_finding.h"

namespace transect {

/// Keeps robots out of water that their soundings cannot yet call deep enough. It looks a little
/// way along each route, and fences off what it doubts there. A robot with a turning radius goes
/// only where it would still have a deep circle to turn away on. It cannot foresee a rock or a wall
/// that no sounding has hinted at.
class DepthGuard {
public:
    /// `unit_m` is the metres in one unit of the samples' values.
    DepthGuard(const Setup& setup, double unit_m);

    /// All the samples so far.
    void follow(std::span<const Sample> samples) { sounded_.follow(samples); }
    /// As `findWay`, but round the shoals that are known.
    FoundWay wayThrough(const Pose& pose, Point from, std::span<const Waypoint> goals,
                        std::span<const Waypoint> present) const;
    /// Another route, if there is a shoal ahead on this one.
    std::optional<FoundWay> detourFrom(const Pose& pose, Point from,
                                       std::span<const Waypoint> route);

    const Observations& depths() const { return sounded_.depths(); }
    const std::vector<Disk>& shoals() const { return shoals_; }
    /// How often a robot has found no way on, and gone once round its circle.
    int loops() const { return loops_; }
    /// Whether a robot on its way home has left deep water for the depot's own shallows.
    bool isLanding(Point position, Point depot) const;
    /// Whether a place is no further from the depot than the nearest deep sounding, and `beyond_m`.
    bool isInShallowsOf(Point depot, Point place, double beyond_m = 0) const;

private:
    /// An escape, and by how much its shallowest place is sure to be deep enough.
    struct Prospect {
        std::optional<Escape> escape;
        double spare_m = -kInfinity;
        /// The least depth that is expected on it.
        double expected_m = -kInfinity;
    };

    bool isShoal(Point here, Point ahead) const;
    /// `further_m` is beyond its usual look ahead.
    bool leadsToShoal(const Pose& pose, std::span<const Waypoint> route, double further_m) const;
    Prospect bestEscape(const Pose& pose, std::span<const Waypoint> route, double along_m) const;
    bool mayGoOn(const Pose& pose, std::span<const Waypoint> route) const;
    /// `lead`, and then round the shoals to the goals of `route`, if that can be driven safely.
    std::optional<Route> detourAfter(const Pose& pose, Route lead,
                                     std::span<const Waypoint> route) const;
    FoundWay turnAway(const Pose& pose, const Escape& escape, std::span<const Waypoint> route);
    void fenceOff(const Stance& ahead);
    void reopen(const Disk& circle);
    void renewRouter();
    /// The nearest place in open water from which a robot can go on.
    Point wayOutFrom(Point position) const;

    const Setup& setup_;
    double least_m_;
    SoundedDepth sounded_;
    std::vector<Disk> shoals_;
    /// Without the shoals.
    Region water_;
    Router router_;
    int loops_ = 0;
};

}  // namespace transect
