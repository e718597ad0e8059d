#include "core/io/table/table_file.h"

#include <numeric>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_cell.h"

namespace transect {
namespace {

[[noreturn]] void refuseRows() {
    fail("the table has more than {} rows, which is the limit",
         formatNumber(real(limits::kSamples)));
}

/// Counting lines takes no memory, and far less time than reading rows up to the limit.
void checkRowCount(const InputFile& file) {
    constexpr std::size_t kShortestRow = 4;
    constexpr std::size_t kMostTitleLines = 1000;
    if (file.size() < kShortestRow * limits::kSamples) return;
    const auto input = file.stream();
    std::string block(1 << 20, '\0');
    for (std::size_t lines = 0; input->read(block.data(), std::ssize(block)).gcount() > 0;) {
        lines += std::count(block.begin(), block.begin() + input->gcount(), '\n');
        if (lines > limits::kSamples + kMostTitleLines) refuseRows();
    }
}

constexpr std::size_t kHeadRows = 600;
using Cells = std::vector<std::string_view>;

/// 5006.123 as 50° 06.123′, the way NMEA writes angles.
double fromDegreesAndMinutes(double packed) {
    const double minutes = std::fmod(std::abs(packed), 100);
    return minutes < 60 ? std::copysign(std::floor(std::abs(packed) / 100) + minutes / 60, packed)
                        : kNoValue;
}

class TableReader {
public:
    TableReader(const InputFile& file, const ReadingOptions& options)
        : options_(options),
          file_bytes_(file.size()),
          rows_(file.stream()),
          layout_(findLayout(rows_.head(kHeadRows), options)),
          finder_(layout_.names, layout_.rows) {
        chooseColumns();
    }

    Survey read() {
        Cells cells;
        std::string scratch;
        while (const RowReader::Line* line = rows_.next()) {
            if (line->number % 16384 == 0)
                options_.progress.report("Reading", real(rows_.bytesRead()) / real(file_bytes_));
            splitCells(line->text, layout_.delimiter, cells, scratch);
            take(*line, cells);
        }
        resolveNumbers();
        keepGoodRows();
        return std::move(survey_);
    }

private:
    void chooseColumns() {
        survey_.format = "table";
        position_ = finder_.positionColumns(options_, survey_.warnings);
        std::vector<std::size_t> taken = position_.all();
        if (!options_.value.empty()) taken.push_back(finder_.named(options_.value));
        time_ = finder_.timeColumns(options_.time, taken, survey_.warnings);
        taken = position_.all();
        taken.insert(taken.end(), time_.begin(), time_.end());
        survey_.channels = finder_.namesOf(finder_.valueCandidates(taken));
        survey_.columns = {{"x", finder_.heading(position_.x.main).text},
                           {"y", finder_.heading(position_.y.main).text}};
        if (!time_.empty()) survey_.columns["time"] = joined(finder_.namesOf(time_), " + ");
        if (!options_.positions_only) {
            value_ = finder_.valueColumn(options_.value, taken, survey_.warnings);
            survey_.quantity = finder_.heading(*value_).quantity;
            survey_.columns["value"] = finder_.heading(*value_).text;
        }
        epsg_ = finder_.withRole(Heading::Role::Epsg);
        robot_ = finder_.withRole(Heading::Role::Robot);
        width_ = layout_.names.empty() ? layout_.width : layout_.names.size();
        place_.resize(std::max(
            width_,
            layout_.rows.empty() ? 0 : std::ranges::max(layout_.rows, {}, &Row::size).size()));
        std::iota(place_.begin(), place_.end(), std::size_t{0});
    }

    void take(const RowReader::Line& line, const Cells& cells) {
        const auto skip = [&](const char* reason) { survey_.skip(reason, line.number, line.text); };
        if (line.number == layout_.header_line && !layout_.names.empty()) return;
        std::size_t filled = cells.size();
        while (filled > 0 && cells[filled - 1].empty()) --filled;
        if (filled == 0) return skip("empty row");
        if (line.number <= layout_.header_line || isSummaryRow(cells))
            return skip("title or summary row");

        // The columns as the first header has them, wherever this block puts them.
        ordered_.assign(place_.size(), {});
        for (std::size_t column = 0; column < place_.size(); ++column) {
            if (place_[column] < cells.size()) ordered_[column] = cells[place_[column]];
        }
        const NumberCell x = coordinate(position_.x);
        const NumberCell y = coordinate(position_.y);
        if ((std::isnan(x.value) || std::isnan(y.value)) && !holdsNumbers(cells)) {
            if (takeHeader(cells)) return skip("repeated header");
            if (x.kind != NumberCell::Kind::Missing && y.kind != NumberCell::Kind::Missing &&
                !isComment(line.text)) {
                takeUnits();
                return skip("title or summary row");
            }
        }
        if (isComment(line.text)) return skip("comment");
        // A cell too many or too few moves the others under the wrong headings.
        const bool short_row = cells.size() < width_;
        if (filled > width_) {
            skip("more cells than the header");
        } else if (short_row && (layout_.delimiter == ' ' || line.cut_off) &&
                   cells.size() < layout_.width) {
            skip(line.cut_off ? "cut off" : "fewer cells than the header");
        } else {
            return keep(line, x, y);
        }
        ++data_rows_;
    }

