#pragma once

#include "core/field/field.h"
#include "core/io/geodata/frame.h"

namespace transect {

/// Maps of one grid at several moments.
struct GridSeries {
    struct Frame {
        Raster mean;
        Raster variance;
    };

    Grid grid;
    Crs crs;
    Quantity quantity;
    std::vector<double> times_s;
    /// NaN unless they are of one layer.
    double depth_m = kNoValue;
    /// Frames are made one at a time, so that a long series takes no more memory than one map.
    std::function<Frame(double time_s)> frameAt;
};

/// As NetCDF under the CF conventions.
void writeNetCdfSeries(const GridSeries& series, const std::filesystem::path& path);

}  // namespace transect
