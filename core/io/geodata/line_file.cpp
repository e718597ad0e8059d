#include "core/io/geodata/line_file.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/vector_file.h"

namespace transect {
namespace {

void appendLines(const OGRGeometry& geometry, std::vector<Path>& lines) {
    if (geometry.IsEmpty()) return;
    if (geometry.hasCurveGeometry())
        return appendLines(*std::unique_ptr<OGRGeometry>(geometry.getLinearGeometry()), lines);
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (type == wkbLineString) {
        Path line;
        for (const OGRPoint& vertex : *geometry.toLineString())
            line.push_back({vertex.getX(), vertex.getY()});
        if (!std::ranges::all_of(line, isFinite)) fail("a line has a vertex that is not a number");
        if (line.size() > 1) lines.push_back(std::move(line));
    } else if (type == wkbPolygon) {
        for (const OGRLinearRing* ring : *geometry.toPolygon()) appendLines(*ring, lines);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
        for (const OGRGeometry* part : *geometry.toGeometryCollection()) appendLines(*part, lines);
    }
}

void convert(std::vector<Path>& lines, const Crs& own, const Crs& into, const std::string& given) {
    Box bounds;
    for (const Path& line : lines) {
        for (const Point p : line) bounds.add(p);
    }
    if (bounds.empty()) return;
    if (!(std::max(norm(bounds.min), norm(bounds.max)) < 1e9))
        fail("a line reaches no place on Earth");
    const Crs from = resolveCrs(own, bounds, given);
    if (from.geographic && into.empty())
        fail("the lines are in longitude and latitude, but the rest is in plain metres");
    for (Path& line : lines) reproject(line, from, into);
}

}  // namespace

std::vector<Path> readLines(const InputFile& file, const Crs& into, const std::string& crs) {
    return within(file.name(), [&] {
        std::vector<Path> lines;
        if (file.extension() == ".wkt") {
            const Crs own = forEachWkt(
                file, [&](const OGRGeometry& geometry) { appendLines(geometry, lines); });
            convert(lines, own, into, crs);
        } else {
            const VectorFile vectors(file);
            for (OGRLayer* layer : vectors.dataset().GetLayers()) {
                std::vector<Path> of_layer;
                for (const auto& feature : *layer) {
                    if (const OGRGeometry* geometry = feature->GetGeometryRef())
                        appendLines(*geometry, of_layer);
                }
                convert(of_layer, crsOf(layer->GetSpatialRef()), into, crs);
                lines.insert(lines.end(), of_layer.begin(), of_layer.end());
            }
        }
        std::size_t vertices = 0;
        for (const Path& line : lines) vertices += line.size();
        if (vertices == 0) fail("the file holds no line and no polygon");
        if (vertices > limits::kVertices)
            fail("the lines have {} vertices, past the limit of {}; simplify them",
                 formatNumber(real(vertices)), formatNumber(real(limits::kVertices)));
        return lines;
    });
}

}  // namespace transect
