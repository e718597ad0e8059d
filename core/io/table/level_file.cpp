#include "core/io/table/level_file.h"

#include <array>

#include "core/base/text.h"
#include "core/io/no_data.h"
#include "core/io/table/layout.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_cell.h"

namespace transect {
namespace {

constexpr std::size_t kLevelHeadRows = 200;

struct Columns {
    char delimiter = ',';
    std::vector<Heading> headings;
    std::vector<std::size_t> time;
    std::size_t height = 0;
    /// The line of the first row of data.
    std::size_t first_line = 0;
};

bool isTime(std::string_view cell) {
    const TimeCell time = parseTime(cell);
    return time.hasDate() || time.hasClock() || !std::isnan(time.number);
}

/// A row of data begins with a time, or a date and a clock time, and goes on with a number. Rows
/// with one number are too few for the finder of a survey's layout.
std::optional<Columns> columnsWith(char delimiter, const std::vector<RowReader::Line>& head) {
    Columns columns{delimiter};
    std::vector<std::string_view> cells;
    std::string scratch;
    for (const RowReader::Line& line : head) {
        splitCells(line.text, delimiter, cells, scratch);
        if (cells.size() < 2 || isComment(line.text)) continue;
        const bool has_clock = cells.size() > 2 && parseTime(cells[1]).hasClock();
        const std::size_t first_value = has_clock ? 2 : 1;
        if (!isTime(cells[0])) {
            columns.headings.clear();
            for (const std::string& name : headerNames(cells, delimiter))
                columns.headings.emplace_back(name);
        } else if (!std::isnan(parseCell(cells[first_value]).value)) {
            columns.time = has_clock ? std::vector<std::size_t>{0, 1} : std::vector<std::size_t>{0};
            columns.height = first_value;
            columns.first_line = line.number;
            return columns;
        }
    }
    return std::nullopt;
}

/// Of several numbers in a row, the one whose heading says that it is the level.
void chooseHeight(Columns& columns, const std::vector<std::string_view>& cells) {
    std::vector<std::size_t> numeric;
    std::vector<std::size_t> named;
    for (std::size_t column = columns.height; column < cells.size(); ++column) {
        if (std::isnan(parseCell(cells[column]).value)) continue;
        numeric.push_back(column);
        const auto isNamed = [&](const char* word) {
            return column < columns.headings.size() && columns.headings[column].has(word);
        };
        if (std::ranges::any_of(std::array{"level", "height", "stage", "tide", "elevation"},
                                isNamed))
            named.push_back(column);
    }
    if (numeric.size() > 1 && named.size() != 1)
        fail("line {} has {} numbers after its time; keep one, or name its column \"level\"",
             columns.first_line, numeric.size());
    if (numeric.size() > 1) columns.height = named.front();
}

Columns findColumns(const std::vector<RowReader::Line>& head) {
    for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
        if (std::optional<Columns> columns = columnsWith(delimiter, head)) return *columns;
    }
    fail("no row has a time and then a height, as in \"2024-05-01 12:00,0.35\"");
}

}  // namespace

double WaterLevels::at(double time_s) const {
    constexpr double kDayS = 86'400;
    const double hold_s = interval_s > 0 ? interval_s : kDayS;
    if (!(time_s >= entries.front().time_s - hold_s && time_s <= entries.back().time_s + hold_s))
        return kNoValue;
    const auto after = std::ranges::upper_bound(entries, time_s, {}, &Entry::time_s);
    if (after == entries.begin()) return after->height;
    const Entry& before = *std::prev(after);
    if (after == entries.end()) return before.height;
    return std::lerp(before.height, after->height,
                     (time_s - before.time_s) / (after->time_s - before.time_s));
}

WaterLevels readWaterLevels(const InputFile& file, const ReadingOptions& options,
                            Findings& findings) {
    return within(file.name(), [&] {
        RowReader rows(file.stream());
        Columns columns = findColumns(rows.head(kLevelHeadRows));
        TimeColumn times;
        NumberColumn heights;
        std::vector<std::string_view> cells;
        std::string scratch;
        std::size_t unread = 0;
        while (const RowReader::Line* line = rows.next()) {
            if (line->number < columns.first_line || trimmed(line->text).empty() ||
                isComment(line->text))
                continue;
            splitCells(line->text, columns.delimiter, cells, scratch);
            if (line->number == columns.first_line) chooseHeight(columns, cells);
            if (cells.size() <= columns.height) {
                ++unread;
                continue;
            }
            times.add(timeText(cells, columns.time));
            heights.add(parseCell(cells[columns.height]));
        }
        const auto headingOf = [&](std::size_t column) {
            return column < columns.headings.size() ? columns.headings[column] : Heading("");
        };
        heights.resolve(options.decimal_mark, columns.delimiter == ';', "the heights");
        const std::vector<double> seconds =
            times.resolve(options.date_order, headingOf(0).text, findings);

        WaterLevels levels{.unit = headingOf(columns.height).quantity.unit};
        for (std::size_t i = 0; i < seconds.size(); ++i) {
            const double height = heights[i].value;
            if (std::isfinite(seconds[i] + height) && !couldBeNoData(height)) {
                levels.entries.push_back({seconds[i], height});
            } else {
                ++unread;
            }
        }
        if (levels.entries.empty()) fail("no row has both a time and a height");
        if (unread > 0)
            findings.push_back(
                {"levels_skipped",
                 fmt::format("{} rows of {} lack a time or a height, and are left out.", unread,
                             file.path().filename().string())});
        std::ranges::stable_sort(levels.entries, {}, &WaterLevels::Entry::time_s);
        std::vector<double> intervals;
        for (std::size_t i = 1; i < levels.entries.size(); ++i)
            intervals.push_back(levels.entries[i].time_s - levels.entries[i - 1].time_s);
        levels.interval_s = median(intervals);
        return levels;
    });
}

}  // namespace transect
