#pragma once

#include <memory>
#include <optional>

#include "core/geo/region.h"

namespace transect {

/// Shortest paths inside a region, on its reduced visibility graph. Safe to share between threads.
class Router {
public:
    /// A point with the graph nodes that it sees. Making one is the costly part of a query, so
    /// keep it when asking many distances.
    struct Anchor {
        Point position;
        int part = -1;
        std::vector<std::pair<int, double>> visible;
    };

    /// Paths keep `clearance_m` from every edge of `area`, and never touch one. With a turning
    /// radius, they stay in water where the vehicle can turn round, or drive through.
    Router(const Region& area, double clearance_m, double turn_radius_m = 0);

    /// Where robots may go. Its parts are not connected to each other.
    const Region& navigable() const;

    double turnRadiusM() const { return turn_radius_m_; }
    /// What turns must stay inside. It takes in navigable(), and keeps the clearance too.
    const Region& turningRoom() const { return turning_room_; }
    const Region& narrowBays() const { return narrow_bays_; }

    /// `p` if it is navigable, or else the nearest point that is.
    Point snap(Point p) const;
    /// The same within one part of navigable().
    Point snap(Point p, int part) const;

    /// From one navigable point to another, both included; nothing if they are not connected.
    std::optional<Path> path(Point from, Point to) const;

    Anchor anchor(Point p) const;
    std::optional<Path> path(const Anchor& from, const Anchor& to) const;
    /// Infinite if they are not connected.
    double distance(const Anchor& from, const Anchor& to) const;
    double distance(Point from, Point to) const;

private:
    class Graph;
    double turn_radius_m_;
    Region turning_room_;
    Region narrow_bays_;
    std::shared_ptr<const Graph> graph_;
};

}  // namespace transect
