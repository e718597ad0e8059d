#include "core/io/geodata/point_file.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/vector_contents.h"
#include "core/io/geodata/vector_limits.h"
#include "core/io/line_reader.h"
#include "core/io/table/columns.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_cell.h"
#include "core/io/table/validity.h"

namespace transect {
namespace {

/// A layer's points with their attributes as text, the last attribute being the height.
struct PointTable {
    std::string layer;
    Crs crs;
    std::vector<std::string> names;
    std::vector<Point> positions;
    std::vector<Row> rows;
    /// How many of them are the vertices of lines.
    std::size_t vertices = 0;
    std::size_t others = 0;

    std::size_t points() const { return rows.size() - vertices; }

    void add(const OGRPoint& point, Row attributes) {
        if (positions.size() >= limits::kSamples)
            fail("the file has more than {} points", formatNumber(real(limits::kSamples)));
        positions.push_back({point.getX(), point.getY()});
        attributes.push_back(point.Is3D() ? fmt::format("{}", point.getZ()) : "");
        rows.push_back(std::move(attributes));
    }

    void add(const OGRLineString& line, const Row& attributes) {
        // A closed line ends on its first vertex again.
        const int count = std::max(1, line.getNumPoints() - (line.get_IsClosed() ? 1 : 0));
        checkVertexCount(vertices += count);
        OGRPoint vertex;
        for (int i = 0; i < count; ++i) {
            line.getPoint(i, &vertex);
            add(vertex, attributes);
        }
    }

    /// Whether both are lines of one chart, which KML often puts in a folder for each depth.
    bool goesOnIn(const PointTable& other) const {
        return points() == 0 && other.points() == 0 && names == other.names && crs == other.crs;
    }

