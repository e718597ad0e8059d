#include "core/geo/water_voronoi.h"

#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

/// The time to find ways grows with the square of the outline's vertices.
Region withFewVertices(const Region& water) {
    constexpr std::size_t kMostEdges = 600;
    // A coarser outline would close creeks and open walls that a map shows.
    constexpr double kMostToleranceShare = 1.0 / 300;
    const double most_m = kMostToleranceShare * std::sqrt(water.area());
    Region coarse = water;
    for (double tolerance_m = most_m / 8;
         coarse.edges().size() > kMostEdges && tolerance_m <= most_m; tolerance_m *= 2)
        coarse = simplified(water, tolerance_m);
    return coarse;
}

}  // namespace

bool isOpenWater(const Region& water) {
    constexpr double kRounding = 1e-9;
    return water.parts().size() == 1 && water.holeCount() == 0 &&
           convexHull(water.parts().front().outer).area() <= (1 + kRounding) * water.area();
}

bool haveOneSpeed(std::span<const WaterVoronoi::Site> sites) {
    return std::ranges::all_of(
        sites, [&](const WaterVoronoi::Site& site) { return site.speed == sites.front().speed; });
}

WaterVoronoi::WaterVoronoi(Region water, std::vector<Point> points)
    : water_(std::move(water)), points_(std::move(points)) {
    if (isOpenWater(water_)) return;
    router_.emplace(withFewVertices(water_), 0);
    for (const Point point : points_) origins_.emplace_back(point);
}

const Router::Anchor& WaterVoronoi::anchorOf(Origin& origin) const {
    if (!origin.anchor_) origin.anchor_ = router_->anchor(router_->snap(origin.position_));
    return *origin.anchor_;
}

bool WaterVoronoi::sees(Point from, std::size_t point) const {
    return isOpen() || water_.isClear(from, points_[point]);
}

double WaterVoronoi::distanceM(Origin& from, std::size_t point) const {
    const double straight_m = distance(from.position_, points_[point]);
    if (sees(from.position_, point)) return straight_m;
    // The coarse outline may cut a corner, but no way is shorter than the line.
    return std::max(straight_m, router_->distance(anchorOf(from), anchorOf(origins_[point])));
}

std::vector<WaterVoronoi::Share> WaterVoronoi::assign(std::span<const Site> sites) const {
    std::vector<Share> shares(points_.size());
    if (sites.empty()) return shares;
    std::vector<Point> positions;
    std::vector<Origin> origins;
    for (const Site& site : sites) {
        positions.push_back(site.position);
        origins.emplace_back(site.position);
    }
    const PointIndex index(positions);
    const bool are_alike = haveOneSpeed(sites);
    for (std::size_t point = 0; point < points_.size(); ++point) {
        Share& share = shares[point];
        double soonest = kInfinity;
        const auto consider = [&](std::size_t site) {
            const double way_m = distanceM(origins[site], point);
            if (way_m / sites[site].speed >= soonest) return;
            soonest = way_m / sites[site].speed;
            share = {site, way_m};
        };
        const std::size_t nearest = index.nearest(points_[point], 1).front();
        consider(nearest);
        if (are_alike && share.distance_m == distance(positions[nearest], points_[point])) continue;
        // A way is looked for only from a site that a straight line would let win.
        for (std::size_t site = 0; site < sites.size(); ++site) {
            const double reach_m = soonest * sites[site].speed;
            if (site != nearest &&
                squaredDistance(positions[site], points_[point]) < square(reach_m))
                consider(site);
        }
    }
    return shares;
}

std::vector<WaterVoronoi::Cell> WaterVoronoi::cellsOf(std::span<const Share> shares,
                                                      std::span<const double> weights,
                                                      std::size_t sites) {
    std::vector<Cell> cells(sites);
    for (std::size_t point = 0; point < shares.size(); ++point) {
        const std::optional<std::size_t>& site = shares[point].site;
        if (!site) continue;
        cells[*site].points.push_back(point);
        cells[*site].weights.push_back(weights[point]);
    }
    return cells;
}

double WaterVoronoi::costOf(const Cell& cell, Point place) const {
    Origin origin(place);
    double cost = 0;
    for (std::size_t i = 0; i < cell.points.size(); ++i) {
        if (cell.weights[i] > 0)
            cost += cell.weights[i] * square(distanceM(origin, cell.points[i]));
    }
    return cost;
}

Point WaterVoronoi::pullOn(const Cell& cell, Point place) const {
    Origin origin(place);
    Point moment;
    double mass = 0;
    for (std::size_t i = 0; i < cell.points.size(); ++i) {
        const std::size_t point = cell.points[i];
        Point offset = points_[point] - place;
        if (!sees(place, point)) {
            const std::optional<Path> way =
                router_->path(anchorOf(origin), anchorOf(origins_[point]));
            if (way) offset = pathLength(*way) * direction(angleOf(way->at(1) - way->front()));
        }
        moment += cell.weights[i] * offset;
        mass += cell.weights[i];
    }
    return moment / mass;
}

// Karcher's iteration for a mean on a curved space. In open water its first step is the centroid.
Point WaterVoronoi::centreOf(const Cell& cell, Point from,
                             const std::function<Point(Point)>& allowed,
                             double least_step_m) const {
    if (isOpen()) {
        const Point centroid = from + pullOn(cell, from);
        const Point goal = allowed(centroid);
        return distance(goal, centroid) < distance(from, centroid) - least_step_m ? goal : from;
    }
    // Each corner of land on the way to the centre takes about one.
    constexpr int kMostSteps = 8;
    Point centre = from;
    double cost = costOf(cell, from);
    const auto stepDown = [&] {
        for (Point step = pullOn(cell, centre); norm(step) > least_step_m; step = step / 2) {
            const Point tried = allowed(centre + step);
            if (distance(tried, centre) < least_step_m) continue;
            const double its_cost = costOf(cell, tried);
            if (its_cost >= cost) continue;
            centre = tried;
            cost = its_cost;
            return true;
        }
        return false;
    };
    for (int steps = 0; steps < kMostSteps && stepDown();) ++steps;
    return centre;
}

}  // namespace transect
