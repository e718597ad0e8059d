#pragma once

#include "core/geo/point_index.h"

/// For Vecchia's approximation, in which each block of points is conditioned only on its
/// neighbours.
namespace transect {

/// Up to `count` different entries of the lists: each one's first, then each one's second, and so
/// on.
std::vector<std::size_t> takeInTurn(const std::vector<std::vector<std::size_t>>& lists,
                                    std::size_t count);

/// Each target's nearest, then each one's second nearest, and so on.
std::vector<std::size_t> nearestToAll(std::span<const Point> targets, const PointIndex& others,
                                      std::size_t count);

}  // namespace transect
