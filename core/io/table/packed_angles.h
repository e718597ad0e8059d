#pragma once

#include "core/io/table/columns.h"

namespace transect {

/// Which axes of a table are degrees and minutes run together, the way NMEA writes them: 5006.123
/// is 50° 06.123′.
struct PackedAxes {
    bool x = false;
    bool y = false;

    Point unpacked(Point written) const;
    Finding note() const;
};

/// Judges each axis by itself, from all the positions as written and from the first rows' text.
/// Throws where one axis is packed, and the other could be either.
PackedAxes findPackedAxes(const std::vector<Point>& written, const ColumnFinder& finder,
                          const PositionColumns& columns, std::span<const Row> rows);

}  // namespace transect
