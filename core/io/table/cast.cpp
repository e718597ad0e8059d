#include "core/io/table/cast.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/heading.h"
#include "core/io/table/number_cell.h"

namespace transect {
namespace {

double numberAt(const Row& row, std::size_t column) {
    return column < row.size() ? parseCell(row[column]).value : kNoValue;
}

std::vector<double> columnOf(const std::vector<Row>& rows, std::size_t column) {
    std::vector<double> numbers;
    for (const Row& row : rows) {
        if (!std::isnan(numberAt(row, column))) numbers.push_back(numberAt(row, column));
    }
    return numbers;
}

std::optional<std::size_t> columnBeginning(const Row& names, std::string_view word) {
    for (std::size_t column = 0; column < names.size(); ++column) {
        if (lowercase(names[column]).starts_with(word)) return column;
    }
    return std::nullopt;
}

/// The rows that were taken in the water. An instrument logs in the air before and after.
std::vector<Row> wetRows(const Cast& cast, std::size_t vertical) {
    // Air conducts next to nothing, even beside the fresh layer on top of an estuary.
    constexpr double kLeastConductivityShare = 0.02;
    std::vector<Row> rows = cast.rows;
    std::erase_if(rows, [&](const Row& row) { return !(numberAt(row, vertical) >= 0); });
    if (const auto conductivity = columnBeginning(cast.names, "conductivity")) {
        const double least = kLeastConductivityShare * spreadOfColumn(rows, *conductivity).mean;
        std::erase_if(rows, [&](const Row& row) { return numberAt(row, *conductivity) < least; });
    }
    return rows;
}

/// Whether a column is a property of the water, and not of the lowering.
bool isMeasured(const std::string& name) {
    const Heading heading(name);
    return heading.role == Heading::Role::Other && !verticalColumn({name}) &&
           !heading.has("scan") && !heading.has("scans");
}

const Row kStationNames{"longitude", "latitude", "time"};

Row stationCells(const Cast& cast) {
    return {fmt::format("{:.8f}", cast.position.x), fmt::format("{:.8f}", cast.position.y),
            cast.time};
}

/// Whatever the instrument logs, the last column is the depth in metres.
ConvertedTable wholeOf(const Cast& cast, const std::vector<Row>& rows,
                       const std::function<double(const Row&)>& depth_of, std::string format) {
    std::vector<std::size_t> measured;
    Row names = kStationNames;
    for (std::size_t column = 0; column < cast.names.size(); ++column) {
        if (!isMeasured(cast.names[column])) continue;
        measured.push_back(column);
        names.push_back(cast.names[column]);
    }
    names.emplace_back("Depth (m)");
    ConvertedTable table{.format = std::move(format), .has_main_value_first = true};
    table.addRow(names);
    for (const Row& row : rows) {
        Row cells = stationCells(cast);
        for (const std::size_t column : measured)
            cells.push_back(column < row.size() ? row[column] : "");
        cells.push_back(fmt::format("{}", depth_of(row)));
        table.addRow(cells);
    }
    return table;
}

}  // namespace

std::optional<std::size_t> verticalColumn(const Row& names) {
    const std::optional<std::size_t> depth = columnBeginning(names, "depth");
    return depth ? depth : columnBeginning(names, "pressure");
}

Spread spreadOfColumn(const std::vector<Row>& rows, std::size_t column) {
    return spreadOf(columnOf(rows, column));
}

ConvertedTable tableOfCast(const Cast& cast, std::string format, bool is_whole) {
    if (!isFinite(cast.position) || cast.position == Point{})
        fail("the cast has no position: its header names no latitude and longitude");
    const std::optional<std::size_t> vertical = verticalColumn(cast.names);
    if (!vertical)
        fail("the cast has no column of depths or pressures, but {}", joined(cast.names));
    std::vector<Row> rows = wetRows(cast, *vertical);
    if (rows.empty()) fail("the cast has no readings in the water");
    const Quantity depth = Heading(cast.names[*vertical]).quantity;
    const double unit_m = metresBelowSurfaceIn(depth.unit, depth.name);
    const auto depthOf = [&](const Row& row) { return unit_m * numberAt(row, *vertical); };
    if (is_whole) return wholeOf(cast, rows, depthOf, std::move(format));
    std::ranges::stable_sort(rows, {}, depthOf);
    double depth_m = depthOf(rows.front());
    if (depth_m > kDeepestSurfaceM)
        fail("the cast begins {} m down, so it has no value of the surface", formatNumber(depth_m));
    std::erase_if(rows, [&](const Row& row) { return depthOf(row) > kDeepestSurfaceM; });

    Row names = kStationNames;
    Row cells = stationCells(cast);
    for (std::size_t column = 0; column < cast.names.size(); ++column) {
        const auto top = std::ranges::find_if(
            rows, [&](const Row& row) { return !std::isnan(numberAt(row, column)); });
        if (!isMeasured(cast.names[column]) || top == rows.end()) continue;
        names.push_back(cast.names[column]);
        cells.push_back((*top)[column]);
        depth_m = std::max(depth_m, depthOf(*top));
    }
    ConvertedTable table{.format = std::move(format),
                         .findings = {noteOfSurface(depth_m)},
                         .has_main_value_first = true};
    table.addRow(names);
    table.addRow(cells);
    return table;
}

Finding noteOfSurface(double deepest_m) {
    return {
        "surface_value",
        fmt::format("A profile gives its value nearest the surface, which is at most {} m down.",
                    std::max(1, ceilToInt(deepest_m))),
        Gravity::Note, Remedy{"z", "depth", "map all its depths"}};
}

void warnOfSeveralDepths(const Spread& depths, const std::string& channel, Findings& findings) {
    // More than waves and a boat's trim account for.
    constexpr double kMostRangeM = 3;
    if (!(depths.max - depths.min > kMostRangeM)) return;
    findings.push_back({"several_depths",
                        fmt::format("The readings are from {} to {} down, and are mapped as one.",
                                    formatNumber(depths.min), formatNumber(depths.max)),
                        Gravity::Warning, Remedy{"z", channel, "map them as layers"}});
}

}  // namespace transect
