#pragma once

#include <array>

#include "core/field/field.h"
#include "core/geo/finding.h"
#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// A raster as its file has it: regular, rotated or curvilinear, with NaN for no data and land.
struct SourceRaster {
    std::string format;
    Crs crs;
    int columns = 0;
    int rows = 0;
    /// Each in the file's row order.
    std::vector<std::vector<double>> frames;
    std::optional<double> frame_s;
    Quantity quantity;
    /// The variables or bands that could have been chosen.
    std::vector<std::string> channels;
    Findings findings;

    /// GDAL's affine transform, unless `centres` has each cell's position.
    std::array<double, 6> transform{0, 1, 0, 0, 0, 1};
    std::vector<Point> centres;

    /// The position of a point given in cells from the first corner.
    Point position(Point cell) const;
    /// Points along the outer edge.
    std::vector<Point> rim() const;
};

/// Throws if a raster of this size is past the limit.
void checkRasterSize(double columns, double rows, std::size_t frames);

/// GeoTIFF, ESRI ASCII or NetCDF. `variable` picks a variable or a band; without it, the bands of
/// a file are its time steps. `crs` replaces the file's own.
SourceRaster readRaster(const InputFile& file, const std::string& variable = {},
                        const std::string& crs = {}, const std::string& crs_if_none = {});

/// A sample in the middle of each cell that has data.
Survey readRasterSamples(const InputFile& file, const ReadingOptions& options);

/// The brightness of a PNG, JPEG or TIFF picture, from 0 to 1, at most 1,024 cells across.
Raster readPicture(const InputFile& file);

struct RasterBand {
    std::string name;
    std::string unit;
    const std::vector<double>* values = nullptr;
};

void writeGeoTiff(const std::filesystem::path& path, const Grid& grid, const Crs& crs,
                  const std::vector<RasterBand>& bands);

}  // namespace transect
