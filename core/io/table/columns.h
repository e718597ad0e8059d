#pragma once

#include <optional>

#include "core/io/survey.h"
#include "core/io/table/converted_table.h"
#include "core/io/table/heading.h"

namespace transect {

/// A coordinate's column, with those beside it that complete it.
struct CoordinateColumns {
    std::size_t main = 0;
    std::optional<std::size_t> minutes;
    std::optional<std::size_t> seconds;
    std::optional<std::size_t> hemisphere;
    /// The heading counts westwards or southwards.
    bool negated = false;
};

struct PositionColumns {
    CoordinateColumns x;
    CoordinateColumns y;
    /// The headings, or without any the numbers, say longitude and latitude.
    bool geographic = false;
    /// Columns before them that only count the rows or the time.
    std::vector<std::size_t> counters;

    std::vector<std::size_t> all() const;
};

/// Works out which column is which, from the headings and some rows. Where it has to guess it
/// warns, and where it cannot it throws and lists the choices.
class ColumnFinder {
public:
    /// `names` is empty for a table without a header. `rows` must outlive this.
    ColumnFinder(const std::vector<std::string>& names, std::span<const Row> rows);

    /// Gives each column that names no unit the one in its cell of this row.
    void takeUnits(const Row& units);
    /// The units that a column named "unit" holds, each once.
    std::vector<std::string> listedUnits() const;

    std::size_t width() const { return headings_.size(); }
    const Heading& heading(std::size_t column) const { return headings_.at(column); }
    std::vector<std::string> namesOf(const std::vector<std::size_t>& columns) const;
    /// By name, or by number from 1.
    std::size_t named(const std::string& name) const;
    std::optional<std::size_t> withRole(Heading::Role role) const;

    PositionColumns positionColumns(const ReadingOptions& options, Findings& findings) const;
    /// None, one, or a date and a time of day.
    std::vector<std::size_t> timeColumns(const std::string& given,
                                         const std::vector<std::size_t>& taken,
                                         Findings& findings) const;
    /// The column that gives the zone of those times, if one does.
    std::optional<std::size_t> zoneColumn(const std::vector<std::size_t>& time) const;
    /// The one column that is named as a water level, if there is just one.
    std::optional<std::size_t> levelColumn(const std::vector<std::size_t>& taken) const;
    std::vector<std::size_t> valueCandidates(const std::vector<std::size_t>& taken) const;
    std::size_t valueColumn(const std::string& given, const std::vector<std::size_t>& taken,
                            Findings& findings, bool is_first_usual = false) const;

private:
    /// Where a heading alone misleads: what is measured of a boat is not its name, and a column of
    /// flags or one with no heading is seldom the value.
    void reviseRoles(const std::vector<std::string>& names);
    /// The share of a column's filled cells that pass `test`.
    double share(std::size_t column, const std::function<bool(const std::string&)>& test) const;
    bool isNumeric(std::size_t column) const;
    bool isEpoch(std::size_t column) const;
    std::vector<std::size_t> where(const std::function<bool(std::size_t)>& test) const;
    CoordinateColumns withCompanions(std::size_t column) const;
    PositionColumns guessPositions(const ReadingOptions& options, Findings& findings) const;
    /// Moves the counters and clocks at the front of `numeric` to the result.
    std::vector<std::size_t> takeCounters(std::vector<std::size_t>& numeric) const;
    bool looksLikePlace(std::size_t x, std::size_t y) const;
    void requireNamedValueToBeNumbers(const std::vector<std::size_t>& taken) const;
    Box rangeOf(std::size_t x, std::size_t y) const;

    bool has_header_;
    std::vector<Heading> headings_;
    std::span<const Row> rows_;
};

/// The time columns' cells, joined.
template <typename Cells>
std::string timeText(const Cells& cells, const std::vector<std::size_t>& columns) {
    std::string text;
    for (const std::size_t column : columns) {
        if (column < cells.size()) text.append(text.empty() ? "" : " ").append(cells[column]);
    }
    return text;
}

}  // namespace transect
