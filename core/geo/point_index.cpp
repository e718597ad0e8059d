#include "core/geo/point_index.h"

#include <nanoflann.hpp>

#include <numeric>

namespace transect {
namespace {

/// The interface through which nanoflann reads points.
struct Cloud {
    std::vector<Point> points;

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t i, std::size_t axis) const {
        return axis == 0 ? points[i].x : points[i].y;
    }
    template <typename Bounds>
    bool kdtree_get_bbox(Bounds& /*bounds*/) const {
        return false;
    }
};

void halve(std::span<const Point> points, std::span<std::size_t> members, std::size_t most,
           std::vector<std::vector<std::size_t>>& groups) {
    if (members.size() <= most) {
        if (!members.empty()) groups.emplace_back(members.begin(), members.end());
        return;
    }
    Box box;
    for (const std::size_t i : members) box.add(points[i]);
    const auto axis = box.width() >= box.height() ? &Point::x : &Point::y;
    // Splitting in proportion to the groups needed leaves them all nearly full.
    const std::size_t needed = (members.size() + most - 1) / most;
    const std::size_t half = members.size() * (needed / 2) / needed;
    std::nth_element(
        members.begin(), members.begin() + half, members.end(),
        [&](std::size_t a, std::size_t b) { return points[a].*axis < points[b].*axis; });
    halve(points, members.first(half), most, groups);
    halve(points, members.subspan(half), most, groups);
}

}  // namespace

struct PointIndex::Tree {
    explicit Tree(std::vector<Point> points) : cloud{std::move(points)}, search(2, cloud) {}

    Cloud cloud;
    nanoflann::KDTreeSingleIndexAdaptor<
        nanoflann::L2_Simple_Adaptor<double, Cloud, double, std::size_t>, Cloud, 2, std::size_t>
        search;
};

PointIndex::PointIndex(std::vector<Point> points)
    : tree_(std::make_shared<const Tree>(std::move(points))) {}

std::vector<std::size_t> PointIndex::nearest(Point p, std::size_t count) const {
    count = std::min(count, tree_->cloud.points.size());
    if (count == 0) return {};
    std::vector<std::size_t> found(count);
    std::vector<double> squared(count);
    found.resize(tree_->search.knnSearch(&p.x, count, found.data(), squared.data()));
    return found;
}

std::vector<std::size_t> PointIndex::within(Point p, double radius_m) const {
    if (tree_->cloud.points.empty()) return {};
    std::vector<std::pair<std::size_t, double>> matches;
    tree_->search.radiusSearch(&p.x, square(radius_m), matches,
                               nanoflann::SearchParams(32, 0, false));
    std::vector<std::size_t> found;
    found.reserve(matches.size());
    for (const auto& match : matches) found.push_back(match.first);
    return found;
}

double PointIndex::distanceToNearest(Point p) const {
    const std::vector<std::size_t> found = nearest(p, 1);
    return found.empty() ? kInfinity : distance(p, tree_->cloud.points[found[0]]);
}

std::vector<std::vector<std::size_t>> compactGroups(std::span<const Point> points,
                                                    std::size_t most) {
    std::vector<std::size_t> members(points.size());
    std::iota(members.begin(), members.end(), std::size_t{0});
    std::vector<std::vector<std::size_t>> groups;
    halve(points, members, most, groups);
    return groups;
}

}  // namespace transect
