#pragma once

#include "core/workflow/survey_fit.h"

namespace transect {

/// A map of the upright plane under a line. Its x is the distance along that line and its y the
/// depth, both in metres. It has NaN where the line crosses land.
struct Section {
    /// In the local frame.
    Segment line;
    Raster mean;
    Raster variance;
    Raster low;
    Raster high;
    /// The samples that lie near the plane, placed in it.
    std::vector<Point> samples;
};

/// Throws unless the field varies with depth.
Section sectionOf(const FittedSurvey& survey, const Segment& line, const Progress& progress = {});

/// CSV, with a row for each cell.
void writeSection(const FittedSurvey& survey, const Section& section,
                  const std::filesystem::path& path);

/// A coarse map of all the water, from the surface to the deepest sample.
struct WaterColumn {
    double deepest_m = 0;
    /// Evenly spaced, the surface first.
    std::vector<Raster> layers;
    /// Which cells of a layer are mapped.
    std::vector<std::size_t> cells;
    Observations samples;
};

WaterColumn waterColumnOf(const FittedSurvey& survey, const Box& bounds,
                          const Progress& progress = {});

}  // namespace transect
