#pragma once

#include "core/geo/point_index.h"
#include "core/gp/setting.h"

/// For Vecchia's approximation, in which each block of points is conditioned only on its
/// neighbours.
namespace transect {

/// One pool's view cannot serve points that land divides, so they go in separate groups. All are
/// indices of `positions`.
std::vector<std::vector<std::size_t>> undividedGroups(std::vector<std::size_t> members,
                                                      std::span<const Point> positions,
                                                      const Setting& setting);

/// Up to `count` different entries of the lists: each one's first, then each one's second, and so
/// on.
std::vector<std::size_t> takeInTurn(const std::vector<std::vector<std::size_t>>& lists,
                                    std::size_t count);

/// Each target's nearest, then each one's second nearest, and so on.
std::vector<std::size_t> nearestToAll(std::span<const Point> targets, const PointIndex& others,
                                      std::size_t count);

}  // namespace transect
