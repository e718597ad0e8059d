#include "core/io/geodata/outline_file.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/geo/circle.h"
#include "core/geo/region_ops.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/json_reader.h"

namespace transect {
namespace {

void reproject(Polygon& polygon, const Crs& from, const Crs& to) {
    transect::reproject(polygon.outer, from, to);
    for (Ring& hole : polygon.holes) transect::reproject(hole, from, to);
}

Outline readWkt(const InputFile& file) {
    Outline outline{"wkt"};
    outline.crs = forEachWkt(
        file, [&](const OGRGeometry& geometry) { appendPolygons(geometry, outline.polygons); });
    return outline;
}

/// Plans put the latitude first.
Point planPoint(const JsonField& json) {
    const std::vector<JsonField> parts = json.items();
    if (parts.size() < 2) json.reject("[latitude, longitude]");
    return {parts[1].number(-180, 180), parts[0].number(-90, 90)};
}

Polygon planPolygon(const JsonField& json) {
    Polygon polygon;
    for (const JsonField& vertex : json.items()) polygon.outer.push_back(planPoint(vertex));
    return polygon;
}

/// The polygon lies inside an inclusion fence's circle, and around an exclusion's.
Polygon planCircle(const JsonField& json, bool inclusion) {
    constexpr int kSides = 48;
    const Disk circle{{0, 0}, json.at("radius").number(0, 1e7)};
    const Polygon polygon =
        inclusion ? polygonInside(circle, kSides) : polygonAround(circle, kSides);
    return Frame(Crs::wgs84(), planPoint(json.at("center"))).toSource(polygon);
}

Outline readPlan(const InputFile& file) {
    const Json document = readJson(file);
    const JsonField root(document, "");
    const auto listAt = [](const std::optional<JsonField>& object, const std::string& key) {
        return object && object->find(key) ? object->at(key).items() : std::vector<JsonField>();
    };
    Outline outline{"qgc-plan", Crs::wgs84()};
    const auto mission = root.find("mission");
    for (const JsonField& item : listAt(mission, "items")) {
        if (const auto polygon = item.find("polygon"))
            outline.polygons.push_back(planPolygon(*polygon));
    }
    if (const auto home = mission ? mission->find("plannedHomePosition") : std::nullopt)
        outline.home = planPoint(*home);
    for (const JsonField& fence : listAt(root.find("geoFence"), "polygons")) {
        (fence.at("inclusion").flag() ? outline.fences : outline.keep_outs)
            .push_back(planPolygon(fence.at("polygon")));
    }
    for (const JsonField& fence : listAt(root.find("geoFence"), "circles")) {
        const bool inclusion = fence.at("inclusion").flag();
        (inclusion ? outline.fences : outline.keep_outs)
            .push_back(planCircle(fence.at("circle"), inclusion));
    }
    if (outline.polygons.empty()) std::swap(outline.polygons, outline.fences);
    return outline;
}

Outline readLayers(const InputFile& file) {
    const VectorFile vectors(file);
    Outline outline{vectors.format()};
    for (OGRLayer* layer : vectors.dataset().GetLayers()) {
        std::vector<Polygon> polygons;
        for (const auto& feature : *layer) {
            if (const OGRGeometry* geometry = feature->GetGeometryRef())
                appendPolygons(*geometry, polygons);
        }
        if (polygons.empty()) continue;
        const Crs crs = crsOf(layer->GetSpatialRef());
        if (outline.polygons.empty()) outline.crs = crs;
        for (Polygon& polygon : polygons) {
            reproject(polygon, crs, outline.crs);
            outline.polygons.push_back(std::move(polygon));
        }
    }
    return outline;
}

}  // namespace

std::vector<Point> Outline::vertices() const {
    std::vector<Point> points;
    for (const Polygon& polygon : polygons.empty() ? keep_outs : polygons) {
        for (const Ring* ring : polygon.rings())
            points.insert(points.end(), ring->begin(), ring->end());
    }
    return points;
}

Outline readOutline(const InputFile& file, const std::string& crs) {
    return within(file.name(), [&] {
        const std::string extension = file.extension();
        Outline outline = extension == ".wkt"    ? readWkt(file)
                          : extension == ".plan" ? readPlan(file)
                                                 : readLayers(file);
        const std::vector<Point> vertices = outline.vertices();
        if (vertices.empty()) fail("the file holds no polygon, so the area is empty");
        if (vertices.size() > limits::kVertices) {
            fail("the outline has {} vertices, past the limit of {}; simplify it",
                 formatNumber(real(vertices.size())), formatNumber(real(limits::kVertices)));
        }
        const Box bounds = Box::of(vertices);
        if (!(std::max(norm(bounds.min), norm(bounds.max)) < 1e9))
            fail("the outline reaches {}, {}, which is no place on Earth", bounds.max.x,
                 bounds.max.y);
        outline.crs = resolveCrs(outline.crs, bounds, crs);
        if (outline.crs.empty() && crs.empty()) askIfDegrees(bounds, outline.findings);
        checkProjectedAxes(bounds, outline.crs, true, outline.findings);
        return outline;
    });
}

Region placePolygons(std::vector<Polygon> polygons, const Frame& frame, std::string_view what,
                     Findings& findings) {
    for (Polygon& polygon : polygons) polygon = frame.toLocal(std::move(polygon));
    Mended mended = mend(polygons);
    if (!mended.fault.empty())
        findings.push_back(
            {"outline_mended", fmt::format("{} was not a valid polygon ({}), and has been mended.",
                                           what, lowercase(mended.fault))});
    return mended.region;
}

Region placeOutline(const Outline& outline, const Frame& frame, Findings& findings) {
    addFindings(findings, outline.findings);
    if (frame.crs().empty() && !outline.crs.empty()) {
        if (outline.crs.geographic)
            failWith({"crs", {}, "name its coordinate system"},
                     "the outline is in longitude and latitude, but the rest is in plain metres");
        findings.push_back({"crs_assumed", fmt::format("Only the outline has a coordinate system "
                                                       "({}); the rest is taken to be in it too.",
                                                       outline.crs.name)});
    }
    if (frame.crs().geographic && outline.crs.empty())
        fail(
            "the outline is in plain metres, but the rest is in longitude and latitude; give the "
            "outline a coordinate system");
    if (!outline.polygons.empty() && !outline.polygons.front().outer.empty()) {
        const Point corner = outline.polygons.front().outer.front();
        const std::string caution = datumCaution(outline.crs, frame.crs(), corner);
        if (!caution.empty()) findings.push_back({"approximate_datum", caution});
    }
    const auto place = [&](std::vector<Polygon> polygons) {
        for (Polygon& polygon : polygons) reproject(polygon, outline.crs, frame.crs());
        return placePolygons(std::move(polygons), frame, "The outline", findings);
    };
    Region region = place(outline.polygons);
    if (!outline.fences.empty()) region = intersection(region, place(outline.fences));
    return difference(region, place(outline.keep_outs));
}

Region placeKeepOuts(Outline outline, const Frame& frame, Findings& findings) {
    if (outline.format == "qgc-plan") outline = {outline.format, outline.crs, outline.keep_outs};
    return placeOutline(outline, frame, findings);
}

}  // namespace transect
