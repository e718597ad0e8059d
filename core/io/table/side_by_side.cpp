#include "core/io/table/side_by_side.h"

#include <set>

#include "core/base/text.h"

namespace transect {
namespace {

/// The columns from `first` to before `end`.
struct Side {
    std::size_t first = 0;
    std::size_t end = 0;
};

std::string cellAt(const Row& row, std::size_t column) {
    return column < row.size() ? lowercase(row[column]) : "";
}

bool isGap(const Row& names, std::span<const Row> rows, std::size_t column) {
    return names[column].empty() &&
           std::ranges::all_of(rows, [&](const Row& row) { return cellAt(row, column).empty(); });
}

/// As far as the nearest gap on each side of a column.
Side sideOf(const Row& names, std::span<const Row> rows, std::size_t column) {
    Side side{column, column + 1};
    while (side.first > 0 && !isGap(names, rows, side.first - 1)) --side.first;
    while (side.end < names.size() && !isGap(names, rows, side.end)) ++side.end;
    return side;
}

/// The number of rows down to the last that has something on that side.
std::size_t lengthOf(std::span<const Row> rows, Side side) {
    for (std::size_t length = rows.size(); length > 0; --length) {
        for (std::size_t column = side.first; column < side.end; ++column) {
            if (!cellAt(rows[length - 1], column).empty()) return length;
        }
    }
    return 0;
}

enum class Link { None, RowByRow, ByName };

/// How the cells of one column refer to those of another, which must name each place once.
Link linkOf(std::span<const Row> rows, std::size_t from, std::size_t to, bool may_be_numbers) {
    std::set<std::string> places;
    for (const Row& row : rows) {
        const std::string name = cellAt(row, to);
        if (name.empty()) continue;
        if (!places.insert(name).second || (!may_be_numbers && parseNumber(name)))
            return Link::None;
    }
    std::size_t filled = 0;
    std::size_t known = 0;
    std::size_t in_own_row = 0;
    for (const Row& row : rows) {
        const std::string name = cellAt(row, from);
        if (name.empty()) continue;
        ++filled;
        known += places.count(name);
        in_own_row += name == cellAt(row, to) ? 1 : 0;
    }
    if (2 * known <= filled) return Link::None;
    return in_own_row == filled ? Link::RowByRow : Link::ByName;
}

}  // namespace

std::optional<SideBySide> SideBySide::find(const Row& names, std::span<const Row> rows,
                                           std::size_t position, std::size_t value) {
    if (std::max(position, value) >= names.size()) return std::nullopt;
    const Side results = sideOf(names, rows, value);
    const Side places = sideOf(names, rows, position);
    const bool has_gap = results.first != places.first;
    for (std::size_t from = results.first; from < results.end; ++from) {
        for (std::size_t to = places.first; to < places.end; ++to) {
            if (from == to || from == value || to == position || names[from].empty()) continue;
            const bool is_namesake = lowercase(names[from]) == lowercase(names[to]);
            // With no gap, a heading that comes again shows where the second table starts.
            const bool is_between = (from < to) == (value < position) &&
                                    std::min(value, position) < std::max(from, to) &&
                                    std::max(from, to) < std::max(value, position);
            if (!has_gap && !(is_namesake && is_between)) continue;
            const Link link = linkOf(rows, from, to, is_namesake);
            if (link == Link::RowByRow) return std::nullopt;
            if (link == Link::None) continue;
            SideBySide tables;
            tables.result_key_ = from;
            tables.place_key_ = to;
            tables.note_ = {"tables_joined",
                            fmt::format("Two tables stand side by side. Each {} takes the position "
                                        "of its {}, and not that of its own row.",
                                        names[value], names[from]),
                            Gravity::Note};
            return tables;
        }
    }
    if (has_gap && lengthOf(rows, results) > lengthOf(rows, places))
        fail(
            "{} and {} are in two tables that stand side by side, and no column of names joins "
            "them; put each position in the row of its reading",
            names[value], names[position]);
    return std::nullopt;
}

void SideBySide::addRow(const std::vector<std::string_view>& cells) {
    const std::string_view place = cells[place_key_];
    if (!place.empty() &&
        !rows_of_places_.emplace(lowercase(place), places_of_results_.size()).second)
        fail("two tables stand side by side, and that of the places has {} twice", inQuotes(place));
    places_of_results_.push_back(lowercase(cells[result_key_]));
}

std::optional<std::size_t> SideBySide::rowOfPlace(std::size_t row) const {
    const auto found = rows_of_places_.find(places_of_results_[row]);
    return found == rows_of_places_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace transect