    NumberCell coordinate(const CoordinateColumns& columns) const {
        NumberCell cell = parseCoordinate(ordered_[columns.main]);
        if (columns.minutes) {
            const double seconds =
                columns.seconds ? parseCell(ordered_[*columns.seconds]).value : 0;
            cell = {cell.value +
                    std::copysign(parseCell(ordered_[*columns.minutes]).value / 60 + seconds / 3600,
                                  cell.value)};
        }
        const bool flipped = columns.hemisphere
                                 ? ordered_[*columns.hemisphere].find_first_of("SWsw") == 0
                                 : columns.negated;
        if (flipped) cell.value = -std::abs(cell.value);
        return cell;
    }

    bool takeHeader(const Cells& cells) {
        const Row names = headerNames(cells, layout_.delimiter);
        std::vector<std::size_t> place(place_.size(), std::string::npos);
        for (std::size_t column = 0; column < layout_.names.size(); ++column) {
            for (std::size_t i = 0; i < names.size() && place[column] == std::string::npos; ++i) {
                if (lowercase(names[i]) == lowercase(layout_.names[column]) &&
                    std::ranges::find(place, i) == place.end())
                    place[column] = i;
            }
        }
        const bool has_position = place[position_.x.main] != std::string::npos &&
                                  place[position_.y.main] != std::string::npos;
        const bool is_header = std::ranges::count_if(names, [](const std::string& name) {
                                   const Heading heading(name);
                                   return heading.plain &&
                                          heading.role >= Heading::Role::Longitude &&
                                          heading.role <= Heading::Role::Y;
                               }) >= 2;
        // Under a header with other names the old places mean nothing, so its rows are left out.
        if (!has_position && (!is_header || layout_.names.empty())) return false;
        place_ = std::move(place);
        width_ = names.size();
        layout_.width = width_;
        return true;
    }

    /// A row of units may follow the header.
    void takeUnits() {
        if (!value_ || !lines_.empty() || !survey_.quantity.unit.empty() ||
            ordered_[*value_].size() > 12)
            return;
        const std::string_view cell = ordered_[*value_];
        const bool bracketed = cell.size() > 2 && cell.find_first_of("([") == 0;
        if (cell.find_first_not_of("-=") != std::string_view::npos)
            survey_.quantity.unit = bracketed ? cell.substr(1, cell.size() - 2) : cell;
    }

    void keep(const RowReader::Line& line, NumberCell x, NumberCell y) {
        if (lines_.size() >= limits::kSamples) refuseRows();
        const NumberCell value = value_ ? parseValue(ordered_[*value_]) : NumberCell{0};
        const bool doubtful = std::isnan(x.value) || std::isnan(y.value) || std::isnan(value.value);
        if (lines_.size() < kHeadRows || (doubtful && texts_.size() < 10 * kHeadRows))
            texts_[lines_.size()] = line.text.substr(0, 200);
        x_.add(x);
        y_.add(y);
        values_.add(value);
        if (!time_.empty()) times_.add(timeText(ordered_, time_));
        if (epsg_ && !std::isnan(x.value) && Point{x.value, y.value} != Point{} &&
            !ordered_[*epsg_].empty() && ordered_[*epsg_] != epsg_text_) {
            if (!epsg_text_.empty())
                fail(
                    "line {} is in coordinate system {}, but earlier rows are in {}; split the "
                    "table",
                    line.number, ordered_[*epsg_], epsg_text_);
            epsg_text_ = ordered_[*epsg_];
        }
        int robot = 0;
        if (robot_ && std::ssize(robots_) <= limits::kRobots)
            robot =
                robots_
                    .try_emplace(std::string(ordered_[*robot_]), static_cast<int>(robots_.size()))
                    .first->second;
        lines_.push_back({line.number, data_rows_++, robot});
    }

    void resolveNumbers() {
        const bool commas = layout_.delimiter == ';' || x_.showsDecimalComma() ||
                            y_.showsDecimalComma() || values_.showsDecimalComma();
        x_.resolve(options_.decimal_mark, commas || position_.geographic, survey_.columns["x"]);
        y_.resolve(options_.decimal_mark, commas || position_.geographic, survey_.columns["y"]);
        values_.resolve(options_.decimal_mark, commas, survey_.quantity.name);

        survey_.crs = Crs::parse(options_.crs.empty() ? epsg_text_ : options_.crs);
        // A table may give longitude and latitude beside the projected columns that its EPSG code
        // is for.
        if (position_.geographic && options_.crs.empty() && !survey_.crs.geographic)
            survey_.crs = Crs::wgs84();
        const std::string unit = lowercase(finder_.heading(position_.x.main).quantity.unit);
        if (survey_.crs.empty() &&
            (unit == "km" || unit == "ft" || unit == "feet" || unit == "cm" || unit == "mm")) {
            fail(
                "the positions are in {}, but without a coordinate system they must be metres; "
                "convert them, or name the system with --crs",
                unit);
        }
    }

