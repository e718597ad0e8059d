#pragma once

#include <map>

#include "core/io/table/converted_table.h"
#include "core/io/table/workbook_archive.h"

namespace transect {

/// The cells of a sheet that have something in them.
class Sheet {
public:
    Sheet(std::string_view name, double day_zero_s, WorkbookArchive& archive)
        : name_(name), day_zero_s_(day_zero_s), archive_(&archive) {}

    const std::string& name() const { return name_; }
    bool empty() const { return cells_.empty(); }

    /// Row by row. Rows and columns count from 0.
    void add(std::size_t row, std::size_t column, std::string_view text);
    /// Long runs of empty rows and columns are closed up, so a stray far cell does no harm.
    ConvertedTable table() const;

private:
    struct Cell {
        std::uint32_t row = 0;
        std::uint32_t column = 0;
        /// Its text follows that of the cell before it.
        std::uint32_t length = 0;
    };
    struct Column {
        /// Whether any of its dates has a time other than midnight.
        bool has_clock = false;
    };

    /// Where the table has each filled column.
    std::map<std::size_t, std::size_t> placesOfColumns() const;

    std::string name_;
    double day_zero_s_;
    WorkbookArchive* archive_;
    std::vector<Cell> cells_;
    std::string texts_;
    std::map<std::size_t, Column> columns_;
};

/// A number of days as a date with its time, or as hours, minutes and seconds if it is too small
/// for a date. Nothing is left off, whatever the cell's format shows of it.
std::string textOfDays(double days, double day_zero_s);

/// Excel's workbook, with all its sheets.
std::vector<Sheet> readXlsx(WorkbookArchive& archive);
/// OpenDocument's, with those that are not empty.
std::vector<Sheet> readOds(WorkbookArchive& archive);

}  // namespace transect
