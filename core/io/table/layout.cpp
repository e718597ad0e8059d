#include "core/io/table/layout.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_cell.h"

namespace transect {
namespace {

using Role = Heading::Role;

bool isData(std::string_view cell) {
    if (!std::isnan(parseCoordinate(cell).value)) return true;
    const TimeCell time = parseTime(cell);
    return time.hasDate() || time.hasClock() || time.hasSpan();
}

bool hasClock(std::string_view cell) {
    return parseTime(cell).hasClock();
}

/// A title may hold numbers with units too, so they count only beside a time.
std::ptrdiff_t countData(const std::vector<std::string_view>& cells) {
    const std::ptrdiff_t count = std::ranges::count_if(cells, isData);

    if (count != 1 || std::ranges::none_of(cells, hasClock)) return count;
    return 1 + std::ranges::count_if(cells, [](std::string_view cell) {
               return !std::isnan(parseValue(cell).value);
           });
}

/// Whether the line ends inside a quoted cell. A quote within a cell, as in 5°3'2", opens nothing.
bool endsInsideQuotes(std::string_view line) {
    bool inside = false;
    for (std::size_t at = line.find('"'); at != std::string_view::npos;
         at = line.find('"', at + 1)) {
        if (!inside) {
            inside = at == 0 || line.substr(at - 1, 1).find_first_of(",;\t|") == 0;
        } else if (line.substr(at + 1).starts_with('"')) {
            ++at;
        } else {
            inside = false;
        }
    }
    return inside;
}

/// How well a delimiter cuts the rows into readable cells.
double fitOf(const std::vector<RowReader::Line>& head, char delimiter) {
    std::vector<std::string_view> cells;
    std::string scratch;
    double fit = 0;
    for (const RowReader::Line& line :
         std::span(head).first(std::min<std::size_t>(head.size(), 300))) {
        splitCells(line.text, delimiter, cells, scratch);
        const double data = real(countData(cells));
        // A wrong delimiter leaves the right one inside the cells.
        const bool leftovers = std::ranges::any_of(cells, [&](std::string_view cell) {
            return cell.find_first_of(";\t") != std::string_view::npos;
        });
        if (data >= 2)
            fit += (leftovers && line.text.find('"') == std::string::npos ? 0.2 : 1) * data * data /
                   real(cells.size());
    }
    return fit;
}

char findDelimiter(const std::vector<RowReader::Line>& head) {
    if (const std::string first = lowercase(head.front().text);
        first.find("sep=") <= 1 && first.size() > first.find('=') + 1)
        return first[first.find('=') + 1];
    char best = ',';
    double best_fit = 0;
    for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
        // Blanks also stand inside dates and names, so they must fit clearly better.
        const double fit = fitOf(head, delimiter) / (delimiter == ' ' ? 1.9 : 1);
        if (fit > best_fit) {
            best = delimiter;
            best_fit = fit;
        }
    }
    return best;
}

/// A title such as "Node Number = 12" may have as many words as the table has columns.
bool couldBeHeader(const Row& names, const TableLayout& layout) {
    if (names.size() < std::max<std::size_t>(2, layout.width - 1)) return false;
    if (layout.delimiter != ' ') return true;
    return std::ranges::none_of(names, [](const std::string& name) {
        return name == "=" || name.ends_with(':') || parseNumber(name);
    });
}

/// A title has a date beside the word, and a row of units a unit.
bool namesTime(const Row& names) {
    const auto isTime = [](const std::string& name) {
        const Role role = Heading(name).role;
        return role == Role::Time || role == Role::Date;
    };
    const auto isNoName = [](const std::string& name) { return isData(name) || metresIn(name); };
    return names.size() >= 2 && !isComment(names.front()) && std::ranges::any_of(names, isTime) &&
           std::ranges::none_of(names, isNoName);
}

/// A header may end in empty cells, over columns that are filled.
void addUnnamedColumns(TableLayout& layout, const std::vector<RowReader::Line>& head) {
    if (layout.delimiter == ' ') return;
    std::vector<std::string_view> cells;
    std::string scratch;
    splitCells(std::ranges::find(head, layout.header_line, &RowReader::Line::number)->text,
               layout.delimiter, cells, scratch);
    layout.header_width = cells.size();
    for (const Row& row : layout.rows) {
        if (row.size() != layout.header_width) continue;
        for (std::size_t column = layout.names.size(); column < row.size(); ++column) {
            if (!row[column].empty()) layout.names.resize(column + 1);
        }
    }
}

/// Other text has lines with numbers too, but few of them alike.
void requireRegularRows(const TableLayout& layout, const std::vector<RowReader::Line>& head) {
    constexpr std::ptrdiff_t kLeastToJudge = 10;
    const auto lines = std::ranges::count_if(head, [&](const RowReader::Line& line) {
        return line.number > layout.header_line && !trimmed(line.text).empty() &&
               !isComment(line.text);
    });
    const auto regular = std::ranges::count(layout.rows, layout.width, &Row::size);
    if (lines >= kLeastToJudge && 2 * regular <= lines)
        fail(
            "this text is not a table, or any log that Transect reads: it has no header, and only "
            "{} of {} lines hold the same columns of numbers",
            regular, lines);
}

/// A Deeper sonar's export has no header. It shows in its clock, which counts milliseconds, and in
/// the 0,0 of every reading between two fixes. Empty for any other table.
Row deeperNames(const TableLayout& layout) {
    constexpr double kLeastEpochMs = 1e12;
    const bool ends_in_separator = std::ranges::all_of(
        layout.rows, [](const Row& row) { return row.empty() || row.back().empty(); });
    const std::size_t width = layout.width - (ends_in_separator ? 1 : 0);
    if (width != 4 && width != 5) return {};
    const auto number = [](const Row& row, std::size_t column) {
        return column < row.size() ? parseCell(row[column]).value : kNoValue;
    };
    Box fixes;
    std::size_t without_fix = 0;
    for (const Row& row : layout.rows) {
        const Point position{number(row, 1), number(row, 0)};
        if (position == Point{}) ++without_fix;
        if (isFinite(position) && position != Point{}) fixes.add(position);
    }
    const bool are_angles = fixes.empty() || isInRange(fixes.centre(), Crs::wgs84());
    if (2 * without_fix < layout.rows.size() || !are_angles) return {};
    Row names{"latitude", "longitude", "depth (m)"};
    for (std::size_t column = names.size(); column < width; ++column)
        names.emplace_back(
            number(layout.rows.front(), column) > kLeastEpochMs ? "time" : "temperature (°C)");
    names.resize(layout.width);
    return std::ranges::count(names, "time") == 1 ? names : Row();
}

}  // namespace

