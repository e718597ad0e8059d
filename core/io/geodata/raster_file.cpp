#include "core/io/geodata/raster_file.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/geodata/netcdf_file.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/output_file.h"

namespace transect {
namespace {

std::vector<double> readBand(GDALRasterBand& band) {
    const int columns = band.GetXSize();
    const int rows = band.GetYSize();
    std::vector<double> values(static_cast<std::size_t>(columns) * rows);
    std::vector<GByte> valid(values.size());
    if (band.RasterIO(GF_Read, 0, 0, columns, rows, values.data(), columns, rows, GDT_Float64, 0, 0,
                      nullptr) != CE_None ||
        band.GetMaskBand()->RasterIO(GF_Read, 0, 0, columns, rows, valid.data(), columns, rows,
                                     GDT_Byte, 0, 0, nullptr) != CE_None) {
        fail("the raster is damaged or cut short: {}", CPLGetLastErrorMsg());
    }
    const double scale = band.GetScale();
    const double offset = band.GetOffset();
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] =
            valid[i] != 0 && std::abs(values[i]) < 1e30 ? values[i] * scale + offset : kNoValue;
    }
    return values;
}

/// The bands to read: the one asked for, the first of several that have names, or else all.
std::vector<int> chooseBands(GDALDataset& dataset, const std::string& variable,
                             SourceRaster& raster) {
    std::vector<int> all;
    bool distinct = false;
    for (int i = 1; i <= dataset.GetRasterCount(); ++i) {
        GDALRasterBand& band = *dataset.GetRasterBand(i);
        const std::string name = band.GetDescription();
        distinct = distinct || !name.empty() || band.GetColorInterpretation() > GCI_GrayIndex;
        raster.channels.push_back(name.empty() ? std::to_string(i) : name);
        if (lowercase(variable) == lowercase(raster.channels.back()) ||
            variable == std::to_string(i))
            return {i};
        all.push_back(i);
    }
    if (!variable.empty())
        fail("there is no band {}; the bands are {}", inQuotes(variable), joined(raster.channels));
    if (all.empty()) fail("the raster has no bands");
    if (!distinct || all.size() == 1) return all;
    raster.findings.push_back(
        {"value_chosen",
         fmt::format("The first band is used; the bands are {}.", joined(raster.channels)),
         Gravity::Note});
    return {1};
}

SourceRaster readBands(const InputFile& file, const std::string& variable) {
    const GDALDatasetUniquePtr dataset =
        openDataset(file, GDAL_OF_RASTER, "a GeoTIFF, ESRI ASCII or NetCDF raster");
    SourceRaster raster;
    const std::string driver = dataset->GetDriverName();
    raster.format = driver == "GTiff"     ? "geotiff"
                    : driver == "AAIGrid" ? "esri-ascii"
                                          : lowercase(driver);
    raster.crs = crsOf(dataset->GetSpatialRef());
    raster.columns = dataset->GetRasterXSize();
    raster.rows = dataset->GetRasterYSize();
    if (dataset->GetGeoTransform(raster.transform.data()) != CE_None) {
        raster.transform = {0, 1, 0, real(raster.rows), 0, -1};
        raster.findings.push_back(
            {"not_georeferenced",
             "The raster is not georeferenced, so each cell is taken to be 1 m."});
    }
    const std::vector<int> bands = chooseBands(*dataset, variable, raster);
    checkRasterSize(raster.columns, raster.rows, bands.size());
    for (const int band : bands) raster.frames.push_back(readBand(*dataset->GetRasterBand(band)));
    GDALRasterBand& first = *dataset->GetRasterBand(bands.front());
    raster.quantity = {*first.GetDescription() != 0 ? first.GetDescription() : "Value",
                       first.GetUnitType()};
    return raster;
}

}  // namespace

void checkRasterSize(double columns, double rows, std::size_t frames) {
    if (!(columns * rows * real(frames) <= real(limits::kGridCells))) {
        fail(
            "the raster has {} × {} cells in {} time steps, past the limit of {} in all; crop or "
            "resample it",
            formatNumber(columns), formatNumber(rows), frames,
            formatNumber(real(limits::kGridCells)));
    }
}

