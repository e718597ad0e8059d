// Excel's and OpenDocument's workbooks, through GDAL.
#include <regex>
#include <sstream>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"

namespace transect {
namespace {

/// OpenDocument gives a time of day as "PT09H30M05S".
std::string plainCell(const std::string& cell) {
    static const std::regex kClock(R"(PT(\d{1,2})H(\d{1,2})M([\d.]{1,12})S)");
    return cell.starts_with("PT") ? std::regex_replace(cell, kClock, "$1:$2:$3") : cell;
}

ConvertedTable tableOf(OGRLayer& sheet) {
    const int width = sheet.GetLayerDefn()->GetFieldCount();
    if (static_cast<std::size_t>(width) > limits::kColumns)
        fail("the sheet {} has {} columns, past the limit of {}", inQuotes(sheet.GetName()), width,
             limits::kColumns);
    ConvertedTable table;
    for (const auto& feature : sheet) {
        Row cells;
        for (int column = 0; column < width; ++column)
            cells.push_back(plainCell(feature->GetFieldAsString(column)));
        table.addRow(cells);
    }
    return table;
}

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

int sheetNamed(const std::vector<std::string>& sheets, const std::string& name) {
    const auto found = std::ranges::find(sheets, lowercase(name), lowercase);
    if (found != sheets.end()) return static_cast<int>(found - sheets.begin());
    const double number = parseNumber(name).value_or(0);
    if (number < 1 || number > real(sheets.size()) || number != std::round(number))
        fail("there is no sheet {}; the sheets are {}", inQuotes(name), joined(sheets));
    return floorToInt(number) - 1;
}

ConvertedTable likeliestSheet(GDALDataset& workbook, const ReadingOptions& options) {
    ConvertedTable best;
    int best_promise = -1;
    std::vector<std::string> as_likely;
    for (OGRLayer* sheet : workbook.GetLayers()) {
        ConvertedTable table = tableOf(*sheet);
        const int promise = promiseOf(table, options);
        if (promise > best_promise) {
            best = std::move(table);
            best_promise = promise;
            as_likely.clear();
        }
        if (promise == best_promise) as_likely.emplace_back(sheet->GetName());
    }
    if (as_likely.size() > 1)
        best.findings.push_back({"sheet_chosen",
                                 fmt::format("The sheet {} is read.", inQuotes(as_likely.front())),
                                 Gravity::Note, Remedy{"sheet", {}, "choose another", as_likely}});
    return best;
}

ConvertedTable convertWorkbook(const InputFile& file, const ReadingOptions& options) {
    // Every cell as text, so that titles, headers and numbers are judged as in any other table.
    const CPLConfigOptionSetter xlsx_headers("OGR_XLSX_HEADERS", "DISABLE", false);
    const CPLConfigOptionSetter xlsx_types("OGR_XLSX_FIELD_TYPES", "STRING", false);
    const CPLConfigOptionSetter ods_headers("OGR_ODS_HEADERS", "DISABLE", false);
    const CPLConfigOptionSetter ods_types("OGR_ODS_FIELD_TYPES", "STRING", false);
    const GDALDatasetUniquePtr workbook =
        openDataset(file, GDAL_OF_VECTOR, "an .xlsx or .ods workbook");
    std::vector<std::string> sheets;
    for (OGRLayer* sheet : workbook->GetLayers()) sheets.emplace_back(sheet->GetName());
    if (sheets.empty()) fail("the workbook has no sheet with anything in it");
    ConvertedTable table = options.sheet.empty()
                               ? likeliestSheet(*workbook, options)
                               : tableOf(*workbook->GetLayer(sheetNamed(sheets, options.sheet)));
    if (CPLGetLastErrorType() >= CE_Failure)
        fail("the workbook is damaged: {}", CPLGetLastErrorMsg());
    table.format = lowercase(workbook->GetDriverName());
    table.sheets = std::move(sheets);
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
