#pragma once

#include <cstdint>

#include "core/io/survey.h"

namespace transect {

struct NumberCell {
    enum class Kind : std::uint8_t {
        Plain,
        Missing,
        Invalid,
        /// The cell shows which mark is the decimal one.
        DecimalPoint,
        DecimalComma,
        /// "1.234" and "1,234" could be thousands. They are read as decimals until that is known.
        PointOrThousands,
        CommaOrThousands,
        /// "1.234,5" and "1,234.5".
        GroupedByPoints,
        GroupedByCommas,
    };

    double value = kNoValue;
    Kind kind = Kind::Plain;
    Limit limit = Limit::None;
};

NumberCell parseCell(std::string_view text);
/// A number, or a limit that the truth lies beyond: "<0.5", ">100". A unit may follow: "3.4 m".
NumberCell parseValue(std::string_view text);
/// Gives the quantity the unit in a cell, if it has none. Throws if it has another.
void takeUnitOf(std::string_view cell, std::size_t line, Quantity& quantity);
/// A number, or degrees with minutes, seconds and a hemisphere.
NumberCell parseCoordinate(std::string_view text);

/// A column's numbers, whose doubtful separators are settled by looking at them all.
class NumberColumn {
public:
    void add(NumberCell cell);

    bool showsDecimalComma() const {
        return has(NumberCell::Kind::DecimalComma) || has(NumberCell::Kind::GroupedByPoints);
    }
    /// `commas_elsewhere` says that the rest of the file has decimal commas. Throws if "1,234"
    /// stays ambiguous.
    void resolve(DecimalMark mark, bool commas_elsewhere, const std::string& name);

    const NumberCell& operator[](std::size_t row) const { return cells_[row]; }

private:
    bool has(NumberCell::Kind kind) const {
        return (seen_ >> static_cast<unsigned>(kind) & 1U) != 0;
    }

    std::vector<NumberCell> cells_;
    unsigned seen_ = 0;
};

}  // namespace transect
