#include "core/io/geodata/contour_file.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "core/base/remedy.h"
#include "core/io/geodata/crs_unit.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/geodata/vector_limits.h"
#include "core/io/json_reader.h"
#include "core/io/output_file.h"
#include "core/io/project/field_json.h"

namespace transect {
namespace {

constexpr const char* kContourLayer = "contours";
constexpr const char* kBandLayer = "bands";

/// From the local frame to the file's system.
struct LayerPlacement {
    const Frame& frame;
    Crs crs;

    Path operator()(Path points) const {
        points = frame.toSource(std::move(points));
        reproject(points, frame.crs(), crs);
        return points;
    }
};

Crs utmZoneOf(const Frame& frame) {
    constexpr int kNorthernZones = 32600;
    constexpr int kSouthernZones = 32700;
    constexpr double kZoneDegrees = 6;
    const Point origin = frame.toLonLat({frame.toLocal(frame.origin())}).front();
    const int zone =
        std::min(60, floorToInt((std::remainder(origin.x, 360) + 180) / kZoneDegrees) + 1);
    return Crs::parse(
        fmt::format("EPSG:{}", (origin.y < 0 ? kSouthernZones : kNorthernZones) + zone));
}

void writeGeoJson(const ContourLayers& layers, const LayerPlacement& place,
                  const std::filesystem::path& path) {
    Json features = Json::array();
    for (const Contour& contour : layers.contours) {
        features.push_back(
            {{"type", "Feature"},
             {"properties",
              {{"level", contour.level},
               {"name", layers.quantity.name},
               {"unit", layers.quantity.unit}}},
             {"geometry", {{"type", "LineString"}, {"coordinates", toJson(place(contour.line))}}}});
    }
    writeFile(
        path,
        toCompactText({{"type", "FeatureCollection"}, {"features", std::move(features)}}) + "\n");
}

OGRMultiPolygon geometryOf(const Region& region, const LayerPlacement& place) {
    OGRMultiPolygon all;
    for (const Polygon& part : region.parts()) {
        OGRPolygon polygon;
        for (const Ring* ring : part.rings()) {
            OGRLinearRing line;
            for (const Point p : place(*ring)) line.addPoint(p.x, p.y);
            line.closeRings();
            polygon.addRing(&line);
        }
        all.addGeometry(&polygon);
    }
    return all;
}

struct FreeByGdal {
    void operator()(char* text) const { VSIFree(text); }
};
using GdalText = std::unique_ptr<char, FreeByGdal>;

/// libkml quotes a field as CDATA, without minding "]]>" or the characters that XML forbids.
std::string withEscapedFields(std::string kml, const Quantity& quantity) {
    for (const std::string& text : {quantity.name, quantity.unit}) {
        const GdalText escaped(CPLEscapeString(text.c_str(), -1, CPLES_XML));
        const std::string field = fmt::format(">{}</SimpleData>", escaped.get());
        boost::replace_all(kml, "><![CDATA[" + text + "]]></SimpleData>", field);
        boost::replace_all(kml, ">" + text + "</SimpleData>", field);
    }
    return kml;
}

/// Reads a file of GDAL's memory, and frees it.
std::string takeMemoryFile(const std::string& name) {
    vsi_l_offset size = 0;
    const GdalText bytes(reinterpret_cast<char*>(VSIGetMemFileBuffer(name.c_str(), &size, TRUE)));
    if (!bytes) fail("{}", CPLGetLastErrorMsg());
    return {bytes.get(), static_cast<std::size_t>(size)};
}

std::string asKmz(const std::string& kml) {
    const std::string archive = fmt::format("/vsimem/{}/map.kmz", fmt::ptr(&kml));
    VsiFile document = openVsiFile("/vsizip/{" + archive + "}/doc.kml", "wb");
    VSIFWriteL(kml.data(), 1, kml.size(), document.get());
    document.reset();
    return takeMemoryFile(archive);
}

/// GDAL's header says inches, whatever the system's unit is.
std::string withDrawingUnit(std::string drawing, const Crs& crs) {
    struct DrawingUnit {
        double metres;
        int code;
        bool is_metric;
    };
    constexpr std::array<DrawingUnit, 5> kUnits{{{1, 6, true},
                                                 {1000, 7, true},
                                                 {0.3048, 2, false},
                                                 {1200.0 / 3937, 21, false},
                                                 {0.9144, 10, false}}};
    const double unit_m = unitLengthM(crs);
    // The code for none, at which a CAD program leaves the numbers as they are.
    DrawingUnit unit{unit_m, 0, true};
    for (const DrawingUnit& known : kUnits) {
        if (std::abs(known.metres / unit_m - 1) < 1e-9) unit = known;
    }
    const auto setVariable = [&](const std::string& name, int value) {
        const std::size_t place = drawing.find("\n" + name + "\n");
        if (place == std::string::npos) fail("GDAL's header for drawings has no {}", name);
        // A line with the group's code comes before the line with the value.
        const std::size_t start = drawing.find('\n', place + name.size() + 2) + 1;
        drawing.replace(start, drawing.find('\n', start) - start, fmt::format("{:6}", value));
    };
    setVariable("$INSUNITS", unit.code);
    setVariable("$MEASUREMENT", unit.is_metric ? 1 : 0);
    return drawing;
}

/// Fills a dataset of one of GDAL's drivers.
class LayerWriter {
public:
    LayerWriter(GDALDataset& dataset, const ContourLayers& layers, const LayerPlacement& place)
        : dataset_(dataset),
          layers_(layers),
          place_(place),
          is_drawing_(std::string_view(dataset.GetDriverName()) == "DXF"),
          is_kml_(std::string_view(dataset.GetDriverName()) == "LIBKML") {}