bool namesPositions(const Row& names, const ReadingOptions& options) {
    if (options.is_time_series) return namesTime(names);
    const auto names_axis = [&](const std::string& given, Role angle, Role metres) {
        return std::ranges::any_of(names, [&](const std::string& name) {
            const Heading heading(name);
            return heading.role == angle || heading.role == metres ||
                   (!given.empty() && heading.answersTo(given));
        });
    };
    return names.size() >= 2 && names_axis(options.x, Role::Longitude, Role::X) &&
           names_axis(options.y, Role::Latitude, Role::Y);
}

void splitCells(std::string_view line, char delimiter, std::vector<std::string_view>& cells,
                std::string& scratch) {
    cells.clear();
    scratch.clear();
    scratch.reserve(line.size());  // The cells point into it.
    const auto findEnd = [&] {
        return delimiter == ' ' ? line.find_first_of(" \t") : line.find(delimiter);
    };
    if (delimiter == ' ') line = trimmed(line);
    for (;;) {
        while (!line.empty() && (line.front() == ' ' || (delimiter == ' ' && line.front() == '\t')))
            line.remove_prefix(1);
        if (line.starts_with("=\"")) line.remove_prefix(1);
        if (line.starts_with('"')) {
            const std::size_t start = scratch.size();
            std::size_t at = 1;
            for (; at < line.size() && (line[at] != '"' || line.substr(++at).starts_with('"'));
                 ++at)
                scratch += line[at];
            line.remove_prefix(at);
            scratch += trimmed(line.substr(0, findEnd()));
            cells.push_back(trimmed(std::string_view(scratch).substr(start)));
        } else {
            cells.push_back(trimmed(line.substr(0, findEnd())));
        }
        const std::size_t end = findEnd();
        if (end == std::string_view::npos) return;
        if (cells.size() >= 20 * limits::kColumns)
            fail("a row has more than {} cells", formatNumber(real(cells.size())));
        line.remove_prefix(end + 1);
    }
}

Row wordsIn(std::string_view line) {
    if (trimmed(line).empty()) return {};
    std::vector<std::string_view> cells;
    std::string scratch;
    splitCells(line, ' ', cells, scratch);
    return {cells.begin(), cells.end()};
}

bool RowReader::read(Line& line) {
    const std::optional<std::string_view> text = lines_.next();
    if (!text) return false;
    line.number = lines_.lineNumber();
    line.text = *text;
    for (int extra = 0; endsInsideQuotes(line.text); ++extra) {
        const std::optional<std::string_view> more = lines_.next();
        if (!more && extra == 0) break;
        if (!more || extra == 50)
            fail("line {} opens a quote that is never closed: {}", line.number,
                 inQuotes(line.text.substr(0, line.text.find('\n'))));
        line.text.append("\n").append(*more);
    }
    if (line.text.size() > limits::kLineBytes)
        fail("line {} is longer than the limit of {} MB", line.number, limits::kLineBytes >> 20);
    line.cut_off = lines_.wasCutOff();
    return true;
}

const std::vector<RowReader::Line>& RowReader::head(std::size_t count) {
    for (Line line; head_.size() < count && bytesRead() < 4 * limits::kLineBytes && read(line);)
        head_.push_back(line);
    return head_;
}

const RowReader::Line* RowReader::next() {
    if (head_given_ < head_.size()) return &head_[head_given_++];
    return read(current_) ? &current_ : nullptr;
}

