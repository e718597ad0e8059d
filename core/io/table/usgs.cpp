// The tab-delimited RDB of the US Geological Survey: comments that describe the columns, their
// names, a row of their widths, and the readings.
#include "core/base/text.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"

namespace transect {
namespace {

/// By the parameter's code of five digits.
using ParameterHeadings = std::map<std::string, std::string, std::less<>>;

bool isParameterCode(std::string_view word) {
    return word.size() == 5 && word.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Of a comment such as "#  140346  00065  Gage height, feet". A statistic's code may follow the
/// parameter's, and a remark in brackets the unit.
void takeDescription(std::string_view comment, ParameterHeadings& headings) {
    const Row words = wordsIn(comment.substr(1, comment.find_first_of("([") - 1));
    if (words.size() < 3 || !parseNumber(words[0]) || !isParameterCode(words[1])) return;
    const std::string description =
        joined({words.begin() + (isParameterCode(words[2]) ? 3 : 2), words.end()}, " ");
    std::vector<std::string_view> parts = split(description, ',');
    std::erase(parts, "");
    if (parts.size() > 1)
        headings[words[1]] = fmt::format("{} ({})", parts.front(), trimmed(parts.back()));
}

/// A column of readings is named "140346_00065", and that of their remarks "140346_00065_cd".
std::string headingOfRdbColumn(std::string_view name, const ParameterHeadings& headings) {
    const std::vector<std::string_view> parts = split(name, '_');
    const auto known = parts.size() > 1 ? headings.find(parts[1]) : headings.end();
    return known == headings.end() ? std::string(name) : known->second;
}

bool isRdbRemark(std::string_view name) {
    return name == "site_no" || (name.ends_with("_cd") && name != "tz_cd");
}

ConvertedTable convertRdb(const InputFile& file, const ReadingOptions& /*options*/) {
    // For a table whose comments have been cut off.
    ParameterHeadings headings{{"00065", "Gage height (ft)"},
                               {"62614", "Elevation above NGVD 1929 (ft)"},
                               {"62615", "Elevation above NAVD 1988 (ft)"}};
    ConvertedTable table{.format = "usgs-rdb"};
    LineReader lines(file.stream());
    Row names;
    std::size_t rows = 0;
    while (const auto line = lines.next()) {
        if (line->starts_with('#')) takeDescription(*line, headings);
        if (line->starts_with('#') || trimmed(*line).empty()) continue;
        const std::vector<std::string_view> cells = split(*line, '\t');
        if (++rows == 1) names.assign(cells.begin(), cells.end());
        if (rows > 1 && cells.front() == names.front())
            fail("line {} begins another site's table; keep one site in the file",
                 lines.lineNumber());
        const bool is_of_widths = rows == 2;
        if (is_of_widths) continue;
        Row kept;
        for (std::size_t i = 0; i < std::min(cells.size(), names.size()); ++i) {
            if (isRdbRemark(names[i])) continue;
            kept.push_back(rows == 1 ? headingOfRdbColumn(cells[i], headings)
                                     : std::string(cells[i]));
        }
        table.addRow(kept);
    }
    return table;
}

bool hasRdbHeader(const FileHead& head) {
    const bool is_from_usgs = head.text.starts_with('#') && head.mentions("nwisweb@usgs.gov");
    return is_from_usgs || (head.mentions("agency_cd\tsite_no\t") && head.mentions("\n5s\t"));
}

}  // namespace

Format usgsFormat() {
    return {.title = "USGS table",
            .extensions = {".rdb"},
            .read = readTable,
            .has_signature = hasRdbHeader,
            .convert = convertRdb};
}

}  // namespace transect