    void append(const PointTable& more) {
        checkVertexCount(vertices += more.vertices);
        positions.insert(positions.end(), more.positions.begin(), more.positions.end());
        rows.insert(rows.end(), more.rows.begin(), more.rows.end());
        others += more.others;
    }
};

/// Besides the points, the kind of geometry whose vertices are samples.
PointTable readLayer(const VectorFile& vectors, OGRLayer& layer, OGRwkbGeometryType also) {
    PointTable table{layer.GetName(), vectors.crsOf(layer)};
    std::vector<int> fields;
    for (int i = 0; i < layer.GetLayerDefn()->GetFieldCount(); ++i) {
        const std::string name = layer.GetLayerDefn()->GetFieldDefn(i)->GetNameRef();
        if (name == "tessellate" || name == "extrude" || name == "visibility" ||
            name == "drawOrder")
            continue;  // KML's own.
        fields.push_back(i);
        table.names.push_back(asUtf8(name));
    }
    vectors.forEachFeature(layer, [&](const OGRFeature& feature) {
        Row row;
        for (const int i : fields) {
            const bool is_real =
                feature.IsFieldSetAndNotNull(i) && feature.GetFieldDefnRef(i)->GetType() == OFTReal;
            row.push_back(is_real ? fmt::format("{}", feature.GetFieldAsDouble(i))
                                  : feature.GetFieldAsString(i));
        }
        const OGRGeometry* geometry = feature.GetGeometryRef();
        if (!geometry || geometry->IsEmpty()) ++table.others;
        forEachPart(geometry, [&](const OGRGeometry& part) {
            const OGRwkbGeometryType type = wkbFlatten(part.getGeometryType());
            if (type == wkbPoint) return table.add(*part.toPoint(), row);
            if (type != also) {
                ++table.others;
                return;
            }
            for (const OGRLineString* line : linesOf(part)) table.add(*line, row);
        });
    });
    return table;
}

std::vector<PointTable> readLayers(const VectorFile& vectors, OGRwkbGeometryType also) {
    std::vector<PointTable> tables;
    for (OGRLayer* layer : vectors.dataset().GetLayers()) {
        PointTable table = readLayer(vectors, *layer, also);
        if (!tables.empty() && tables.back().goesOnIn(table)) {
            tables.back().append(table);
        } else {
            tables.push_back(std::move(table));
        }
    }
    return tables;
}

/// The kind of geometry whose vertices are samples too, or wkbNone.
OGRwkbGeometryType sampledShapes(const VectorContents& contents, const ReadingOptions& options) {
    if (contents.hasSurveyPoints()) return contents.level_field.empty() ? wkbNone : wkbLineString;
    if (contents.hasContours() || !contents.isOutline()) return wkbLineString;
    if (contents.points > 0) return wkbNone;
    if (options.value.empty()) fail("this is an outline, which holds no samples");
    return contents.lines > 0 ? wkbLineString : wkbPolygon;
}

/// Soundings come before contours, which were drawn from such.
PointTable chooseLayer(std::vector<PointTable> tables, Findings& findings) {
    std::erase_if(tables, [](const PointTable& table) { return table.rows.empty(); });
    if (tables.empty())
        fail("the file holds no points, lines or polygons whose coordinates are all numbers");
    const auto best = std::ranges::max_element(tables, {}, [](const PointTable& table) {
        return std::pair(table.points() > VectorContents::kMostPins, table.rows.size());
    });
    if (tables.size() > 1)
        findings.push_back(
            {"layer_chosen", fmt::format("{} layers have samples, and only {} is used.",
                                         tables.size(), inQuotes(best->layer))});
    return std::move(*best);
}

/// `contents` is filled only if the file has more than points.
PointTable readSamples(const VectorFile& vectors, const ReadingOptions& options,
                       VectorContents& contents, Findings& findings) {
    std::vector<PointTable> tables = readLayers(vectors, wkbNone);
    if (std::ranges::any_of(tables, [](const PointTable& table) { return table.others > 0; })) {
        contents = contentsOf(vectors);
        const OGRwkbGeometryType also = sampledShapes(contents, options);
        if (also != wkbNone) tables = readLayers(vectors, also);
    }
    return chooseLayer(std::move(tables), findings);
}

/// Lines have counts and lengths among their attributes too, so the column is not left to chance.
std::string valueNameOf(const PointTable& table, const VectorContents& contents,
                        const ReadingOptions& options) {
    if (!options.value.empty() || table.points() > VectorContents::kMostPins || table.vertices == 0)
        return options.value;
    const auto level = std::ranges::find(table.names, asUtf8(contents.level_field));
    const bool is_in_field = !contents.level_field.empty() && level != table.names.end();
    return std::to_string(is_in_field ? level - table.names.begin() + 1 : std::ssize(table.names));
}

}  // namespace

Survey readPointFile(const InputFile& file, const ReadingOptions& options) {
    const VectorFile vectors(file, options.progress);
    Survey survey{vectors.format()};
    VectorContents contents;
    PointTable table = readSamples(vectors, options, contents, survey.findings);
    survey.crs = resolveCrs(table.crs, Box::of(table.positions), options.crs);
    if (table.others > 0) survey.skipped["not a point"] = table.others;

    // Many writers give every point a height of 0, which is no measurement.
    table.names.emplace_back("height");
    if (std::ranges::all_of(table.rows, [](const Row& row) { return row.back() == "0"; })) {
        for (Row& row : table.rows) row.back().clear();
    }
    const ColumnFinder finder(
        table.names, std::span(table.rows).first(std::min<std::size_t>(table.rows.size(), 1000)));
    const std::vector<std::size_t> time = finder.timeColumns(options.time, {}, survey.findings);
    survey.channels = finder.namesOf(finder.valueCandidates(time));
    const std::size_t value =
        options.positions_only
            ? 0
            : finder.valueColumn(valueNameOf(table, contents, options), time, survey.findings);
    if (!options.positions_only) {
        survey.quantity = finder.heading(value).quantity;
        survey.columns["value"] = table.names[value];
    }
    if (table.vertices > 0 && !options.positions_only)
        survey.findings.push_back({"lines_sampled",
                                   fmt::format("The vertices of the file's lines are taken as "
                                               "samples of {}.",
                                               table.names[value]),
                                   Gravity::Note});
    TimeColumn times;
    for (const Row& row : table.rows) times.add(timeText(row, time));
    const std::vector<double> seconds = times.utcTimes(options, "", survey);
    ValidityColumns validity;
    if (!options.positions_only && !options.keeps_flagged) validity = {finder, value};
    for (const Row& row : table.rows) validity.addRow(row);
    validity.resolve([&](std::size_t i) { return parseValue(table.rows[i][value]).value; },
                     survey.findings);

    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        const Row& row = table.rows[i];
        if (!options.positions_only) takeUnitOf(row[value], i + 1, survey.quantity);
        const NumberCell cell = options.positions_only ? NumberCell{0} : parseValue(row[value]);
        if (!isFinite(table.positions[i]) ||
            (survey.crs.geographic && table.positions[i] == Point{})) {
            survey.skip("no fix (0,0)");
            continue;
        }
        ++survey.positions;
        survey.bounds.add(table.positions[i]);
        if (std::isnan(cell.value)) {
            survey.skip(
                cell.kind == NumberCell::Kind::Missing ? "no value" : "value is not a number",
                i + 1, joined(row));
        } else if (const char* fault = validity.faultOf(i)) {
            survey.skip(fault, i + 1, joined(row));
        } else {
            survey.samples.push_back({table.positions[i], cell.value, seconds[i], i});
            survey.samples.back().limit = cell.limit;
        }
    }
    return survey;
}

TextColumn readPointTexts(const InputFile& file, const std::string& attribute) {
    if (file.extension() == ".wkt") fail("well-known text has no attributes");
    Findings said_already;
    VectorContents contents;
    // With a value named, even an outline's vertices are rows, as they were for the samples.
    const PointTable table =
        readSamples(VectorFile(file, {}), {.value = attribute}, contents, said_already);
    const std::size_t column = ColumnFinder(table.names, {}).named(attribute);
    TextColumn texts{table.names[column]};
    for (const Row& row : table.rows) texts.cells.push_back(row[column]);
    return texts;
}

}  // namespace transect
