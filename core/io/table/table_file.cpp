#include "core/io/table/table_file.h"

#include <numeric>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/table/between_fixes.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/packed_angles.h"
#include "core/io/table/side_by_side.h"
#include "core/io/table/table_source.h"
#include "core/io/table/time_cell.h"
#include "core/io/table/validity.h"

namespace transect {
namespace {

constexpr std::size_t kHeadRows = 600;
constexpr const char* kNoPosition = "no position";
constexpr const char* kNoFix = "no fix (0,0)";
using Cells = std::vector<std::string_view>;

class TableReader {
public:
    TableReader(TableSource source, const ReadingOptions& options)
        : options_(options),
          source_(std::move(source)),
          rows_(std::move(source_.text)),
          layout_(findLayout(rows_.head(kHeadRows), options, source_.delimiter)),
          finder_(layout_.names, layout_.rows) {
        finder_.takeUnits(layout_.units);
        chooseColumns();
    }

    Survey read() {
        Cells cells;
        std::string scratch;
        while (const RowReader::Line* line = rows_.next()) {
            if (line->number % 16384 == 0)
                options_.progress.report("Reading", real(rows_.bytesRead()) / real(source_.bytes));
            splitCells(line->text, layout_.delimiter, cells, scratch);
            take(*line, cells);
        }
        resolveNumbers();
        keepGoodRows();
        return std::move(survey_);
    }

    TextColumn readTexts(const std::string& name) {
        text_column_ = finder_.named(name);
        texts_of_column_.heading = finder_.heading(*text_column_).text;
        read();
        return std::move(texts_of_column_);
    }

private:
    void chooseColumns() {
        survey_.format = source_.converted.format;
        survey_.sheets = source_.converted.sheets;
        survey_.findings = source_.converted.findings;
        if (layout_.has_supplied_names)
            survey_.findings.push_back(
                {"names_supplied",
                 fmt::format("The table has no header, and is read as a Deeper sonar's: {}.",
                             joined(layout_.names)),
                 Gravity::Note});
        std::vector<std::size_t> taken;
        if (!options_.is_time_series) {
            position_ = finder_.positionColumns(options_, survey_.findings);
            survey_.columns = {{"x", finder_.heading(position_.x.main).text},
                               {"y", finder_.heading(position_.y.main).text}};
            taken = position_.all();
        }
        chooseTime(taken);
        taken.insert(taken.end(), time_.begin(), time_.end());
        survey_.channels = finder_.namesOf(finder_.valueCandidates(taken));
        if (!options_.positions_only) {
            if (options_.is_time_series && options_.value.empty())
                value_ = finder_.levelColumn(taken);
            if (!value_)
                value_ = finder_.valueColumn(options_.value, taken, survey_.findings,
                                             source_.converted.has_main_value_first);
            survey_.quantity = finder_.heading(*value_).quantity;
            survey_.columns["value"] = finder_.heading(*value_).text;
            if (survey_.quantity.unit.empty()) takeListedUnit();
            if (!options_.keeps_flagged) validity_ = {finder_, *value_};
            if (!options_.is_time_series)
                two_tables_ =
                    SideBySide::find(layout_.names, layout_.rows, position_.x.main, *value_);
        }
        epsg_ = finder_.withRole(Heading::Role::Epsg);
        robot_ = finder_.withRole(Heading::Role::Robot);
        width_ = layout_.names.empty() ? layout_.width : layout_.names.size();
        place_.resize(std::max(
            width_,
            layout_.rows.empty() ? 0 : std::ranges::max(layout_.rows, {}, &Row::size).size()));
        std::iota(place_.begin(), place_.end(), std::size_t{0});
    }

    void chooseTime(std::vector<std::size_t> taken) {
        if (!options_.value.empty()) taken.push_back(finder_.named(options_.value));
        time_ = finder_.timeColumns(options_.time, taken, survey_.findings);
        // A mission's own seconds do not show that they are times.
        if (options_.is_time_series && time_.empty() && layout_.names.empty()) time_ = {0};
        if (options_.is_time_series && time_.empty())
            fail("no one column holds the times; name it \"time\"");
        if (time_.empty()) return;
        survey_.columns["time"] = joined(finder_.namesOf(time_), " + ");
        for (const std::size_t column : time_) {
            const Heading& heading = finder_.heading(column);
            // The unit, or the zone, may be from a second row.
            const bool shows_unit = heading.quantity.unit.empty() ||
                                    Heading(heading.text).quantity.unit == heading.quantity.unit;
            time_heading_ += (time_heading_.empty() ? "" : " ") +
                             (shows_unit ? heading.text : heading.quantity.label());
        }
        if (const std::optional<std::size_t> zone = finder_.zoneColumn(time_))
            time_.push_back(*zone);
    }

    void takeListedUnit() {
        const std::vector<std::string> units = finder_.listedUnits();
        if (units.size() == 1) survey_.quantity.unit = units.front();
        if (units.size() > 1)
            survey_.findings.push_back(
                {"units_differ", fmt::format("The table's rows are in several units ({}), and are "
                                             "not converted. Keep those of one.",
                                             joined(units))});
    }

