#include "core/io/geodata/outline_file.h"

#include "core/base/text.h"
#include "core/geo/circle.h"
#include "core/geo/region_ops.h"
#include "core/io/geodata/outline_rings.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/geodata/vector_contents.h"
#include "core/io/geodata/vector_limits.h"
#include "core/io/json_reader.h"

namespace transect {
namespace {

void reproject(Polygon& polygon, const Crs& from, const Crs& to) {
    transect::reproject(polygon.outer, from, to);
    for (Ring& hole : polygon.holes) transect::reproject(hole, from, to);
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
    if (outline.fences.size() > 1)
        outline.findings.push_back(
            {"fences_intersected",
             fmt::format("The plan has {} inclusion fences. An autopilot keeps inside all of them, "
                         "so only what they share is used.",
                         outline.fences.size()),
             Gravity::Note});
    if (outline.polygons.empty() && !outline.fences.empty()) {
        outline.polygons.push_back(outline.fences.front());
        outline.fences.erase(outline.fences.begin());
    }
    return outline;
}

/// What a file has drawn, before it is known what is water.
struct Drawing {
    Outline outline;
    std::vector<Path> open_paths;
    /// Whether its polygons are contours, or the bands between them, and so no islands.
    bool is_chart = false;

    void add(const OGRGeometry& part, const Crs& crs) {
        const std::vector<const OGRLineString*> lines = linesOf(part);
        if (lines.empty()) return;
        if (vertices == 0) outline.crs = crs;
        for (const OGRLineString* line : lines)
            checkVertexCount(vertices += line->getNumPoints() - 1);
        const std::size_t known = outline.polygons.size();
        appendPolygons(part, outline.polygons);
        if (outline.polygons.size() > known) {
            reproject(outline.polygons.back(), crs, outline.crs);
        } else {
            transect::reproject(open_paths.emplace_back(pathOf(*lines.front())), crs, outline.crs);
        }
    }

