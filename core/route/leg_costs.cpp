#include "core/route/leg_costs.h"

namespace transect {
namespace {

bool isConvex(const Region& region) {
    if (region.parts().size() != 1 || region.holeCount() > 0) return false;
    const std::vector<Segment>& edges = region.edges();
    for (std::size_t i = 0; i < edges.size(); ++i) {
        const Segment& next = edges[(i + 1) % edges.size()];
        if (cross(edges[i].to - edges[i].from, next.to - next.from) < 0) return false;
    }
    return true;
}

}  // namespace

LegCosts::LegCosts(Router router, std::vector<Point> points, Motion motion)
    : router_(std::move(router)),
      points_(std::move(points)),
      motion_(std::move(motion)),
      convex_(isConvex(router_.navigable())),
      anchors_(points_.size()) {
    // The search for a tour asks millions of times, and a table answers faster than a hash map.
    constexpr std::size_t kMostInTable = 1000;
    if (points_.size() <= kMostInTable) table_.assign(points_.size() * points_.size(), kNoValue);
}

double LegCosts::operator()(int from, int to) const {
    if (convex_ && motion_.current.isStill()) return distance(points_[from], points_[to]);
    if (from > to) std::swap(from, to);
    const std::size_t key = from * points_.size() + to;
    double& cost = table_.empty() ? known_.try_emplace(key, kNoValue).first->second : table_[key];
    if (std::isnan(cost))
        cost = motion_.current.isStill() ? inStillWater(from, to) : inCurrent(from, to);
    return cost;
}

double LegCosts::inStillWater(int from, int to) const {
    if (router_.navigable().isClear(points_[from], points_[to]))
        return distance(points_[from], points_[to]);
    return router_.distance(anchor(from), anchor(to));
}

double LegCosts::inCurrent(int from, int to) const {
    std::optional<Path> way = router_.path(anchor(from), anchor(to));
    if (!way) return kInfinity;
    const double there_s = motion_.timeS(*way);
    std::ranges::reverse(*way);
    return motion_.speed_mps * (there_s + motion_.timeS(*way)) / 2;
}

const Router::Anchor& LegCosts::anchor(int point) const {
    if (!anchors_[point]) anchors_[point] = router_.anchor(points_[point]);
    return *anchors_[point];
}

std::vector<Point> openPathThrough(const Router& router, Point start,
                                   std::span<const Point> goals) {
    std::vector<Point> points{start};
    points.insert(points.end(), goals.begin(), goals.end());
    const LegCosts costs(router, points);
    TourOptions options;
    options.cost = costs.function();
    options.open = true;
    std::vector<Point> path;
    for (const int point : shortTour(points, options)) {
        if (point != 0) path.push_back(points[point]);
    }
    return path;
}

}  // namespace transect