    void take(const RowReader::Line& line, const Cells& cells) {
        const auto skip = [&](const char* reason) { survey_.skip(reason, line.number, line.text); };
        if (line.number == layout_.header_line && !layout_.names.empty()) return;
        std::size_t filled = cells.size();
        while (filled > 0 && cells[filled - 1].empty()) --filled;
        if (filled == 0) return skip("empty row");
        const bool is_of_units = !layout_.units.empty() && data_rows_ == 0 &&
                                 !holdsNumbers(cells) && line.number < layout_.lines.front();
        if (line.number <= layout_.header_line || is_of_units || isSummaryRow(cells))
            return skip("title or summary row");

        // The columns as the first header has them, wherever this block puts them.
        ordered_.assign(place_.size(), {});
        for (std::size_t column = 0; column < place_.size(); ++column) {
            if (place_[column] < cells.size()) ordered_[column] = cells[place_[column]];
        }
        if (options_.is_time_series && !holdsNumbers(cells) && takeHeader(cells))
            return skip("repeated header");
        const NumberCell x = coordinate(position_.x);
        const NumberCell y = coordinate(position_.y);
        if ((std::isnan(x.value) || std::isnan(y.value)) && !holdsNumbers(cells)) {
            if (takeHeader(cells)) return skip("repeated header");
            if (x.kind != NumberCell::Kind::Missing && y.kind != NumberCell::Kind::Missing &&
                !isComment(line.text))
                return skip("title or summary row");
        }
        if (isComment(line.text)) return skip("comment");
        // A cell too many or too few moves the others under the wrong headings.
        const bool short_row = cells.size() < width_;
        if (filled > width_ && cells.size() != layout_.header_width) {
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
        if (options_.is_time_series) return {0};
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
        const auto isPlaced = [&](std::size_t column) {
            return place[column] != std::string::npos;
        };
        const bool has_position = options_.is_time_series
                                      ? isPlaced(time_.front())
                                      : isPlaced(position_.x.main) && isPlaced(position_.y.main);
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
        layout_.header_width = cells.size();
        return true;
    }

    void keep(const RowReader::Line& line, NumberCell x, NumberCell y) {
        if (lines_.size() >= limits::kSamples) refuseRows();
        const NumberCell value = value_ ? parseValue(ordered_[*value_]) : NumberCell{0};
        if (value_) takeUnitOf(ordered_[*value_], line.number, survey_.quantity);
        const bool doubtful = std::isnan(x.value) || std::isnan(y.value) || std::isnan(value.value);
        if (lines_.size() < kHeadRows || (doubtful && texts_.size() < 10 * kHeadRows))
            texts_[lines_.size()] = line.text.substr(0, 200);
        x_.add(x);
        y_.add(y);
        values_.add(value);
        validity_.addRow(ordered_);
        if (two_tables_) two_tables_->addRow(ordered_);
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
        if (text_column_) {
            texts_of_column_.cells.resize(data_rows_);
            texts_of_column_.cells.emplace_back(ordered_[*text_column_]);
        }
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
        if (survey_.crs.empty() && !options_.is_time_series &&
            (unit == "km" || unit == "ft" || unit == "feet" || unit == "cm" || unit == "mm")) {
            failWith({"crs", {}, "name their system"},
                     "the positions are in {}, but without a coordinate system they must be metres",
                     unit);
        }
    }

    /// In metres, 0,0 is a real place unless all the rest lie far from it.
    bool zeroMeansNoFix() const {
        Box others;
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const Point p{x_[i].value, y_[i].value};
            if (isFinite(p) && p != Point{}) others.add(p);
        }
        if (looksLikeDegrees(others)) return true;
        return survey_.crs.geographic ||
               (!others.empty() && others.distanceTo({}) > std::max(1000.0, 5 * others.diagonal()));
    }

    /// Why a row has no position; null if it has one.
    const char* faultOfPosition(std::size_t i, Point p, bool zero_is_no_fix) const {
        if (x_[i].kind == NumberCell::Kind::Invalid || y_[i].kind == NumberCell::Kind::Invalid)
            return "position is not a number";
        if (!isFinite(p)) return kNoPosition;
        if (zero_is_no_fix && p == Point{}) return kNoFix;
        return isInRange(p, survey_.crs) ? nullptr : "position out of range";
    }

    const char* faultOfValue(std::size_t i) const {
        if (!std::isnan(values_[i].value)) return validity_.faultOf(i);
        return values_[i].kind == NumberCell::Kind::Missing ? "no value" : "value is not a number";
    }

    std::vector<Point> positionsOfRows() {
        std::vector<Point> positions(lines_.size(), {kNoValue, kNoValue});
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            const std::optional<std::size_t> row = two_tables_ ? two_tables_->rowOfPlace(i) : i;
            if (row) positions[i] = {x_[*row].value, y_[*row].value};
        }
        if (two_tables_) survey_.findings.push_back(two_tables_->note());
        if (!survey_.crs.geographic || !position_.geographic) return positions;
        const PackedAxes packed = findPackedAxes(positions, finder_, position_, layout_.rows);
        if (packed.x || packed.y) survey_.findings.push_back(packed.note());
        for (Point& position : positions) position = packed.unpacked(position);
        return positions;
    }

