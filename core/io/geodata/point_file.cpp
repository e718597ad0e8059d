#include "core/io/geodata/point_file.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/line_reader.h"
#include "core/io/table/columns.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_cell.h"
#include "core/io/table/validity.h"

namespace transect {
namespace {

/// The points with their attributes as text, the last attribute being the height.
struct PointTable {
    std::string format;
    Crs crs;
    std::vector<Point> positions;
    std::vector<std::string> names;
    std::vector<Row> rows;
    std::size_t others = 0;

    void add(const OGRGeometry* geometry, Row attributes) {
        const OGRwkbGeometryType type =
            geometry && !geometry->IsEmpty() ? wkbFlatten(geometry->getGeometryType()) : wkbNone;
        if (type == wkbPoint) {
            const OGRPoint& point = *geometry->toPoint();
            if (positions.size() >= limits::kSamples)
                fail("the file has more than {} points", formatNumber(real(limits::kSamples)));
            positions.push_back({point.getX(), point.getY()});
            attributes.push_back(point.Is3D() ? fmt::format("{}", point.getZ()) : "");
            rows.push_back(std::move(attributes));
        } else if (type == wkbMultiPoint || type == wkbGeometryCollection) {
            for (const OGRGeometry* part : *geometry->toGeometryCollection()) add(part, attributes);
        } else {
            ++others;
        }
    }
};

PointTable readLayer(const InputFile& file, Findings& findings) {
    const VectorFile vectors(file);
    PointTable best;
    std::string best_name;
    int layers = 0;
    for (OGRLayer* layer : vectors.dataset().GetLayers()) {
        PointTable table{vectors.format(), crsOf(layer->GetSpatialRef())};
        std::vector<int> fields;
        for (int i = 0; i < layer->GetLayerDefn()->GetFieldCount(); ++i) {
            const std::string name = layer->GetLayerDefn()->GetFieldDefn(i)->GetNameRef();
            if (name == "tessellate" || name == "extrude" || name == "visibility" ||
                name == "drawOrder")
                continue;  // KML's own.
            fields.push_back(i);
            table.names.push_back(asUtf8(name));
        }
        for (const auto& feature : *layer) {
            Row row;
            for (const int i : fields) {
                const bool is_real = feature->IsFieldSetAndNotNull(i) &&
                                     feature->GetFieldDefnRef(i)->GetType() == OFTReal;
                row.push_back(is_real ? fmt::format("{}", feature->GetFieldAsDouble(i))
                                      : feature->GetFieldAsString(i));
            }
            table.add(feature->GetGeometryRef(), std::move(row));
        }
        layers += table.rows.empty() ? 0 : 1;
        if (table.rows.size() <= best.rows.size()) continue;
        best = std::move(table);
        best_name = layer->GetName();
    }
    if (layers == 0 && vectors.hasPolygons()) fail("this is an outline, which holds no samples");
    if (layers > 1)
        findings.push_back({"layer_chosen",
                            fmt::format("{} layers have points; the largest, {}, is used.", layers,
                                        inQuotes(best_name)),
                            Gravity::Note});
    return best;
}

PointTable readWktPoints(const InputFile& file) {
    PointTable table{"wkt"};
    table.crs = forEachWkt(file, [&](const OGRGeometry& geometry) { table.add(&geometry, {}); });
    if (table.rows.empty() && table.others > 0)
        fail("this holds lines or polygons, but no samples");
    return table;
}

}  // namespace

Survey readPointFile(const InputFile& file, const ReadingOptions& options) {
    Survey survey;
    PointTable table =
        file.extension() == ".wkt" ? readWktPoints(file) : readLayer(file, survey.findings);
    if (table.rows.empty())
        fail("the file holds no points or polygons whose coordinates are all numbers");
    survey.format = table.format;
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
        options.positions_only ? 0 : finder.valueColumn(options.value, time, survey.findings);
    if (!options.positions_only) {
        survey.quantity = finder.heading(value).quantity;
        survey.columns["value"] = table.names[value];
    }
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
    const PointTable table = readLayer(file, said_already);
    const std::size_t column = ColumnFinder(table.names, {}).named(attribute);
    TextColumn texts{table.names[column]};
    for (const Row& row : table.rows) texts.cells.push_back(row[column]);
    return texts;
}

}  // namespace transect
