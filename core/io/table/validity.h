#pragma once

#include "core/io/table/columns.h"

namespace transect {

/// The columns in which a table says whether its readings are good: flags such as T and F, a status
/// such as A and V, or quality codes. What a code means is judged from all the rows.
class ValidityColumns {
public:
    ValidityColumns() = default;
    /// Those that are about the column `value`, about the position, or about the whole row.
    ValidityColumns(const ColumnFinder& finder, std::size_t value);

    template <typename Cells>
    void addRow(const Cells& cells) {
        for (Flags& flags : columns_)
            flags.add(flags.column < cells.size() ? cells[flags.column] : std::string_view());
    }

    using ValueOfRow = std::function<double(std::size_t row)>;

    /// Judges the codes, once all the rows are added.
    void resolve(const ValueOfRow& value_of, Findings& findings);
    /// Why that row is no sample; null if no column objects to it.
    const char* faultOf(std::size_t row) const;

    /// What a column's heading says that it holds.
    enum class Sense { Good, Bad, Status, Flag, QualityCode };

private:
    struct Flags {
        std::size_t column = 0;
        std::string heading;
        Sense sense = Sense::Status;
        /// In lower case, and as the file first spells each.
        std::vector<std::string> codes;
        std::vector<std::string> spellings;
        std::vector<std::uint8_t> code_of_row;
        std::vector<bool> is_bad_code;
        std::string fault;

        void add(std::string_view cell);
        void judge();
        void noteBadCodes(Findings& findings) const;
        void warnOfFiller(const ValueOfRow& value_of, Findings& findings) const;
    };

    std::vector<Flags> columns_;
};

/// Whether a heading is that of such a column, whatever it is about.
bool namesValidity(const Heading& heading);

}  // namespace transect
