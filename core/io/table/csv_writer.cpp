#include "core/io/table/csv_writer.h"

#include <fmt/compile.h>

#include <cmath>

#include "core/base/text.h"

namespace transect {

CsvWriter::CsvWriter(std::ostream& out, const std::vector<std::string>& headings) : out_(out) {
    for (const std::string& heading : headings) text(heading);
    endRow();
    rows_ = 0;
}

CsvWriter& CsvWriter::number(double value) {
    if (!std::isnan(value)) fmt::format_to(std::back_inserter(line_), FMT_COMPILE("{}"), value);
    line_ += ',';
    return *this;
}

CsvWriter& CsvWriter::text(std::string_view value) {
    const bool formula = trimmed(value).find_first_of("=+-@") == 0;
    const bool quote = formula || value.find_first_of(",;\"\t\r\n") != std::string_view::npos;
    if (quote) line_ += '"';
    if (formula) line_ += '\'';
    for (const char c : value) line_.append(c == '"' ? 2 : 1, c);
    line_ += quote ? "\"," : ",";
    return *this;
}

void CsvWriter::endRow() {
    line_.back() = '\n';
    out_ << line_;
    line_.clear();
    ++rows_;
}

void CsvWriter::row(std::initializer_list<double> values) {
    for (const double value : values) number(value);
    endRow();
}

}  // namespace transect