Point SourceRaster::position(Point cell) const {
    if (centres.empty()) {
        return {transform[0] + cell.x * transform[1] + cell.y * transform[2],
                transform[3] + cell.x * transform[4] + cell.y * transform[5]};
    }
    const int column = std::clamp(floorToInt(cell.x - 0.5), 0, columns - 2);
    const int row = std::clamp(floorToInt(cell.y - 0.5), 0, rows - 2);
    const Point first = centres[static_cast<std::size_t>(row) * columns + column];
    const auto corner = [&](int right, int up) {
        const Point p = centres[static_cast<std::size_t>(row + up) * columns + column + right];
        return crs.geographic ? Point{first.x + std::remainder(p.x - first.x, 360), p.y} : p;
    };
    const double u = cell.x - 0.5 - column;
    return lerp(lerp(first, corner(1, 0), u), lerp(corner(0, 1), corner(1, 1), u),
                cell.y - 0.5 - row);
}

std::vector<Point> SourceRaster::rim() const {
    std::vector<Point> points;
    const Region cells = Region::of({{0, 0}, {real(columns), real(rows)}});
    for (const Segment& edge : cells.edges()) {
        for (int i = 0; i < 64; ++i) points.push_back(position(lerp(edge.from, edge.to, i / 64.0)));
    }
    return points;
}

SourceRaster readRaster(const InputFile& file, const std::string& variable, const std::string& crs,
                        const std::string& crs_if_none) {
    return within(file.name(), [&] {
        const std::string magic = file.head(4);
        SourceRaster raster = magic.starts_with("CDF") || magic == "\x89HDF"
                                  ? readNetCdf(file, variable)
                                  : readBands(file, variable);
        if (!crs.empty()) raster.crs = Crs::parse(crs);
        if (spreadOf(raster.frames.front()).count == 0)
            fail("every cell is marked as no data, so the area is empty");
        const Box bounds = Box::of(raster.rim());
        if (!(bounds.width() > 0 && bounds.height() > 0 && bounds.diagonal() < 1e9))
            fail("the raster's cells have no usable size");
        if (raster.crs.empty()) raster.crs = Crs::parse(crs_if_none);
        if (raster.crs.empty() && crs.empty() && crs_if_none.empty())
            askIfDegrees(bounds, raster.findings);
        return raster;
    });
}

Survey readRasterSamples(const InputFile& file, const ReadingOptions& options) {
    const SourceRaster raster = readRaster(file, options.value, {}, options.crs);
    const std::vector<double>& values = raster.frames.front();
    if (spreadOf(values).count > limits::kSamples)
        fail(
            "the raster has data in more than {} cells, which is the limit of samples; resample it",
            formatNumber(real(limits::kSamples)));
    Survey survey{raster.format, raster.crs, raster.quantity};
    survey.channels = raster.channels;
    survey.findings = raster.findings;
    if (raster.frames.size() > 1)
        survey.findings.push_back(
            {"first_frame",
             fmt::format("The raster has {} time steps, and the samples are of the first.",
                         raster.frames.size())});
    for (int row = 0; row < raster.rows; ++row) {
        options.progress.report("Reading", real(row) / raster.rows);
        for (int column = 0; column < raster.columns; ++column) {
            const std::size_t cell = static_cast<std::size_t>(row) * raster.columns + column;
            if (std::isnan(values[cell])) continue;
            const Point middle = raster.position({column + 0.5, row + 0.5});
            survey.samples.push_back({middle, values[cell], kNoValue, cell});
            survey.bounds.add(middle);
        }
    }
    survey.positions = survey.samples.size();
    return survey;
}