    /// Whether the angles are ddmm.mmm, judged by most being out of range otherwise.
    bool isPacked() const {
        double impossible = 0;
        double fixes = 0;
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const Point p{x_[i].value, y_[i].value};
            if (!isFinite(p) || p == Point{}) continue;
            fixes += 1;
            if (std::abs(p.y) > 90 && std::abs(p.y) <= 9000 && std::abs(p.x) <= 18000 &&
                (std::abs(p.y) > 180 || std::abs(p.x) > 360) &&
                isFinite({fromDegreesAndMinutes(p.x), fromDegreesAndMinutes(p.y)})) {
                impossible += 1;
            }
        }
        return position_.geographic && impossible > 0.9 * fixes;
    }

    /// In metres, 0,0 is a real place unless all the rest lie far from it.
    bool zeroMeansNoFix() const {
        Box others;
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const Point p{x_[i].value, y_[i].value};
            if (isFinite(p) && p != Point{}) others.add(p);
        }
        if (options_.crs.empty() && survey_.crs.empty() && !options_.positions_only &&
            looksLikeDegrees(others) && others.longerSide() < 1) {
            fail(
                "the positions, near {:.6g}, {:.6g}, look like degrees, but x and y mean metres; "
                "say which with --crs EPSG:4326 or --crs none",
                others.centre().x, others.centre().y);
        }
        return survey_.crs.geographic ||
               (!others.empty() && others.distanceTo({}) > std::max(1000.0, 5 * others.diagonal()));
    }

    std::string faultOfValue(std::size_t i) const {
        if (std::isnan(values_[i].value))
            return values_[i].kind == NumberCell::Kind::Missing ? "no value"
                                                                : "value is not a number";
        if (isNoDataMarker(values_[i].value)) return "no-data marker";
        return {};
    }

    void keepGoodRows() {
        const bool packed = survey_.crs.geographic && isPacked();
        if (packed)
            survey_.warnings.emplace_back(
                "The positions are read as degrees and minutes run together (ddmm.mmm).");
        const bool zero_is_no_fix = zeroMeansNoFix();
        const std::vector<double> times = times_.resolve(
            options_.date_order, joined(finder_.namesOf(time_), " "), survey_.warnings);
        survey_.robots.resize(robots_.size());
        for (const auto& [name, robot] : robots_) survey_.robots[robot] = name;
        survey_.samples.reserve(lines_.size());
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            Point p{x_[i].value, y_[i].value};
            if (packed) p = {fromDegreesAndMinutes(p.x), fromDegreesAndMinutes(p.y)};
            std::string fault;
            if (!isFinite(p)) {
                fault = x_[i].kind == NumberCell::Kind::Invalid ||
                                y_[i].kind == NumberCell::Kind::Invalid
                            ? "position is not a number"
                            : "no position";
            } else if (zero_is_no_fix && p == Point{}) {
                fault = "no fix (0,0)";
            } else if (!isInRange(p, survey_.crs)) {
                fault = "position out of range";
            } else {
                ++survey_.positions;
                survey_.bounds.add(p);
                fault = faultOfValue(i);
            }
            if (fault.empty()) {
                survey_.samples.push_back({p, values_[i].value, times.empty() ? kNoValue : times[i],
                                           lines_[i].row, lines_[i].robot});
                survey_.samples.back().limit = values_[i].limit;
            } else {
                survey_.skip(fault, lines_[i].number, texts_.contains(i) ? texts_.at(i) : "");
            }
        }
        if (options_.crs.empty() && survey_.crs.empty() && !options_.positions_only &&
            looksLikeDegrees(survey_.bounds)) {
            survey_.warnings.emplace_back(
                "The positions are read as metres, but could be degrees. If they are, use --crs "
                "EPSG:4326.");
        }
    }

    struct Origin {
        std::size_t number = 0;
        std::size_t row = 0;
        int robot = 0;
    };

    const ReadingOptions& options_;
    std::size_t file_bytes_;
    RowReader rows_;
    TableLayout layout_;
    ColumnFinder finder_;
    Survey survey_;

    PositionColumns position_;
    std::vector<std::size_t> time_;
    std::optional<std::size_t> value_;
    std::optional<std::size_t> epsg_;
    std::optional<std::size_t> robot_;
    /// Where the current block has each column of the first header.
    std::vector<std::size_t> place_;
    std::size_t width_ = 0;
    Cells ordered_;

    NumberColumn x_;
    NumberColumn y_;
    NumberColumn values_;
    TimeColumn times_;
    std::vector<Origin> lines_;
    /// The text of some rows, to show if they are skipped.
    std::map<std::size_t, std::string> texts_;
    std::map<std::string, int> robots_;
    std::string epsg_text_;
    std::size_t data_rows_ = 0;
};

}  // namespace

Survey readTable(const InputFile& file, const ReadingOptions& options) {
    checkRowCount(file);
    return TableReader(file, options).read();
}

TableLayout previewTable(const InputFile& file, const ReadingOptions& options) {
    RowReader rows(file.stream());
    return findLayout(rows.head(kHeadRows), options);
}

}  // namespace transect
