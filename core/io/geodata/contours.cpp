#include "core/io/geodata/contours.h"

#include <gdal_alg.h>

#include <array>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geo/region_ops.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

/// A raster in intervals from below its lowest value, since GDAL counts levels in an int.
class Steps {
public:
    Steps(const Raster& raster, double interval) : interval_(interval) {
        constexpr double kMostLevels = 1000;
        const Spread spread = spreadOf(raster.values);
        if (!((spread.max - spread.min) / interval <= kMostLevels))
            fail("contours every {} would be more than {} levels; use a larger interval", interval,
                 kMostLevels);
        base_ = interval * std::floor(spread.min / interval);
        std::vector<double> steps;
        for (const double value : raster.values)
            steps.push_back(std::isfinite(value) ? (value - base_) / interval : kNoData);
        const Grid& grid = raster.grid;
        dataset_ = memoryRaster(grid.columns, grid.rows, 1, GDT_Float64);
        std::array<double, 6> transform{
            grid.bounds.min.x, grid.cellWidth(), 0, grid.bounds.min.y, 0, grid.cellHeight()};
        dataset_->SetGeoTransform(transform.data());
        check(dataset_->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, grid.columns, grid.rows,
                                                   steps.data(), grid.columns, grid.rows,
                                                   GDT_Float64, 0, 0, nullptr));
    }

    /// The features have one field: a line's step, or the step above a polygon.
    OGRLayer& trace(bool as_polygons) {
        OGRLayer* layer = vectors_->CreateLayer("contours");
        OGRFieldDefn step("step", OFTReal);
        layer->CreateField(&step);
        CPLStringList options;
        options.SetNameValue("LEVEL_INTERVAL", "1");
        options.SetNameValue("NODATA", fmt::format("{}", kNoData).c_str());
        options.SetNameValue(as_polygons ? "ELEV_FIELD_MAX" : "ELEV_FIELD", "0");
        options.SetNameValue("POLYGONIZE", as_polygons ? "YES" : "NO");
        check(GDALContourGenerateEx(dataset_->GetRasterBand(1), layer, options.List(), nullptr,
                                    nullptr));
        return *layer;
    }

    /// 0.3, and not 0.30000000000000004.
    double levelAt(double step) const {
        const double level = interval_ * std::round(base_ / interval_ + step);
        return parseNumber(fmt::format("{:.14g}", level)).value_or(level);
    }

private:
    static constexpr double kNoData = -1;

    static void check(CPLErr status) {
        if (status != CE_None) fail("the contours cannot be traced: {}", CPLGetLastErrorMsg());
    }

    double interval_;
    double base_ = 0;
    GDALDatasetUniquePtr dataset_;
    GDALDatasetUniquePtr vectors_ = memoryVectors();
};

bool isFlat(const Raster& raster) {
    const Spread spread = spreadOf(raster.values);
    return !(spread.max - spread.min > 1e-9 * std::abs(spread.max));
}

}  // namespace

double contourInterval(double least, double most, int count) {
    return most > least ? roundStepBelow(1.5 * (most - least) / count) : 1;
}

std::vector<Contour> traceContours(const Raster& raster, double interval) {
    if (isFlat(raster)) return {};
    Steps steps(raster, interval);
    std::vector<Contour> contours;
    for (const auto& feature : steps.trace(false)) {
        contours.push_back({steps.levelAt(feature->GetFieldAsDouble(0)), {}});
        for (const OGRPoint& point : *feature->GetGeometryRef()->toLineString())
            contours.back().line.push_back({point.getX(), point.getY()});
    }
    return contours;
}

std::vector<Band> traceBands(const Raster& raster, double interval) {
    Steps steps(raster, interval);
    if (isFlat(raster))
        return {{steps.levelAt(0), steps.levelAt(1), Region::of(raster.grid.bounds)}};
    std::vector<Band> bands;
    for (const auto& feature : steps.trace(true)) {
        std::vector<Polygon> polygons;
        appendPolygons(*feature->GetGeometryRef(), polygons);
        const double above = std::ceil(feature->GetFieldAsDouble(0));
        Band band{steps.levelAt(above - 1), steps.levelAt(above), mend(polygons).region};
        if (!band.region.empty()) bands.push_back(std::move(band));
    }
    std::ranges::sort(bands, {}, &Band::low);
    return bands;
}

Region regionUnderOne(Raster raster) {
    // Capped, so that there are only two bands.
    constexpr double kMost = 1.9;
    for (double& value : raster.values) value = value < kMost ? value : kMost;
    const Band lowest = traceBands(raster, 1).front();
    return lowest.low < 1 ? lowest.region : Region();
}

std::vector<Path> partsInside(const Path& line, const Region& region) {
    // Clipping computes the ends of a whole segment anew, which rounds them.
    const double slack_m = 1e-9 * region.bounds().diagonal() + 1e-14 * norm(region.bounds().max);
    std::vector<Path> parts;
    for (std::size_t i = 1; i < line.size(); ++i) {
        if (line[i - 1] == line[i]) continue;
        for (const Segment& inside : region.clip({line[i - 1], line[i]})) {
            if (parts.empty() || distance(parts.back().back(), inside.from) > slack_m)
                parts.push_back({inside.from});
            parts.back().push_back(inside.to);
        }
    }
    return parts;
}

}  // namespace transect
