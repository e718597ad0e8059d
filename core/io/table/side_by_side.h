#pragma once

#include <map>

#include "core/io/table/columns.h"

namespace transect {

/// Two tables that stand side by side, as they often do in a spreadsheet: one of results, and one
/// of the places that they name. A result's place is then not the one in its own row.
class SideBySide {
public:
    /// Nothing if the position and the value are of one table. Throws if they are of two that
    /// nothing joins.
    static std::optional<SideBySide> find(const Row& names, std::span<const Row> rows,
                                          std::size_t position, std::size_t value);

    /// Throws if two rows of places have one name.
    void addRow(const std::vector<std::string_view>& cells);
    /// The row that has the place of this row's result. Nothing if none has.
    std::optional<std::size_t> rowOfPlace(std::size_t row) const;

    const Finding& note() const { return note_; }

private:
    std::size_t result_key_ = 0;
    std::size_t place_key_ = 0;
    Finding note_;
    std::vector<std::string> places_of_results_;
    std::map<std::string, std::size_t> rows_of_places_;
};

}  // namespace transect
