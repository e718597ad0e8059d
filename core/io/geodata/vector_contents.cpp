#include "core/io/geodata/vector_contents.h"

#include <set>

#include "core/base/text.h"
#include "core/io/geodata/outline_rings.h"
#include "core/io/table/heading.h"
#include "core/io/table/number_cell.h"

namespace transect {
namespace {

/// A count or a length differs from line to line too, so only these names are taken for a level.
bool mayHoldLevel(const std::string& field) {
    static const std::set<std::string> kWords{
        "alt",     "altitude", "contour", "drval1", "elev",   "elevation", "height", "hoehe",
        "isobath", "level",    "low",     "name",   "valdco", "value",     "z"};
    const Heading heading(field);
    return heading.quantity.isDepth() || kWords.contains(heading.key());
}

/// The attributes in which the features that it is shown have different levels.
class Levels {
public:
    void take(const OGRFeature& feature, const std::vector<std::string>& fields) {
        for (const std::string& field : fields) {
            const double level = levelOf(feature, field);
            if (std::isnan(level)) continue;
            const double first = first_.try_emplace(field, level).first->second;
            if (level != first && varying_.empty()) varying_ = field;
        }
    }
    /// The first that did; empty if none has.
    const std::string& varying() const { return varying_; }

private:
    std::map<std::string, double> first_;
    std::string varying_;
};

std::vector<std::string> levelFieldsOf(OGRLayer& layer) {
    std::vector<std::string> fields;
    const OGRFeatureDefn& definition = *layer.GetLayerDefn();
    for (int i = 0; i < definition.GetFieldCount(); ++i) {
        const std::string name = definition.GetFieldDefn(i)->GetNameRef();
        if (mayHoldLevel(name)) fields.push_back(name);
    }
    // A name only labels the level that another attribute may hold.
    std::stable_partition(fields.begin(), fields.end(),
                          [](const std::string& name) { return lowercase(name) != "name"; });
    return fields;
}

void takeLine(const OGRLineString& line, std::optional<double>& first_height,
              VectorContents& contents) {
    ++contents.lines;
    const int last = line.getNumPoints() - 1;
    OGREnvelope box;
    line.getEnvelope(&box);
    const double gap = std::hypot(line.getX(last) - line.getX(0), line.getY(last) - line.getY(0));
    contents.closed_lines += gap == 0 ? 1 : 0;
    contents.loops += mayBeClosed(gap, {{box.MinX, box.MinY}, {box.MaxX, box.MaxY}}) ? 1 : 0;
    if (!line.Is3D()) return;
    if (!first_height) first_height = line.getZ(0);
    for (int i = 0; i <= last; ++i) {
        contents.has_heights = contents.has_heights || line.getZ(i) != *first_height;
        contents.has_slopes = contents.has_slopes || line.getZ(i) != line.getZ(0);
    }
}

}  // namespace

bool VectorContents::isOutline() const {
    if (polygons > 0) return true;
    if (lines == 0 || hasContours()) return false;
    // A shore that was walked has heights too, but sections do not come back to their starts.
    if (has_heights && 2 * loops < lines) return false;
    return closed_lines > 0 || !hasSurveyPoints();
}

VectorContents contentsOf(const VectorFile& vectors) {
    VectorContents contents;
    Levels of_lines;
    Levels of_polygons;
    std::optional<double> first_height;
    for (OGRLayer* layer : vectors.dataset().GetLayers()) {
        const std::vector<std::string> fields = levelFieldsOf(*layer);
        vectors.forEachFeature(*layer, [&](const OGRFeature& feature) {
            forEachPart(feature.GetGeometryRef(), [&](const OGRGeometry& part) {
                const OGRwkbGeometryType type = wkbFlatten(part.getGeometryType());
                if (type == wkbPoint) {
                    ++contents.points;
                } else if (type == wkbLineString) {
                    takeLine(*part.toLineString(), first_height, contents);
                    of_lines.take(feature, fields);
                } else if (type == wkbPolygon) {
                    ++contents.polygons;
                    of_polygons.take(feature, fields);
                }
            });
        });
    }
    contents.level_field = of_lines.varying();
    contents.has_bands = !of_polygons.varying().empty();
    return contents;
}

double levelOf(const OGRFeature& feature, const std::string& field) {
    const int index = feature.GetFieldIndex(field.c_str());
    if (index < 0) return kNoValue;
    const std::string text = feature.GetFieldAsString(index);
    // "2 m" names a contour, but "2" may as well name an island.
    if (lowercase(field) == "name" && parseNumber(text)) return kNoValue;
    return parseValue(text).value;
}

}  // namespace transect