Row headerNames(const std::vector<std::string_view>& cells, char delimiter) {
    Row names;
    for (const std::string_view cell : cells) {
        if (delimiter == ' ' && cell == "#") continue;
        if (delimiter == ' ' && !names.empty() && cell.find_first_of("([") == 0) {
            names.back().append(" ").append(cell);
        } else {
            names.emplace_back(cell);
        }
    }
    while (!names.empty() && names.back().empty()) names.pop_back();
    return names;
}

bool isSummaryRow(const std::vector<std::string_view>& cells) {
    constexpr std::array kWords{"mean",
                                "mean value",
                                "average",
                                "avg",
                                "total",
                                "totals",
                                "grand total",
                                "sum",
                                "subtotal",
                                "min",
                                "max",
                                "minimum",
                                "maximum",
                                "median",
                                "count",
                                "std",
                                "stdev",
                                "std dev",
                                "standard deviation",
                                "serial",
                                "summary"};
    bool first = true;
    for (std::string_view cell : cells) {
        if (cell.empty()) continue;
        const bool labelled = cell.ends_with(':');
        if (labelled) cell.remove_suffix(1);
        if ((first || labelled) && cell.size() > 2 && cell[0] > '9' &&
            std::ranges::find(kWords, lowercase(cell)) != kWords.end())
            return true;
        first = false;
    }
    return false;
}

bool isComment(std::string_view line) {
    line = trimmed(line);
    return (line.starts_with('#') && !line.starts_with("#N/A")) || line.starts_with("//") ||
           line.starts_with('%');
}

bool holdsNumbers(const std::vector<std::string_view>& cells) {
    return countData(cells) >= 2;
}

TableLayout findLayout(const std::vector<RowReader::Line>& head, const ReadingOptions& options,
                       std::optional<char> delimiter) {
    if (std::ranges::all_of(head,
                            [](const RowReader::Line& line) { return trimmed(line.text).empty(); }))
        fail("the file is empty");
    if (head.front().text.find('\0') != std::string::npos)
        fail("this is binary data, and not a text table or any other file that Transect reads");
    TableLayout layout;
    layout.delimiter = delimiter ? *delimiter : findDelimiter(head);
    std::vector<std::string_view> cells;
    std::string scratch;
    std::vector<std::pair<std::size_t, Row>> text_rows;
    std::vector<std::pair<std::size_t, Row>> data_rows;
    std::map<std::size_t, std::size_t> widths;
    for (const RowReader::Line& line : head) {
        splitCells(line.text, layout.delimiter, cells, scratch);
        if (!holdsNumbers(cells)) {
            text_rows.emplace_back(line.number, headerNames(cells, layout.delimiter));
        } else if (!isSummaryRow(cells) && !isComment(line.text)) {
            data_rows.emplace_back(line.number, Row(cells.begin(), cells.end()));
            ++widths[cells.size()];
        }
    }
    if (data_rows.empty() && options.is_time_series)
        fail("no row has a time and a height, as in \"2024-05-01 12:00,0.35\"");
    if (data_rows.empty()) fail("no row holds the numbers of a position, so there are no samples");
    layout.width =
        std::ranges::max_element(widths, {}, [](const auto& entry) { return entry.second; })->first;
    if (layout.width > limits::kColumns)
        fail("the table has {} columns, past the limit of {}", layout.width, limits::kColumns);
    const std::size_t first_data = std::ranges::find(data_rows, layout.width, [](const auto& row) {
                                       return row.second.size();
                                   })->first;

    // The header is the last row above the data that names positions, or else is as wide as the
    // data.
    layout.header_line = first_data - 1;
    std::size_t block_end = head.back().number + 1;
    bool by_position = false;
    for (const auto& [line, names] : text_rows) {
        const bool positions = namesPositions(names, options);
        if (by_position && positions &&
            std::ranges::any_of(data_rows, [&, here = line](const auto& row) {
                return row.first > layout.header_line && row.first < here;
            })) {
            block_end = line;
            break;
        }
        if (positions || (!by_position && layout.names.empty() && line < first_data &&
                          couldBeHeader(names, layout))) {
            layout.header_line = line;
            layout.names = names;
            by_position = positions;
        }
    }
    for (auto& [line, row] : data_rows) {
        if (line <= layout.header_line || line >= block_end) continue;
        layout.lines.push_back(line);
        layout.rows.push_back(std::move(row));
    }
    if (!layout.names.empty()) {
        addUnnamedColumns(layout, head);
        const auto below = std::ranges::find_if(text_rows, [&](const auto& row) {
            // A row with a time of its own is a reading whose value is missing.
            return row.first > layout.header_line && row.second.size() > 1 &&
                   !isComment(row.second.front()) && std::ranges::none_of(row.second, hasClock);
        });
        if (below != text_rows.end() && !layout.lines.empty() &&
            below->first < layout.lines.front())
            layout.units = below->second;
        return layout;
    }
    if (options.x.empty()) requireRegularRows(layout, head);
    layout.names = deeperNames(layout);
    layout.has_supplied_names = !layout.names.empty();
    return layout;
}

}  // namespace transect
