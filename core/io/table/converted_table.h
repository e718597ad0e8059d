#pragma once

#include "core/geo/finding.h"

namespace transect {

using Row = std::vector<std::string>;

/// Where the day numbers of most spreadsheets start, in seconds since 1970: 30 December 1899.
constexpr double kUsualDayZeroS = -25569 * 86400.0;

/// A table from a format that is not delimited text, written as such, so that one reader finds the
/// columns of them all.
struct ConvertedTable {
    static constexpr char kDelimiter = ',';

    /// Its name in `inspect`.
    std::string format;
    std::string text;
    Findings findings;
    std::vector<std::string> sheets;
    /// Whether the format puts its main variable first, so that it is the value unless one is
    /// chosen.
    bool has_main_value_first = false;
    /// For day numbers that no format shows as dates.
    double day_zero_s = kUsualDayZeroS;

    void addRow(const Row& cells);
};

}  // namespace transect
