#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace transect {

/// Writes numbers at full precision, NaN as an empty cell, and text so that no spreadsheet takes
/// it for a formula.
class CsvWriter {
public:
    CsvWriter(std::ostream& out, const std::vector<std::string>& headings);

    CsvWriter& number(double value);
    CsvWriter& text(std::string_view value);
    void endRow();
    void row(std::initializer_list<double> values);

    std::size_t rows() const { return rows_; }

private:
    std::ostream& out_;
    std::string line_;
    std::size_t rows_ = 0;
};

}  // namespace transect