    void writeBands() {
        OGRLayer& layer = layerFor(kBandLayer, wkbMultiPolygon, {"low", "high"});
        for (std::size_t i = 0; i < layers_.bands.size(); ++i) {
            const Band& band = layers_.bands[i];
            OGRFeature feature(layer.GetLayerDefn());
            feature.SetField("low", band.low);
            feature.SetField("high", band.high);
            // Google Earth outlines a polygon unless its pen is clear.
            feature.SetStyleString(
                fmt::format("BRUSH(fc:#{:06X}{}){}", layers_.colours.at(i) & 0xFFFFFFU,
                            is_kml_ ? "D0" : "", is_kml_ ? ";PEN(c:#00000000)" : "")
                    .c_str());
            add(layer, feature, geometryOf(band.region, place_), kBandLayer,
                fmt::format("{} to {}", band.low, band.high));
        }
    }

    void writeContours() {
        OGRLayer& layer = layerFor(kContourLayer, wkbLineString, {"level"});
        for (const Contour& contour : layers_.contours) {
            OGRLineString line;
            for (const Point p : place_(contour.line)) {
                // A drawing has no attributes, so its lines lie at their levels.
                is_drawing_ ? line.addPoint(p.x, p.y, contour.level) : line.addPoint(p.x, p.y);
            }
            OGRFeature feature(layer.GetLayerDefn());
            feature.SetField("level", contour.level);
            if (is_kml_) feature.SetStyleString("PEN(c:#203050,w:1px)");
            add(layer, feature, line, kContourLayer, fmt::format("{}", contour.level));
        }
    }

private:
    OGRLayer& layerFor(const char* name, OGRwkbGeometryType type,
                       std::initializer_list<const char*> numbers) {
        // All of a drawing's entities are in one of GDAL's layers.
        if (is_drawing_ && dataset_.GetLayerCount() > 0) return *dataset_.GetLayer(0);
        // A layer may keep a counted reference to it, so it cannot live on the stack.
        OGRSpatialReference* reference =
            place_.crs.empty() ? nullptr : referenceOf(place_.crs).Clone();
        OGRLayer* layer = dataset_.CreateLayer(name, reference, type);
        if (reference) reference->Release();
        if (!layer) fail("{}", CPLGetLastErrorMsg());
        if (is_drawing_) return *layer;
        const auto addField = [&](const char* field, OGRFieldType kind) {
            OGRFieldDefn definition(field, kind);
            layer->CreateField(&definition);
        };
        for (const char* field : numbers) addField(field, OFTReal);
        for (const char* field : {"quantity", "unit"}) addField(field, OFTString);
        if (is_kml_) addField("name", OFTString);
        return *layer;
    }

