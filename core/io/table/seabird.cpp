// Sea-Bird's converted data (.cnv): a header up to *END*, and then columns 11 characters wide.
#include <tuple>

#include "core/base/calendar.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/table/cast.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"
#include "core/io/table/time_cell.h"

namespace transect {
namespace {

constexpr std::size_t kColumnWidth = 11;

struct Header {
    /// Sea-Bird's short names, such as "t090C".
    Row codes;
    Row names;
    /// The other lines, by their keys in lower case.
    std::map<std::string, std::string> entries;

    std::optional<std::size_t> columnOf(std::string_view code) const {
        const auto found = std::ranges::find(codes, code);
        return found == codes.end() ? std::nullopt
                                    : std::optional<std::size_t>(found - codes.begin());
    }
    std::string entry(const std::string& key) const {
        return entries.contains(key) ? entries.at(key) : "";
    }
    std::string startTime() const {
        const std::string text = entry("start_time");
        return std::string(trimmed(text.substr(0, text.find('['))));
    }
};

/// "Temperature [ITS-90, deg C]" as "Temperature (°C)". A second sensor keeps its number.
std::string plainName(std::string_view code, std::string_view description) {
    if (code == "flag" || description.empty()) return std::string(code);
    const std::size_t bracket = description.find('[');
    const std::vector<std::string_view> parts = split(trimmed(description.substr(0, bracket)), ',');
    std::string name(parts.front());
    if (parts.size() > 1 && parseNumber(trimmed(parts.back()))) name += parts.back();
    if (bracket == std::string_view::npos) return name;
    const std::string_view inside =
        description.substr(bracket + 1, description.find(']') - bracket - 1);
    const std::string_view unit = trimmed(split(inside, ',').back());
    return fmt::format("{} ({})", name, unit == "deg C" ? "°C" : unit);
}

Header readHeader(LineReader& lines) {
    Header header;
    for (;;) {
        const std::optional<std::string_view> line = lines.next();
        if (!line) fail("this is not a Sea-Bird .cnv file, whose header ends with *END*");
        if (line->starts_with("*END*")) break;
        const std::string_view body =
            line->substr(std::min(line->size(), line->find_first_not_of("*# ")));
        const std::size_t mark = body.find_first_of("=:");
        if (mark == std::string_view::npos) continue;
        const std::string key = lowercase(trimmed(body.substr(0, mark)));
        const std::string_view value = trimmed(body.substr(mark + 1));
        if (line->starts_with('#') && key.starts_with("name ") &&
            header.codes.size() < limits::kColumns) {
            const std::string_view code = value.substr(0, value.find(':'));
            header.codes.emplace_back(code);
            header.names.push_back(
                plainName(code, trimmed(value.substr(std::min(value.size(), code.size() + 1)))));
        } else {
            header.entries.emplace(key, value);
        }
    }
    if (header.codes.empty())
        fail("the header names no columns; convert the raw file to .cnv first");
    if (lowercase(header.entry("file_type")) == "binary")
        fail("this .cnv file is binary; convert it to ASCII with Sea-Bird's Translate");
    return header;
}

/// Long numbers fill their columns, and then no blank parts them.
Row cellsOf(std::string_view line, std::size_t count) {
    Row cells = wordsIn(line);
    if (cells.size() == count || line.size() != count * kColumnWidth) return cells;
    cells.clear();
    for (std::size_t column = 0; column < count; ++column)
        cells.emplace_back(trimmed(line.substr(column * kColumnWidth, kColumnWidth)));
    return cells;
}

std::vector<Row> readRows(LineReader& lines, const Header& header, Findings& findings) {
    const std::optional<double> bad = parseNumber(header.entry("bad_flag"));
    const std::optional<std::size_t> flag = header.columnOf("flag");
    std::vector<Row> rows;
    std::size_t left_out = 0;
    while (const auto line = lines.next()) {
        Row cells = cellsOf(*line, header.codes.size());
        if (cells.empty()) continue;
        for (std::string& cell : cells) {
            if (bad && parseNumber(cell) == bad) cell.clear();
        }
        if (cells.size() != header.codes.size() || (flag && cells[*flag].empty())) {
            ++left_out;
        } else {
            rows.push_back(std::move(cells));
        }
    }
    if (left_out > 0)
        findings.push_back(
            {"scans_skipped",
             fmt::format("Scans that are cut off or marked as bad are left out: {}.", left_out)});
    return rows;
}

/// A column of times, as the seconds since 1970 at its 0 and in its unit.
struct Clock {
    std::size_t column = 0;
    double start_s = 0;
    double unit_s = 1;
};

std::optional<Clock> clockOf(const Header& header) {
    const TimeCell start = parseTime(header.startTime());
    const double start_s = parseIsoTime(header.startTime());
    // The first of January is day 1.
    const double day_0_s = secondsAtDate(start.year, 1, 1) - kDayS;
    const double year_2000_s = secondsAtDate(2000, 1, 1);
    const std::vector<std::tuple<const char*, double, double>> known{
        {"timeY", 0, 1},           {"timeN", 0, 1},           {"timeK", year_2000_s, 1},
        {"timeQ", year_2000_s, 1}, {"timeJ", day_0_s, kDayS}, {"timeJV2", day_0_s, kDayS},
        {"timeS", start_s, 1},     {"timeM", start_s, 60},    {"timeH", start_s, 3600}};
    for (const auto& [code, zero_s, unit_s] : known) {
        const std::optional<std::size_t> column = header.columnOf(code);
        if (column && !std::isnan(zero_s)) return Clock{*column, zero_s, unit_s};
    }
    return std::nullopt;
}

ConvertedTable trackOf(const Header& header, const std::vector<Row>& rows, bool is_layered) {
    const std::optional<Clock> clock = clockOf(header);
    std::vector<std::size_t> kept;
    for (std::size_t column = 0; column < header.codes.size(); ++column) {
        const std::string& code = header.codes[column];
        if (code.starts_with("time") || code == "flag" || code == "scan" || code == "nbin")
            continue;
        kept.push_back(column);
    }
    // The instrument's own depth comes first in most files, and is not what is mapped.
    const auto isVertical = [&](std::size_t column) {
        return verticalColumn({header.names[column]}).has_value();
    };
    std::stable_partition(kept.begin(), kept.end(), std::not_fn(isVertical));
    Row names;
    for (const std::size_t column : kept) names.push_back(header.names[column]);
    if (clock) names.emplace_back("time");

    ConvertedTable table{.format = "seabird-cnv", .has_main_value_first = true};
    table.addRow(names);
    for (const Row& row : rows) {
        Row cells;
        for (const std::size_t column : kept) cells.push_back(row[column]);
        if (clock)
            cells.push_back(fmt::format(
                "{:.3f}", clock->start_s + clock->unit_s * parseCell(row[clock->column]).value));
        table.addRow(cells);
    }
    if (const auto vertical = verticalColumn(header.names); vertical && !is_layered)
        warnOfSeveralDepths(spreadOfColumn(rows, *vertical), header.names[*vertical],
                            table.findings);
    return table;
}

/// Where the file was recorded, if that was at one place. A ship drifts while it lowers a cast.
std::optional<Point> stationOf(const Header& header, const std::vector<Row>& rows) {
    constexpr double kMostDriftDegrees = 0.01;
    constexpr double kLeastLoweringM = 3;
    const std::optional<std::size_t> longitude = header.columnOf("longitude");
    const std::optional<std::size_t> latitude = header.columnOf("latitude");
    if (!longitude || !latitude) {
        const std::string source = header.entries.contains("nmea latitude") ? "nmea " : "";
        return Point{parseCoordinate(header.entry(source + "longitude")).value,
                     parseCoordinate(header.entry(source + "latitude")).value};
    }
    const std::optional<std::size_t> vertical = verticalColumn(header.names);
    if (!vertical) return std::nullopt;
    const Spread x = spreadOfColumn(rows, *longitude);
    const Spread y = spreadOfColumn(rows, *latitude);
    const Spread depths = spreadOfColumn(rows, *vertical);
    const bool is_cast = std::max(x.max - x.min, y.max - y.min) < kMostDriftDegrees &&
                         depths.max - depths.min > kLeastLoweringM;
    return is_cast ? std::optional(Point{x.mean, y.mean}) : std::nullopt;
}

ConvertedTable convertSeaBird(const InputFile& file, const ReadingOptions& options) {
    LineReader lines(file.stream());
    const Header header = readHeader(lines);
    Findings findings;
    std::vector<Row> rows = readRows(lines, header, findings);
    const std::optional<Point> station = stationOf(header, rows);
    ConvertedTable table =
        station ? tableOfCast({*station, header.startTime(), header.names, std::move(rows)},
                              "seabird-cnv", !options.z.empty())
                : trackOf(header, rows, !options.z.empty());
    table.findings.insert(table.findings.end(), findings.begin(), findings.end());
    return table;
}

}  // namespace

Format seaBirdFormat() {
    return {
        .title = "Sea-Bird converted data",
        .extensions = {".cnv"},
        .read = readTable,
        .has_signature = [](const FileHead& head) { return head.text.starts_with("* Sea-Bird"); },
        .convert = convertSeaBird};
}

}  // namespace transect
