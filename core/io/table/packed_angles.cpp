#include "core/io/table/packed_angles.h"

#include "core/base/statistics.h"
#include "core/base/text.h"

namespace transect {
namespace {

/// A few wild fixes do not decide.
constexpr double kMostOfFixes = 0.9;

double fromDegreesAndMinutes(double packed) {
    const double minutes = std::fmod(std::abs(packed), 100);
    return minutes < 60 ? std::copysign(std::floor(std::abs(packed) / 100) + minutes / 60, packed)
                        : kNoValue;
}

/// What a column shows of its notation.
struct AngleColumn {
    const Heading& heading;
    double most_degrees = 0;
    std::vector<double> numbers;
    std::size_t most_decimals = 0;
    bool has_leading_zeros = false;

    void lookAt(std::span<const Row> rows, std::size_t column) {
        for (const Row& row : rows) {
            const std::string_view cell = column < row.size() ? row[column] : std::string_view();
            const std::size_t mark = cell.find_last_of(".,");
            if (mark == std::string_view::npos || parseNumber(cell) == 0) continue;
            most_decimals = std::max(most_decimals, cell.size() - mark - 1);
            // NMEA writes at least two digits of degrees and two of minutes.
            has_leading_zeros |= mark >= 4 && cell.find("0") == (cell.starts_with('-') ? 1 : 0);
        }
    }

    template <typename Test>
    bool mostly(Test test) const {
        return real(std::ranges::count_if(numbers, test)) > kMostOfFixes * real(numbers.size());
    }
    bool canBePacked() const {
        return mostly([&](double n) { return std::abs(fromDegreesAndMinutes(n)) <= most_degrees; });
    }
    /// Too large for either axis, so that exchanged columns are not taken for packed ones.
    bool mustBePacked() const {
        return canBePacked() && mostly([&](double n) { return std::abs(n) > 2 * most_degrees; });
    }
    bool says(std::string_view word) const {
        return lowercase(heading.text).find(word) != std::string::npos;
    }
    bool saysPacked() const { return says("dmm") || says("ddm") || says("nmea"); }
    bool saysDegrees() const { return !saysPacked() && (says("deg") || says("dec") || says("°")); }
    /// Of the middle half of its numbers.
    double extent() const {
        const double middle = median(numbers);
        std::vector<double> distances;
        for (const double number : numbers) distances.push_back(std::abs(number - middle));
        return median(distances);
    }
};

/// Whether `other` is packed too, beside a column that is.
bool isPackedBeside(const AngleColumn& packed, const AngleColumn& other) {
    if (!other.canBePacked()) return false;
    const bool is_too_large =
        other.mostly([&](double n) { return std::abs(n) > other.most_degrees; });
    if (is_too_large || other.has_leading_zeros || other.saysPacked()) return true;
    if (other.saysDegrees() && !packed.saysDegrees()) return false;
    // In degrees, its numbers would spread a sixtieth as far. This is midway, by ratio.
    const double least_extent = packed.extent() / std::sqrt(60.0);
    if (other.most_decimals == packed.most_decimals && other.extent() >= least_extent) return true;
    fail(
        "{} is in degrees and minutes run together, but {} could be that or decimal degrees; end "
        "its heading in _ddmm or _deg to say which",
        packed.heading.text, other.heading.text);
}

}  // namespace

Point PackedAxes::unpacked(Point written) const {
    return {x ? fromDegreesAndMinutes(written.x) : written.x,
            y ? fromDegreesAndMinutes(written.y) : written.y};
}

Finding PackedAxes::note() const {
    const char* subject = x && y ? "positions" : x ? "longitudes" : "latitudes";
    return {"packed_angles",
            fmt::format("The {} are read as degrees and minutes run together (ddmm.mmm){}.",
                        subject, x && y ? "" : ", and the other axis as decimal degrees"),
            x && y ? Gravity::Note : Gravity::Warning};
}

PackedAxes findPackedAxes(const std::vector<Point>& written, const ColumnFinder& finder,
                          const PositionColumns& columns, std::span<const Row> rows) {
    AngleColumn x{finder.heading(columns.x.main), 180};
    AngleColumn y{finder.heading(columns.y.main), 90};
    for (const Point p : written) {
        if (!isFinite(p) || p == Point{}) continue;
        x.numbers.push_back(p.x);
        y.numbers.push_back(p.y);
    }
    PackedAxes packed{x.mustBePacked(), y.mustBePacked()};
    if (packed.x == packed.y) return packed;
    x.lookAt(rows, columns.x.main);
    y.lookAt(rows, columns.y.main);
    if (packed.x) return {true, isPackedBeside(x, y)};
    return {isPackedBeside(y, x), true};
}

}  // namespace transect
