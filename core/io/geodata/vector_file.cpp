#include "core/io/geodata/vector_file.h"

#include <atomic>
#include <mutex>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/kml_file.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/geodata/vector_limits.h"
#include "core/io/line_reader.h"

namespace transect {
namespace {

/// GDAL parses all of a GeoJSON file to open it, and has no way to be stopped. While this exists, a
/// file that this thread opens under the prefix seems to end as soon as the work is cancelled.
class ReadingWatch {
public:
    static constexpr const char* kPrefix = "/vsitransect/";

    explicit ReadingWatch(const Progress& progress) {
        static std::once_flag once;
        std::call_once(once, install);
        watched_ = &progress;
    }
    ~ReadingWatch() { watched_ = nullptr; }
    ReadingWatch(const ReadingWatch&) = delete;
    ReadingWatch& operator=(const ReadingWatch&) = delete;

private:
    static bool isCancelled() {
        try {
            if (watched_) watched_->report("Reading", 0);
            return false;
        } catch (const Cancelled&) {
            return true;
        }
    }

    static VSILFILE* fileOf(void* handle) { return static_cast<VSILFILE*>(handle); }

    static void install() {
        VSIFilesystemPluginCallbacksStruct* calls = VSIAllocFilesystemPluginCallbacksStruct();
        calls->open = [](void*, const char* path, const char*) -> void* {
            return VSIFOpenL(path, "rb");
        };
        calls->stat = [](void*, const char* path, VSIStatBufL* status, int flags) {
            return VSIStatExL(path, status, flags);
        };
        calls->read = [](void* file, void* buffer, std::size_t size, std::size_t count) {
            return isCancelled() ? 0 : VSIFReadL(buffer, size, count, fileOf(file));
        };
        calls->seek = [](void* file, vsi_l_offset offset, int whence) {
            return VSIFSeekL(fileOf(file), offset, whence);
        };
        calls->tell = [](void* file) { return VSIFTellL(fileOf(file)); };
        calls->eof = [](void* file) { return isCancelled() ? 1 : VSIFEofL(fileOf(file)); };
        calls->close = [](void* file) { return VSIFCloseL(fileOf(file)); };
        VSIInstallPluginHandler(kPrefix, calls);
        VSIFreeFilesystemPluginCallbacksStruct(calls);
    }

