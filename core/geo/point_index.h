#pragma once

#include <memory>
#include <vector>

#include "core/geo/point.h"

namespace transect {

/// Nearest-neighbour queries on a fixed set of points.
class PointIndex {
public:
    explicit PointIndex(std::vector<Point> points);

    /// The indices of up to `count` points, nearest first.
    std::vector<std::size_t> nearest(Point p, std::size_t count) const;
    /// In no order.
    std::vector<std::size_t> within(Point p, double radius_m) const;
    /// Infinite when there are no points.
    double distanceToNearest(Point p) const;

private:
    struct Tree;
    std::shared_ptr<const Tree> tree_;
};

/// Splits points into compact groups of at most `most`, and gives each group's indices.
std::vector<std::vector<std::size_t>> compactGroups(std::span<const Point> points,
                                                    std::size_t most);

/// The items at `indices`, in that order.
template <typename Items>
auto pick(const Items& items, const std::vector<std::size_t>& indices) {
    std::vector<std::remove_cvref_t<decltype(items[0])>> picked;
    picked.reserve(indices.size());
    for (const std::size_t i : indices) picked.push_back(items[i]);
    return picked;
}

}  // namespace transect
