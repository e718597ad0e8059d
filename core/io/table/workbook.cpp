// Excel's and OpenDocument's workbooks: which sheet holds the survey.
#include <sstream>

#include "core/base/text.h"
#include "core/io/table/sheet.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"

namespace transect {
namespace {

/// 2 for a sheet whose header names positions, 1 for another with rows of numbers, and else 0.
int promiseOf(const ConvertedTable& table, const ReadingOptions& options) {
    constexpr std::size_t kRowsTried = 200;
    RowReader rows(std::make_unique<std::istringstream>(table.text));
    try {
        const TableLayout layout =
            findLayout(rows.head(kRowsTried), options, ConvertedTable::kDelimiter);
        return namesPositions(layout.names, options) ? 2 : 1;
    } catch (const Error&) {
        return 0;
    }
}

std::size_t sheetNamed(const std::vector<std::string>& sheets, const std::string& name) {
    const auto found = std::ranges::find(sheets, lowercase(name), lowercase);
    if (found != sheets.end()) return found - sheets.begin();
    const double number = parseNumber(name).value_or(0);
    if (number < 1 || number > real(sheets.size()) || number != std::round(number))
        fail("there is no sheet {}; the sheets are {}", inQuotes(name), joined(sheets));
    return floorToInt(number) - 1;
}

ConvertedTable likeliestSheet(const std::vector<Sheet>& sheets, const ReadingOptions& options) {
    ConvertedTable best;
    int best_promise = -1;
    std::vector<std::string> as_likely;
    for (const Sheet& sheet : sheets) {
        ConvertedTable table = sheet.table();
        const int promise = promiseOf(table, options);
        if (promise > best_promise) {
            best = std::move(table);
            best_promise = promise;
            as_likely.clear();
        }
        if (promise == best_promise) as_likely.push_back(sheet.name());
    }
    if (as_likely.size() > 1)
        best.findings.push_back({"sheet_chosen",
                                 fmt::format("The sheet {} is read.", inQuotes(as_likely.front())),
                                 Gravity::Note, Remedy{"sheet", {}, "choose another", as_likely}});
    return best;
}

ConvertedTable convertWorkbook(const InputFile& file, const ReadingOptions& options) {
    WorkbookArchive archive(file, options.progress);
    const bool is_excel = archive.has("xl/workbook.xml");
    if (!is_excel && !archive.has("content.xml"))
        fail("this is not an .xlsx or .ods workbook, or it is damaged");
    const std::vector<Sheet> sheets = is_excel ? readXlsx(archive) : readOds(archive);
    if (std::ranges::all_of(sheets, &Sheet::empty))
        fail("the workbook has no sheet with anything in it");
    std::vector<std::string> names;
    for (const Sheet& sheet : sheets) names.push_back(sheet.name());
    ConvertedTable table = options.sheet.empty() ? likeliestSheet(sheets, options)
                                                 : sheets[sheetNamed(names, options.sheet)].table();
    table.format = is_excel ? "xlsx" : "ods";
    table.sheets = std::move(names);
    return table;
}

}  // namespace

Format workbookFormat() {
    return {.title = "Workbook",
            .extensions = {".xlsx", ".xlsm", ".ods"},
            .read = readTable,
            .convert = convertWorkbook};
}

}  // namespace transect
