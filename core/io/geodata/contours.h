#pragma once

#include "core/geo/grid.h"

namespace transect {

struct Contour {
    double level = 0;
    Path line;
};

/// A round interval that gives about `count` levels over a range.
double contourInterval(double least, double most, int count = 8);

/// The lines at every multiple of `interval`.
std::vector<Contour> traceContours(const Raster& raster, double interval);

}  // namespace transect
