// GSLIB's simplified Geo-EAS: a title, the number of variables, a line for each name, and the rows.
#include <sstream>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"

namespace transect {
namespace {

/// Empty unless the lines begin as the format's do. It leaves them at the first row.
Row readNames(LineReader& lines) {
    lines.next();
    const Row counts = wordsIn(lines.next().value_or(""));
    // A grid's size may follow the count.
    const bool are_numbers = std::ranges::all_of(counts, [](const std::string& word) {
        return word.find_first_not_of("0123456789") == std::string::npos;
    });
    const double count =
        counts.empty() || !are_numbers ? 0 : parseNumber(counts.front()).value_or(0);
    if (count < 2 || count > real(limits::kColumns)) return {};
    Row names;
    while (real(names.size()) < count) {
        const std::string name(trimmed(lines.next().value_or("")));
        if (name.empty() || parseNumber(wordsIn(name).front())) return {};
        names.push_back(name);
    }
    return names;
}

bool hasGslibHeader(const FileHead& head) {
    LineReader lines(std::make_unique<std::istringstream>(head.bytes));
    const Row names = readNames(lines);
    return !names.empty() && wordsIn(lines.next().value_or("")).size() == names.size();
}

ConvertedTable convertGslib(const InputFile& file, const ReadingOptions& /*options*/) {
    LineReader lines(file.stream());
    const Row names = readNames(lines);
    if (names.empty())
        fail(
            "this is not a GSLIB file, which has a title, a count, and then one name on each line");
    ConvertedTable table{.format = "gslib", .has_main_value_first = true};
    table.addRow(names);
    while (const auto line = lines.next()) {
        const Row cells = wordsIn(*line);
        if (cells.empty()) continue;
        if (cells.size() != names.size())
            fail("line {} has {} numbers, but the file names {} variables", lines.lineNumber(),
                 cells.size(), names.size());
        table.addRow(cells);
    }
    return table;
}

}  // namespace

Format gslibFormat() {
    return {.title = "GSLIB",
            .extensions = {".gslib"},
            .read = readTable,
            .has_signature = hasGslibHeader,
            .convert = convertGslib};
}

}  // namespace transect
