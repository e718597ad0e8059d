#pragma once

#include <gdal.h>
#include <gdal_utils.h>

#include "tests/support.h"

/// Has GDAL write one feature, 1.5 m deep and in UTM zone 20N, in the format that `name` ends in.
inline InputFile madeLayer(const Folder& folder, const std::string& name,
                           const std::string& geojson_geometry) {
    const InputFile source = folder.write(
        "source.geojson", R"({"type": "Feature", "properties": {"DEPTH_M": 1.5}, "geometry": )" +
                              geojson_geometry + "}");
    GDALAllRegister();
    GDALDatasetH input =
        GDALOpenEx(source.path().c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr);
    std::array<const char*, 3> arguments{"-a_srs", "EPSG:26920", nullptr};
    GDALVectorTranslateOptions* options =
        GDALVectorTranslateOptionsNew(const_cast<char**>(arguments.data()), nullptr);
    GDALClose(GDALVectorTranslate(folder.path(name).c_str(), nullptr, 1, &input, options, nullptr));
    GDALVectorTranslateOptionsFree(options);
    GDALClose(input);
    return InputFile(folder.path(name));
}
