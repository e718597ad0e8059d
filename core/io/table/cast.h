#pragma once

#include <optional>

#include "core/geo/point.h"
#include "core/io/table/converted_table.h"

/// Profiles of the water column, of which a map takes the surface unless depth is an input.
namespace transect {

/// A reading below this is no value of the surface. Floats stop at 5 to 15 m.
constexpr double kDeepestSurfaceM = 20;

/// The readings of one lowering of an instrument.
struct Cast {
    /// Longitude and latitude.
    Point position{kNoValue, kNoValue};
    /// As the file has it. It may be empty.
    std::string time;
    Row names;
    std::vector<Row> rows;
};

/// The column of depths or pressures, if there is one.
std::optional<std::size_t> verticalColumn(const Row& names);
Spread spreadOfColumn(const std::vector<Row>& rows, std::size_t column);

/// One row: the cast's place and time, and its first readings under the surface. With `is_whole`, a
/// row for each reading in the water, with its depth.
ConvertedTable tableOfCast(const Cast& cast, std::string format, bool is_whole);

Finding noteOfSurface(double deepest_m);
/// For readings along a track, which are mapped as one unless depth is an input.
void warnOfSeveralDepths(const Spread& depths, const std::string& channel, Findings& findings);

}  // namespace transect