    static inline thread_local const Progress* watched_ = nullptr;
};

std::string formatOfDriver(const std::string& driver) {
    return driver == "ESRI Shapefile" ? "shapefile"
           : driver == "LIBKML"       ? "kml"
           : driver == "GPKG"         ? "geopackage"
                                      : lowercase(driver);
}

}  // namespace

VectorFile::Copy::Copy(const std::string& extension) {
    // GDAL remembers what an archive holds by its name, so no name comes twice.
    static std::atomic<std::size_t> count = 0;
    path = fmt::format("/vsimem/transect-copy-{}{}", ++count, extension);
}

VectorFile::Copy::~Copy() {
    VSIUnlink(path.c_str());
}

VectorFile::VectorFile(const InputFile& file, Progress progress)
    : progress_(std::move(progress)), copy_(file.extension()) {
    prepareGdal();
    if (file.extension() == ".wkt") {
        readWkt(file);
        return;
    }
    const std::string path = prepare(file);
    const ReadingWatch watch(progress_);
    dataset_ = tryOpenPath(path, GDAL_OF_VECTOR);
    progress_.report("Reading", 0);
    if (!dataset_) refuseAsNot("a GeoJSON, KML, GPX, Shapefile or GeoPackage file");
    format_ = formatOfDriver(dataset_->GetDriverName());
}

std::string VectorFile::prepare(const InputFile& file) {
    const std::string extension = file.extension();
    std::string path = gdalPath(file);
    if (extension == ".shp" || extension == ".zip") {
        checkShapefiles(path, progress_);
        return path;
    }
    // GDAL goes by the contents, whatever the name.
    const std::string head = file.head(1024);
    const std::size_t first = head.find_first_of("<{");
    const bool is_zipped = head.starts_with("PK");
    if (head.starts_with("SQLite") || (first == std::string::npos && !is_zipped)) return path;
    if (is_zipped || head[first] == '<')
        return prepareKml(path, is_zipped, copy_.path, progress_) ? copy_.path : path;
    if (head.find('\0') != std::string::npos) {
        const std::string utf8 = readText(file, limits::kJsonBytes);
        path = copy_.path;
        VSIFWriteL(utf8.data(), 1, utf8.size(), openVsiFile(path, "wb").get());
    }
    checkGeoJson(path, progress_);
    return ReadingWatch::kPrefix + path;
}

void VectorFile::readWkt(const InputFile& file) {
    std::string text = readText(file, limits::kJsonBytes);
    checkWkt(text);
    std::ranges::replace(text, '\n', ' ');
    format_ = "wkt";
    dataset_ = memoryVectors();
    OGRLayer* layer = dataset_->CreateLayer("wkt");
    for (std::string_view rest = trimmed(text); !rest.empty();) {
        progress_.report("Reading", 1 - real(rest.size()) / real(text.size()));
        if (lowercase(rest.substr(0, 5)) == "srid=") {
            const std::size_t end = rest.find(';');
            if (end == std::string_view::npos) fail("the SRID must end with a semicolon");
            wkt_crs_ = Crs::parse(std::string(rest.substr(5, end - 5)));
            rest.remove_prefix(end + 1);
        }
        const char* cursor = rest.data();
        OGRGeometry* geometry = nullptr;
        if (OGRGeometryFactory::createFromWkt(&cursor, nullptr, &geometry) != OGRERR_NONE) {
            fail("{} is not WKT, such as POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))",
                 inQuotes(rest));
        }
        OGRFeature feature(layer->GetLayerDefn());
        feature.SetGeometryDirectly(geometry);
        if (layer->CreateFeature(&feature) != OGRERR_NONE) throw std::bad_alloc();
        rest = trimmed(rest.substr(std::min<std::size_t>(rest.size(), cursor - rest.data())));
    }
}

Crs VectorFile::crsOf(OGRLayer& layer) const {
    return format_ == "wkt" ? wkt_crs_ : transect::crsOf(layer.GetSpatialRef());
}

void VectorFile::forEachFeature(OGRLayer& layer,
                                const std::function<void(const OGRFeature&)>& visit) const {
    // It is -1 where only reading them all would tell.
    const auto count = static_cast<double>(layer.GetFeatureCount(FALSE));
    double done = 0;
    for (const auto& feature : layer) {
        progress_.report("Reading", count > done ? done / count : 0);
        visit(*feature);
        ++done;
    }
}

void forEachPart(const OGRGeometry* geometry,
                 const std::function<void(const OGRGeometry&)>& visit) {
    if (!geometry || geometry->IsEmpty()) return;
    if (geometry->hasCurveGeometry()) {
        forEachPart(std::unique_ptr<OGRGeometry>(geometry->getLinearGeometry()).get(), visit);
    } else if (OGR_GT_IsSubClassOf(geometry->getGeometryType(), wkbGeometryCollection)) {
        for (const OGRGeometry* part : *geometry->toGeometryCollection()) forEachPart(part, visit);
    } else {
        visit(*geometry);
    }
}

std::vector<const OGRLineString*> linesOf(const OGRGeometry& part) {
    const OGRwkbGeometryType type = wkbFlatten(part.getGeometryType());
    if (type == wkbLineString) return {part.toLineString()};
    if (type != wkbPolygon) return {};
    std::vector<const OGRLineString*> rings;
    for (const OGRLinearRing* ring : *part.toPolygon()) {
        if (!ring->IsEmpty()) rings.push_back(ring);
    }
    return rings;
}

Path pathOf(const OGRLineString& line) {
    Path path;
    for (int i = 0; i < line.getNumPoints(); ++i) path.push_back({line.getX(i), line.getY(i)});
    if (!std::ranges::all_of(path, isFinite)) fail("a line has a vertex that is not a number");
    return path;
}

Crs resolveCrs(const Crs& own, const Box& bounds, const std::string& given) {
    // GeoJSON is always said to be in degrees, even when its author wrote metres.
    const Box globe{{-360, -90}, {360, 90}};
    const bool impossible =
        own.geographic && !(globe.contains(bounds.min) && globe.contains(bounds.max));
    if (impossible && hasExchangedAngles(bounds.centre()) && given.empty())
        refuseExchangedAngles(bounds.centre());
    if (impossible && given.empty()) {
        failWith({"crs", {}, "name their coordinate system, or none for plain metres"},
                 "the positions reach {:.7g}, {:.7g}, which is not the longitude and latitude that "
                 "the file declares",
                 bounds.max.x, bounds.max.y);
    }
    return own.empty() || impossible || lowercase(given) == "none" ? Crs::parse(given) : own;
}

}  // namespace transect
