#pragma once

#include "core/geo/finding.h"
#include "core/io/geodata/frame.h"

/// The questions about positions that are asked in the same way of every format.
namespace transect {

/// Whether positions within `bounds` would be an odd place in metres, and a plain one in degrees.
bool looksLikeDegrees(const Box& bounds);

/// For positions with no coordinate system. It throws if they can hardly be metres, and warns if
/// they could be either.
void askIfDegrees(const Box& bounds, Findings& findings);

/// The remedy of naming the columns of x and y.
Remedy choiceOfAxes(std::string action);

/// Whether this is a longitude and a latitude only with x and y exchanged.
bool hasExchangedAngles(Point position);
[[noreturn]] void refuseExchangedAngles(Point example);

/// Compares projected positions with the part of the globe that their system is for. It throws if
/// they clearly belong there with x and y exchanged, unless the user has chosen the axes.
void checkProjectedAxes(const Box& bounds, const Crs& crs, bool are_axes_chosen,
                        Findings& findings);

}  // namespace transect
