#pragma once

#include <functional>

#include "core/geo/router.h"

namespace transect {

/// Shares fixed points among sites, each to the one that can reach it soonest by water. It keeps
/// what it has found of the points, and so is for one thread.
class WaterVoronoi {
public:
    struct Site {
        Point position;
        double speed = 1;
    };
    struct Share {
        /// Nothing if no site can reach the point.
        std::optional<std::size_t> site;
        double distance_m = kInfinity;
    };
    /// A place to measure from. It keeps what has been found of it.
    class Origin {
    public:
        explicit Origin(Point position) : position_(position) {}

    private:
        friend WaterVoronoi;
        Point position_;
        std::optional<Router::Anchor> anchor_;
    };
    /// Some of the points, each with a weight.
    struct Cell {
        std::vector<std::size_t> points;
        std::vector<double> weights;
    };

    /// The points lie in the water.
    WaterVoronoi(Region water, std::vector<Point> points);

    const std::vector<Point>& points() const { return points_; }
    /// Whether every way is a straight line.
    bool isOpen() const { return !router_; }
    bool sees(Point from, std::size_t point) const;
    double distanceM(Origin& from, std::size_t point) const;

    /// One for each point.
    std::vector<Share> assign(std::span<const Site> sites) const;
    /// For each site, its points with their weights.
    static std::vector<Cell> cellsOf(std::span<const Share> shares, std::span<const double> weights,
                                     std::size_t sites);

    /// The place from which the cell's weighted squared distances are least, as far as it is found
    /// downhill of `from`. `allowed` gives the nearest place that may be chosen. The cell must have
    /// some weight. It gives `from` itself unless a step of `least_step_m` is better.
    Point centreOf(const Cell& cell, Point from, const std::function<Point(Point)>& allowed,
                   double least_step_m) const;

private:
    const Router::Anchor& anchorOf(Origin& origin) const;
    double costOf(const Cell& cell, Point place) const;
    /// The step to the cell's centroid, if each way were laid out straight along its first leg.
    Point pullOn(const Cell& cell, Point place) const;

    Region water_;
    std::optional<Router> router_;
    std::vector<Point> points_;
    mutable std::vector<Origin> origins_;
};

/// Whether it is one convex polygon.
bool isOpenWater(const Region& water);
bool haveOneSpeed(std::span<const WaterVoronoi::Site> sites);

}  // namespace transect
