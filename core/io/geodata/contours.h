#pragma once

#include "core/geo/region.h"

namespace transect {

struct Contour {
    double level = 0;
    Path line;
};

/// Where a field lies between two contours.
struct Band {
    double low = 0;
    double high = 0;
    Region region;
};

/// A round interval that gives about `count` levels over a range.
double contourInterval(double least, double most, int count = 8);

/// The lines at every multiple of `interval`.
std::vector<Contour> traceContours(const Raster& raster, double interval);

/// The bands between those lines, from the lowest. The raster must have a value in every cell.
std::vector<Band> traceBands(const Raster& raster, double interval);

/// Where the raster is under 1. No value may be negative, and an empty cell counts as above.
Region regionUnderOne(Raster raster);

/// The stretches of a line that lie inside a region.
std::vector<Path> partsInside(const Path& line, const Region& region);

}  // namespace transect
