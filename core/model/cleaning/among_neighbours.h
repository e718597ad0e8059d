#pragma once

#include "core/model/cleaning/false_kinds.h"

namespace transect {

/// For scattered readings: gives each ping the field at its place, from the plane through its
/// neighbours, and its chance of being false. Where neighbours say little of each other, as a
/// laboratory's samples do, none is false.
FalseKinds judgeAmongNeighbours(std::span<const Point> positions, std::vector<Ping>& pings,
                                const Surveyed& surveyed);

}  // namespace transect
