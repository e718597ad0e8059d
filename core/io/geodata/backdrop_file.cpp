#include "core/io/geodata/backdrop_file.h"

#include <gdal_utils.h>

#include "core/base/error.h"
#include "core/base/utf8.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

GDALDatasetUniquePtr warped(GDALDataset& source, const Frame& frame, const Grid& grid) {
    if (frame.crs().empty() && source.GetSpatialRef() && source.GetSpatialRef()->IsGeographic())
        fail("the image is in degrees, but the scenario is in plain metres");
    const bool has_palette = source.GetRasterBand(1)->GetColorTable() != nullptr;
    CPLStringList words(CSLTokenizeString(
        fmt::format("-of MEM -ot Float32 -dstalpha -r {} -te {} {} {} {} -ts {} {}",
                    has_palette ? "near" : "bilinear", grid.bounds.min.x, grid.bounds.min.y,
                    grid.bounds.max.x, grid.bounds.max.y, grid.columns, grid.rows)
            .c_str()));
    if (!frame.crs().empty() && source.GetSpatialRef())
        words.AddString("-t_srs").AddString(frame.localCrs().wkt.c_str());
    const std::unique_ptr<GDALWarpAppOptions, decltype(&GDALWarpAppOptionsFree)> options(
        GDALWarpAppOptionsNew(words.List(), nullptr), GDALWarpAppOptionsFree);
    GDALDatasetH handle = &source;
    GDALDatasetUniquePtr result(
        GDALDataset::FromHandle(GDALWarp("", nullptr, 1, &handle, options.get(), nullptr)));
    if (!result)
        fail("the image cannot be placed; it may not be georeferenced: {}", CPLGetLastErrorMsg());
    return result;
}

std::vector<double> bandOf(GDALDataset& dataset, int band, const Grid& grid) {
    std::vector<double> values(grid.size());
    if (dataset.GetRasterBand(band)->RasterIO(GF_Read, 0, 0, grid.columns, grid.rows, values.data(),
                                              grid.columns, grid.rows, GDT_Float64, 0, 0,
                                              nullptr) != CE_None) {
        fail("the image is damaged: {}", CPLGetLastErrorMsg());
    }
    return values;
}

}  // namespace

PlacedImage readBackdrop(const InputFile& file, const Frame& frame, const Box& bounds,
                         double pixels) {
    return within(file.name(), [&] {
        const GDALDatasetUniquePtr source =
            openDataset(file, GDAL_OF_RASTER, "a GeoTIFF or MBTiles image");
        if (source->GetRasterCount() < 1 || source->GetRasterCount() > 16)
            fail("the image has {} bands, but must have 1 to 16", source->GetRasterCount());
        PlacedImage image{Grid::withCells(bounds, pixels)};
        for (const char* key : {"TIFFTAG_COPYRIGHT", "attribution"}) {
            if (const char* credit = source->GetMetadataItem(key)) image.credit = asUtf8(credit);
        }
        const GDALDatasetUniquePtr placed = warped(*source, frame, image.grid);
        const std::vector<double> alpha = bandOf(*placed, placed->GetRasterCount(), image.grid);
        if (spreadOf(alpha).max == 0) return image;
        const GDALColorTable* palette = source->GetRasterBand(1)->GetColorTable();
        for (const double cover : alpha) image.pixels.push_back(cover > 0 ? 0xFF000000U : 0);
        for (int channel = 0; channel < 3; ++channel) {
            std::vector<double> values =
                bandOf(*placed, placed->GetRasterCount() > 3 ? channel + 1 : 1, image.grid);
            for (std::size_t i = 0; i < values.size(); ++i)
                values[i] = alpha[i] > 0 ? values[i] : kNoValue;
            // Anything but bytes is stretched from its least to its most.
            const Spread spread = source->GetRasterBand(1)->GetRasterDataType() == GDT_Byte
                                      ? Spread{.min = 0, .max = 255}
                                      : spreadOf(values);
            for (std::size_t i = 0; i < values.size(); ++i) {
                const GDALColorEntry* entry =
                    palette ? palette->GetColorEntry(floorToInt(values[i])) : nullptr;
                const int level =
                    entry ? std::array{entry->c1, entry->c2, entry->c3}[channel]
                          : roundToInt(255 * (values[i] - spread.min) / (spread.max - spread.min));
                image.pixels[i] |= static_cast<std::uint32_t>(std::clamp(level, 0, 255))
                                   << (16 - 8 * channel);
            }
        }
        return image;
    });
}

}  // namespace transect
