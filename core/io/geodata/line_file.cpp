#include "core/io/geodata/line_file.h"

#include "core/base/error.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/geodata/vector_limits.h"

namespace transect {
namespace {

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

std::vector<Path> readLines(const InputFile& file, const Crs& into, const std::string& crs,
                            const Progress& progress) {
    return within(file.name(), [&] {
        const VectorFile vectors(file, progress);
        std::vector<Path> lines;
        std::size_t vertices = 0;
        for (OGRLayer* layer : vectors.dataset().GetLayers()) {
            std::vector<Path> of_layer;
            const auto take = [&](const OGRGeometry& part) {
                for (const OGRLineString* line : linesOf(part)) {
                    checkVertexCount(vertices += line->getNumPoints());
                    if (line->getNumPoints() > 1) of_layer.push_back(pathOf(*line));
                }
            };
            vectors.forEachFeature(*layer, [&](const OGRFeature& feature) {
                forEachPart(feature.GetGeometryRef(), take);
            });
            convert(of_layer, vectors.crsOf(*layer), into, crs);
            lines.insert(lines.end(), of_layer.begin(), of_layer.end());
        }
        if (lines.empty()) fail("the file holds no line and no polygon");
        return lines;
    });
}

}  // namespace transect
