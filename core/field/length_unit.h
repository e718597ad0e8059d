#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace transect {

/// The symbols of the units of length that values can be converted between.
const std::vector<std::string>& lengthUnits();

/// The metres in one of a unit, by its symbol or its name. Nothing if it is no length.
std::optional<double> metresIn(std::string_view unit);

/// The metres below the surface in one unit of a depth or a pressure, which are metres if it names
/// no unit. Throws if it is neither; `name` is for that message.
double metresBelowSurfaceIn(std::string_view unit, std::string_view name);

/// "feet", for the symbol "ft".
std::string pluralOfLength(std::string_view symbol);

/// The metres in one unit of a depth, which is taken to be in metres if it names no unit. Throws if
/// it is no length.
double metresInDepthUnit(std::string_view unit);

}  // namespace transect