    void add(OGRLayer& layer, OGRFeature& feature, const OGRGeometry& geometry, const char* group,
             const std::string& label) const {
        if (is_drawing_) {
            feature.SetField("Layer", fmt::format("{} {}", group, label).c_str());
        } else {
            feature.SetField("quantity", layers_.quantity.name.c_str());
            feature.SetField("unit", layers_.quantity.unit.c_str());
        }
        if (is_kml_) feature.SetField("name", label.c_str());
        feature.SetGeometry(&geometry);
        if (layer.CreateFeature(&feature) != OGRERR_NONE) fail("{}", CPLGetLastErrorMsg());
    }

    GDALDataset& dataset_;
    const ContourLayers& layers_;
    const LayerPlacement& place_;
    bool is_drawing_;
    bool is_kml_;
};

/// In memory, so that the file itself can be written whole or not at all.
std::string bytesOf(const ContourLayers& layers, const LayerPlacement& place,
                    const std::string& extension) {
    if (extension == ".kmz") return asKmz(bytesOf(layers, place, ".kml"));
    prepareGdal();
    const char* driver = extension == ".gpkg" ? "GPKG" : extension == ".dxf" ? "DXF" : "LIBKML";
    const std::string name = fmt::format("/vsimem/{}/map{}", fmt::ptr(&layers), extension);
    const auto removeFile = [](const char* path) { VSIUnlink(path); };
    const std::unique_ptr<const char, decltype(removeFile)> remover(name.c_str());
    {
        const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName(driver)->Create(
            name.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
        if (!dataset) fail("{}", CPLGetLastErrorMsg());
        LayerWriter writer(*dataset, layers, place);
        writer.writeBands();
        writer.writeContours();
    }
    std::string file = takeMemoryFile(name);
    if (extension == ".kml") return withEscapedFields(std::move(file), layers.quantity);
    if (extension == ".dxf") return withDrawingUnit(std::move(file), place.crs);
    return file;
}

}  // namespace

const std::vector<std::string>& contourExtensions() {
    static const std::vector<std::string> extensions{".geojson", ".gpkg", ".dxf", ".kml", ".kmz"};
    return extensions;
}

Warnings writeContourFile(const ContourLayers& layers, const Crs& crs,
                          const std::filesystem::path& path) {
    checkOutput(path, contourExtensions());
    const std::string extension = extensionOf(path);
    const Frame& frame = layers.frame;
    const bool is_kml = extension.starts_with(".km");
    if (is_kml && frame.crs().empty())
        failWith({"crs", {}, "name its system"},
                 "{}: KML needs longitude and latitude, but the survey is in plain metres",
                 path.string());
    Warnings warnings;
    LayerPlacement place{frame, crs.empty() ? frame.crs() : crs};
    if ((is_kml || extension == ".geojson") && !frame.crs().empty()) place.crs = Crs::wgs84();
    if (extension == ".dxf" && place.crs.geographic) {
        place.crs = utmZoneOf(frame);
        warnings.push_back(fmt::format("A drawing needs metres, so {} is in UTM, {}.",
                                       path.filename().string(), place.crs.name));
    }
    const std::string caution = datumCaution(frame.crs(), place.crs, frame.origin());
    if (!caution.empty()) warnings.push_back(caution);
    if (extension == ".geojson") {
        writeGeoJson(layers, place, path);
    } else {
        writeFile(path, within(path.string(), [&] { return bytesOf(layers, place, extension); }));
    }
    return warnings;
}

bool isContourFile(const InputFile& file) {
    if (file.extension() != ".gpkg" && !file.extension().starts_with(".km")) return false;
    try {
        const VectorFile vectors(file);
        GDALDataset& dataset = vectors.dataset();
        return dataset.GetLayerCount() == 2 && dataset.GetLayerByName(kBandLayer) &&
               dataset.GetLayerByName(kContourLayer);
    } catch (const Error&) {
        return false;
    }
}

}  // namespace transect