    std::vector<SurveyPoint> pointsOfRows() {
        const std::vector<Point> positions = positionsOfRows();
        const std::vector<double> times = times_.utcTimes(options_, time_heading_, survey_);
        std::vector<SurveyPoint> points;
        points.reserve(lines_.size());
        for (std::size_t i = 0; i < lines_.size(); ++i) {
            points.push_back({positions[i], values_[i].value, times.empty() ? kNoValue : times[i],
                              lines_[i].row, lines_[i].robot});
            points.back().limit = values_[i].limit;
        }
        return points;
    }

    /// Gives a position to the rows that lack only that, and takes their faults away.
    void placeBetweenFixes(std::vector<SurveyPoint>& points, std::vector<const char*>& faults) {
        const auto lacksFix = [](const char* fault) {
            return fault == kNoPosition || fault == kNoFix;
        };
        if (time_.empty() || options_.positions_only || two_tables_ ||
            std::ranges::none_of(faults, lacksFix))
            return;
        std::vector<SurveyPoint> fixes;
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (!faults[i]) fixes.push_back(points[i]);
        }
        const BetweenFixes between(fixes, survey_.crs.geographic);
        std::size_t placed = 0;
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (!lacksFix(faults[i]) || faultOfValue(i)) continue;
            const std::optional<Point> place = between.at(points[i].robot, points[i].time_s);
            if (!place) continue;
            points[i].position = *place;
            faults[i] = nullptr;
            ++placed;
        }
        if (placed == 0) return;
        survey_.track = std::move(fixes);
        survey_.findings.push_back(
            {"placed_between_fixes",
             fmt::format(
                 "Readings with no fix are placed between the fixes, by their time: {} of them.",
                 formatNumber(real(placed), 9)),
             Gravity::Note});
    }

    void keepGoodRows() {
        survey_.robots.resize(robots_.size());
        for (const auto& [name, robot] : robots_) survey_.robots[robot] = name;
        std::vector<SurveyPoint> points = pointsOfRows();
        validity_.resolve([&](std::size_t i) { return values_[i].value; }, survey_.findings);
        const bool zero_is_no_fix = zeroMeansNoFix();
        std::vector<const char*> faults;
        for (std::size_t i = 0; i < points.size(); ++i) {
            faults.push_back(faultOfPosition(i, points[i].position, zero_is_no_fix));
            if (faults.back()) continue;
            ++survey_.positions;
            survey_.bounds.add(points[i].position);
        }
        if (survey_.crs.geographic) {
            const auto exchanged =
                std::ranges::count_if(points, hasExchangedAngles, &SurveyPoint::position);
            if (static_cast<std::size_t>(exchanged) > survey_.positions)
                refuseExchangedAngles(
                    std::ranges::find_if(points, hasExchangedAngles, &SurveyPoint::position)
                        ->position);
        }
        placeBetweenFixes(points, faults);
        std::size_t kept = 0;
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (const char* fault = faults[i] ? faults[i] : faultOfValue(i)) {
                survey_.skip(fault, lines_[i].number, texts_.contains(i) ? texts_.at(i) : "");
            } else {
                points[kept++] = points[i];
            }
        }
        points.resize(kept);
        survey_.samples = std::move(points);
    }

    struct Origin {
        std::size_t number = 0;
        std::size_t row = 0;
        int robot = 0;
    };

    const ReadingOptions& options_;
    TableSource source_;
    RowReader rows_;
    TableLayout layout_;
    ColumnFinder finder_;
    Survey survey_;

    PositionColumns position_;
    std::vector<std::size_t> time_;
    std::string time_heading_;
    std::optional<std::size_t> value_;
    std::optional<std::size_t> epsg_;
    std::optional<std::size_t> robot_;
    std::optional<SideBySide> two_tables_;
    /// Where the current block has each column of the first header.
    std::vector<std::size_t> place_;
    std::size_t width_ = 0;
    Cells ordered_;

    NumberColumn x_;
    NumberColumn y_;
    NumberColumn values_;
    TimeColumn times_{source_.converted.day_zero_s};
    ValidityColumns validity_;
    std::optional<std::size_t> text_column_;
    TextColumn texts_of_column_;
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
    return TableReader(sourceOf(file, options), options).read();
}

TextColumn readTableTexts(const InputFile& file, ReadingOptions options, const std::string& name) {
    options.positions_only = true;
    return TableReader(sourceOf(file, options), options).readTexts(name);
}

TableLayout previewTable(const InputFile& file, const ReadingOptions& options) {
    TableSource source = sourceOf(file, options);
    RowReader rows(std::move(source.text));
    return findLayout(rows.head(kHeadRows), options, source.delimiter);
}

}  // namespace transect
