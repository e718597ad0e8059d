#include "core/io/geodata/contours.h"

#include <gdal_alg.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {

double contourInterval(double least, double most, int count) {
    return most > least ? roundStepBelow(1.5 * (most - least) / count) : 1;
}

std::vector<Contour> traceContours(const Raster& raster, double interval) {
    constexpr double kMostLevels = 1000;
    const Spread spread = spreadOf(raster.values);
    if (!(spread.max - spread.min > 1e-9 * std::abs(spread.max))) return {};
    if (!((spread.max - spread.min) / interval <= kMostLevels))
        fail("contours every {} would be more than {} levels; use a larger interval", interval,
             kMostLevels);

    // GDAL counts levels in an int, so they are counted from the lowest.
    const double base = interval * std::floor(spread.min / interval);
    constexpr double kNoData = -1;
    std::vector<double> steps;
    for (const double value : raster.values)
        steps.push_back(std::isfinite(value) ? (value - base) / interval : kNoData);
    const Grid& grid = raster.grid;
    const GDALDatasetUniquePtr dataset = memoryRaster(grid.columns, grid.rows, 1, GDT_Float64);
    std::array<double, 6> transform{grid.bounds.min.x, grid.cellWidth(), 0, grid.bounds.min.y, 0,
                                    grid.cellHeight()};
    dataset->SetGeoTransform(transform.data());
    GDALRasterBand* band = dataset->GetRasterBand(1);
    const GDALDatasetUniquePtr vectors = memoryVectors();
    OGRLayer* layer = vectors->CreateLayer("contours");
    OGRFieldDefn level("level", OFTReal);
    layer->CreateField(&level);
    if (band->RasterIO(GF_Write, 0, 0, grid.columns, grid.rows, steps.data(), grid.columns,
                       grid.rows, GDT_Float64, 0, 0, nullptr) != CE_None ||
        GDALContourGenerate(band, 1, 0, 0, nullptr, TRUE, kNoData, layer, -1, 0, nullptr,
                            nullptr) != CE_None) {
        fail("the contours cannot be traced: {}", CPLGetLastErrorMsg());
    }
    std::vector<Contour> contours;
    for (const auto& feature : *layer) {
        const double value = base + interval * feature->GetFieldAsDouble(0);
        contours.push_back({parseNumber(fmt::format("{:.14g}", value)).value_or(value),
                            {}});  // 0.3, not 0.30000000000000004.
        for (const OGRPoint& point : *feature->GetGeometryRef()->toLineString())
            contours.back().line.push_back({point.getX(), point.getY()});
    }
    return contours;
}

}  // namespace transect