    std::size_t vertices = 0;
};

Drawing readDrawing(const InputFile& file, const Progress& progress) {
    const VectorFile vectors(file, progress);
    const VectorContents contents = contentsOf(vectors);
    // Beside a polygon of the shore, contours are no part of the outline.
    const bool skips_lines = contents.hasContours() && contents.polygons > 0;
    Drawing drawing{{vectors.format()}};
    drawing.is_chart = contents.has_bands || (contents.hasContours() && !skips_lines);
    for (OGRLayer* layer : vectors.dataset().GetLayers()) {
        const Crs crs = vectors.crsOf(*layer);
        vectors.forEachFeature(*layer, [&](const OGRFeature& feature) {
            forEachPart(feature.GetGeometryRef(), [&](const OGRGeometry& part) {
                if (!skips_lines || wkbFlatten(part.getGeometryType()) != wkbLineString)
                    drawing.add(part, crs);
            });
        });
    }
    return drawing;
}

void settleCrs(Drawing& drawing, const std::string& crs) {
    Outline& outline = drawing.outline;
    std::vector<Point> vertices = outline.vertices();
    checkVertexCount(vertices.size());
    for (const Path& path : drawing.open_paths)
        vertices.insert(vertices.end(), path.begin(), path.end());
    if (vertices.empty()) fail("the file holds no polygon, so the area is empty");
    const Box bounds = Box::of(vertices);
    if (!(std::max(norm(bounds.min), norm(bounds.max)) < 1e9))
        fail("the outline reaches {}, {}, which is no place on Earth", bounds.max.x, bounds.max.y);
    outline.crs = resolveCrs(outline.crs, bounds, crs);
    if (outline.crs.empty() && crs.empty()) askIfDegrees(bounds, outline.findings);
    checkProjectedAxes(bounds, outline.crs, true, outline.findings);
}

void tellOfBridges(std::vector<Segment> bridges, const Frame& frame, Findings& findings) {
    if (bridges.empty()) return;
    std::ranges::sort(bridges, std::greater(), &Segment::length);
    const std::string widest = formatDistance(bridges.front().length());
    Finding finding{"outline_closed",
                    bridges.size() == 1
                        ? fmt::format("The outline has a gap of {}, which is closed with a "
                                      "straight line.",
                                      widest)
                        : fmt::format("The outline has {} gaps of up to {}, which are closed with "
                                      "straight lines.",
                                      bridges.size(), widest)};
    for (const Segment& bridge : bridges)
        finding.places.push_back(frame.toSource(lerp(bridge.from, bridge.to, 0.5)));
    findings.push_back(std::move(finding));
}

void closeOpenPaths(Drawing& drawing) {
    if (drawing.open_paths.empty()) return;
    Outline& outline = drawing.outline;
    const Frame frame = Frame::around(outline.crs, drawing.open_paths.front());
    for (Path& path : drawing.open_paths) path = frame.toLocal(std::move(path));
    const ClosedPaths closed = closePaths(std::move(drawing.open_paths));
    for (const Ring& ring : closed.rings) outline.polygons.push_back({frame.toSource(ring), {}});
    tellOfBridges(closed.bridges, frame, outline.findings);
    if (closed.open.empty()) return;
    const auto lengthOf = [](const Path& path) { return pathLength(path); };
    const Path& longest = *std::ranges::max_element(closed.open, {}, lengthOf);
    const std::string gap = formatDistance(distance(longest.front(), longest.back()));
    if (outline.polygons.empty())
        fail(
            "the file holds no polygon, and its longest line is open, with its ends {} apart; an "
            "outline must go once round the area",
            gap);
    outline.findings.push_back(
        {"open_lines_left_out",
         fmt::format("Lines that do not go once round anything are no part of the outline: {} of "
                     "them. The ends of the longest are {} apart.",
                     closed.open.size(), gap),
         Gravity::Warning,
         {},
         frame.toSource(Path{longest.front(), longest.back()})});
}

Drawing readClosedShapes(const InputFile& file, const std::string& crs, const Progress& progress) {
    Drawing drawing =
        file.extension() == ".plan" ? Drawing{readPlan(file)} : readDrawing(file, progress);
    settleCrs(drawing, crs);
    closeOpenPaths(drawing);
    return drawing;
}

void takeOutIslands(Drawing& drawing) {
    Outline& outline = drawing.outline;
    Islands islands = findIslands(outline.polygons);
    const std::size_t count = islands.places.size();
    if (count == 0) return;
    if (drawing.is_chart)
        return outline.findings.push_back(
            {"contours_merged",
             "The outline's shapes differ in depth or height, as contours do, so none is taken for "
             "an island. The area is all that they enclose."});
    outline.polygons = std::move(islands.water);
    outline.findings.push_back(
        {"islands_found",
         count == 1 ? "A shape lies inside another in the outline, and is taken for an island."
                    : fmt::format("{} shapes lie inside others in the outline, and are taken for "
                                  "islands.",
                                  formatNumber(real(count), 9)),
         Gravity::Warning,
         {},
         std::move(islands.places)});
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

Outline readOutline(const InputFile& file, const std::string& crs, const Progress& progress) {
    return within(file.name(), [&] {
        Drawing drawing = readClosedShapes(file, crs, progress);
        // A plan's survey polygons are all to be driven.
        if (file.extension() != ".plan") takeOutIslands(drawing);
        return std::move(drawing.outline);
    });
}

Outline readKeepOuts(const InputFile& file, const std::string& crs) {
    Outline outline = within(file.name(), [&] { return readClosedShapes(file, crs, {}).outline; });
    if (file.extension() == ".plan") return {outline.format, outline.crs, outline.keep_outs};
    return outline;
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
    Findings own = outline.findings;
    for (Finding& finding : own) transect::reproject(finding.places, outline.crs, frame.crs());
    addFindings(findings, own);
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
    for (const Polygon& fence : outline.fences) region = intersection(region, place({fence}));
    if (!outline.fences.empty() && region.empty())
        fail(
            "no part of the plan's area is inside all of its inclusion fences, as a vehicle must "
            "be");
    return difference(region, place(outline.keep_outs));
}

}  // namespace transect