Raster readPicture(const InputFile& file) {
    return within(file.name(), [&] {
        const GDALDatasetUniquePtr dataset =
            openDataset(file, GDAL_OF_RASTER, "a PNG, JPEG or TIFF picture");
        const int width = dataset->GetRasterXSize();
        const int height = dataset->GetRasterYSize();
        checkRasterSize(width, height, 1);
        const double shrink = std::min(1.0, 1024.0 / std::max(width, height));
        Raster picture = Raster::filled({{{0, 0}, {real(width), real(height)}},
                                         ceilToInt(width * shrink),
                                         ceilToInt(height * shrink)},
                                        0);
        const Grid& grid = picture.grid;
        const int colours = dataset->GetRasterCount() >= 3 ? 3 : 1;
        for (int i = 1; i <= dataset->GetRasterCount(); ++i) {
            GDALRasterBand& band = *dataset->GetRasterBand(i);
            std::vector<double> values(grid.size());
            if (band.RasterIO(GF_Read, 0, 0, width, height, values.data(), grid.columns, grid.rows,
                              GDT_Float64, 0, 0, nullptr) != CE_None) {
                fail("the picture is damaged: {}", CPLGetLastErrorMsg());
            }
            const GDALColorTable* palette = band.GetColorTable();
            const double full = band.GetRasterDataType() == GDT_UInt16 ? 65535 : 255;
            for (std::size_t cell = 0; cell < grid.size(); ++cell) {
                double level =
                    values[grid.index(static_cast<int>(cell % grid.columns),
                                      grid.rows - 1 - static_cast<int>(cell / grid.columns))];
                if (const GDALColorEntry* entry =
                        palette ? palette->GetColorEntry(floorToInt(level)) : nullptr) {
                    level = (entry->c1 + entry->c2 + entry->c3) / 3.0 * entry->c4 / 255;
                }
                level = std::isfinite(level) ? std::clamp(level / full, 0.0, 1.0) : 0;
                if (i <= colours) picture.values[cell] += level / colours;
                if (band.GetColorInterpretation() == GCI_AlphaBand) picture.values[cell] *= level;
            }
        }
        return picture;
    });
}

void writeGeoTiff(const std::filesystem::path& path, const Grid& grid, const Crs& crs,
                  const std::vector<RasterBand>& bands) {
    prepareGdal();
    PendingFile pending(path);
    // GDAL puts a coordinate system that GeoTIFF cannot hold into the first of these. Left from an
    // earlier file, they would show that file's system, statistics, overviews and mask.
    for (const char* suffix : {".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr"})
        pending.addSidecar(suffix);
    CPLErrorReset();
    {
        const std::array<const char*, 2> options{"INTERLEAVE=BAND", nullptr};
        const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
            pending.path().c_str(), grid.columns, grid.rows, static_cast<int>(bands.size()),
            GDT_Float64, const_cast<char**>(options.data())));
        if (!dataset) fail("{}: cannot be written: {}", path.string(), CPLGetLastErrorMsg());
        std::array<double, 6> transform{
            grid.bounds.min.x, grid.cellWidth(), 0, grid.bounds.max.y, 0, -grid.cellHeight()};
        dataset->SetGeoTransform(transform.data());
        if (!crs.empty()) {
            const OGRSpatialReference reference = referenceOf(crs);
            dataset->SetSpatialRef(&reference);
        }
        for (int i = 0; i < std::ssize(bands); ++i) {
            GDALRasterBand& band = *dataset->GetRasterBand(i + 1);
            band.SetDescription(bands[i].name.c_str());
            band.SetUnitType(bands[i].unit.c_str());
            band.SetNoDataValue(kNoValue);
            // A negative line spacing turns the rows north up.
            auto* north = const_cast<double*>(&(*bands[i].values)[grid.index(0, grid.rows - 1)]);
            if (band.RasterIO(GF_Write, 0, 0, grid.columns, grid.rows, north, grid.columns,
                              grid.rows, GDT_Float64, 0, -8 * static_cast<GSpacing>(grid.columns),
                              nullptr) != CE_None) {
                break;
            }
        }
    }
    if (CPLGetLastErrorType() >= CE_Failure)
        fail("{}: cannot be written: {}", path.string(), CPLGetLastErrorMsg());
    pending.commit();
    // An earlier file's world file would put this one in the wrong place.
    std::error_code absent;
    for (const char* extension : {".tfw", ".tifw", ".tiffw"})
        std::filesystem::remove(std::filesystem::path(path).replace_extension(extension), absent);
}

}  // namespace transect
