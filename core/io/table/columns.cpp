#include "core/io/table/columns.h"

#include <array>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_cell.h"
#include "core/io/table/validity.h"

namespace transect {
namespace {

using Role = Heading::Role;

/// The names that mark a column as the value, the strongest first.
constexpr std::array<std::string_view, 4> kPlainValues{"value", "depth", "waterdepth", "z"};

template <typename Items, typename Item>
bool among(const Items& items, const Item& item) {
    return std::ranges::find(items, item) != items.end();
}

bool isPartOfAngle(const Heading& heading, std::string_view part) {
    return heading.words.size() > 1 ? heading.words.back().starts_with(part)
                                    : lowercase(heading.quantity.unit).starts_with(part);
}

/// "Boat" and "vehicle_id" do, but "vehicle_speed" and "boat mode" do not.
bool namesRobots(const Heading& heading) {
    constexpr std::array<std::string_view, 3> kRobots{"robot", "vehicle", "boat"};
    constexpr std::array<std::string_view, 12> kOfNames{"id",  "name",   "no",     "nr",
                                                        "num", "number", "index",  "idx",
                                                        "key", "label",  "serial", "survey"};
    const auto isRobot = [&](const std::string& word) { return among(kRobots, word); };
    const auto isOfName = [&](const std::string& word) {
        return isRobot(word) || among(kOfNames, word);
    };
    return !isUnit(heading.quantity.unit) && std::ranges::any_of(heading.words, isRobot) &&
           std::ranges::all_of(heading.words, isOfName);
}

/// How a column's numbers follow each other.
enum class Course { Free, Rises, RisesEvenly, Counts };

Course courseOf(std::span<const Row> rows, std::size_t column) {
    constexpr std::size_t kLeastSteps = 3;
    // A counter may skip a point that was deleted, and a clock may miss a beat.
    constexpr double kLeastRegularShare = 0.9;
    constexpr double kJitterShare = 0.1;
    std::vector<double> steps;
    double last = kNoValue;
    for (const Row& row : rows) {
        const double number = column < row.size() ? parseCell(row[column]).value : kNoValue;
        if (std::isnan(number)) continue;
        if (number <= last) return Course::Free;
        if (!std::isnan(last)) steps.push_back(number - last);
        last = number;
    }
    if (steps.size() < kLeastSteps) return Course::Free;
    const double least_regular = kLeastRegularShare * real(steps.size());
    if (last == std::round(last) && real(std::ranges::count(steps, 1.0)) >= least_regular)
        return Course::Counts;
    const double usual = median(steps);
    const auto even = std::ranges::count_if(
        steps, [&](double step) { return std::abs(step - usual) <= kJitterShare * usual; });
    return real(even) >= least_regular ? Course::RisesEvenly : Course::Rises;
}

/// UTM's northings have seven digits almost everywhere, and its eastings always six.
bool looksLikeNorthingFirst(const Box& range) {
    return range.min.x >= 1e6 && range.max.x < 1e7 && range.min.y >= 1e5 && range.max.y < 1e6;
}

}  // namespace

std::vector<std::size_t> PositionColumns::all() const {
    std::vector<std::size_t> columns = counters;
    for (const CoordinateColumns& axis : {x, y}) {
        for (const auto& column :
             {std::optional(axis.main), axis.minutes, axis.seconds, axis.hemisphere}) {
            if (column) columns.push_back(*column);
        }
    }
    return columns;
}

ColumnFinder::ColumnFinder(const std::vector<std::string>& names, std::span<const Row> rows)
    : has_header_(!names.empty()), rows_(rows) {
    std::size_t width = names.size();
    if (!has_header_) {
        for (const Row& row : rows) width = std::max(width, row.size());
    }
    for (std::size_t i = 0; i < width; ++i) {
        const bool unnamed = !has_header_ || trimmed(names[i]).empty();
        headings_.emplace_back(unnamed ? fmt::format("column {}", i + 1) : names[i]);
        // A first column with no heading is a data frame's index.
        if (unnamed && has_header_ && i == 0) headings_.back().role = Role::Auxiliary;
    }
    if (has_header_) reviseRoles(names);
}

void ColumnFinder::reviseRoles(const std::vector<std::string>& names) {
    // These may be chosen as the value, and are taken for it only if nothing else could be.
    std::vector<std::size_t> unlikely;
    for (std::size_t column = 0; column < headings_.size(); ++column) {
        Heading& heading = headings_[column];
        const bool is_measured = share(column, [](const std::string& cell) {
                                     const double number = parseValue(cell).value;
                                     return !std::isnan(number) && number != std::round(number);
                                 }) > 0;
        const bool may_name = heading.role == Role::Robot || heading.role == Role::Auxiliary;
        if (may_name && namesRobots(heading) && !is_measured) {
            heading.role = Role::Robot;
        } else if (heading.role == Role::Robot ||
                   (heading.role == Role::Other &&
                    (trimmed(names[column]).empty() || namesValidity(heading)))) {
            heading.role = Role::Auxiliary;
            unlikely.push_back(column);
        }
    }
    const auto isLikely = [&](std::size_t c) {
        return headings_[c].role == Role::Other &&
               (isNumeric(c) || among(kPlainValues, headings_[c].key()));
    };
    if (!where(isLikely).empty()) return;
    for (const std::size_t column : unlikely) {
        if (isNumeric(column)) headings_[column].role = Role::Other;
    }
}

void ColumnFinder::takeUnits(const Row& units) {
    // Anything longer is a description.
    constexpr std::size_t kLongestUnit = 16;
    for (std::size_t column = 0; column < std::min(units.size(), headings_.size()); ++column) {
        const std::string& cell = units[column];
        std::string& unit = headings_[column].quantity.unit;
        const bool is_rule = cell.find_first_not_of("-=") == std::string::npos;
        if (!unit.empty() || is_rule || cell.size() > kLongestUnit) continue;
        const bool is_bracketed = cell.find_first_of("([") == 0;
        unit = Heading(is_bracketed ? "value " + cell : "value (" + cell + ")").quantity.unit;
    }
}

std::vector<std::string> ColumnFinder::listedUnits() const {
    const std::vector<std::size_t> columns = where([&](std::size_t c) {
        const std::string key = headings_[c].key();
        return key == "unit" || key == "units" || key == "unitofmeasure";
    });
    std::vector<std::string> units;
    for (const Row& row : rows_) {
        if (columns.empty() || columns.front() >= row.size()) continue;
        const std::string& cell = row[columns.front()];
        // "Unit" may also number the boats.
        if (isUnit(cell) && !among(units, cell)) units.push_back(cell);
    }
    return units;
}

std::vector<std::size_t> ColumnFinder::where(const std::function<bool(std::size_t)>& test) const {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < headings_.size(); ++column) {
        if (test(column)) columns.push_back(column);
    }
    return columns;
}

std::vector<std::string> ColumnFinder::namesOf(const std::vector<std::size_t>& columns) const {
    std::vector<std::string> names;
    for (const std::size_t column : columns) names.push_back(headings_[column].text);
    return names;
}

double ColumnFinder::share(std::size_t column,
                           const std::function<bool(const std::string&)>& test) const {
    double filled = 0;
    double passed = 0;
    for (const Row& row : rows_) {
        if (column >= row.size() || parseCell(row[column]).kind == NumberCell::Kind::Missing)
            continue;
        filled += 1;
        passed += test(row[column]) ? 1 : 0;
    }
    return filled > 0 ? passed / filled : 0;
}

bool ColumnFinder::isNumeric(std::size_t column) const {
    return share(column,
                 [](const std::string& cell) { return !std::isnan(parseValue(cell).value); }) > 0.5;
}

bool ColumnFinder::isEpoch(std::size_t column) const {
    return share(column, [](const std::string& cell) { return parseTime(cell).isEpoch(); }) > 0.5;
}

std::size_t ColumnFinder::named(const std::string& name) const {
    std::vector<std::size_t> found =
        where([&](std::size_t c) { return headings_[c].text == name; });
    if (found.empty())
        found = where([&](std::size_t c) {
            return lowercase(headings_[c].text) == lowercase(trimmed(name));
        });
    const double number = parseNumber(name).value_or(0);
    if (found.empty() && number >= 1 && number <= real(headings_.size()) &&
        number == std::round(number))
        return floorToInt(number) - 1;
    if (found.empty()) found = where([&](std::size_t c) { return headings_[c].answersTo(name); });
    if (found.empty())
        found = where([&](std::size_t c) {
            return !headings_[c].words.empty() && headings_[c].words.front() == lowercase(name);
        });
    if (found.size() == 1) return found.front();
    if (found.empty())
        fail("there is no column {}; the columns are {}", inQuotes(name),
             joined(namesOf(where([](std::size_t) { return true; }))));
    fail("{} could mean columns {} and {} ({}); give its number", inQuotes(name), found[0] + 1,
         found[1] + 1, joined(namesOf(found)));
}

std::optional<std::size_t> ColumnFinder::withRole(Role role) const {
    const auto found = where([&](std::size_t c) { return headings_[c].role == role; });
    return found.empty() ? std::nullopt : std::optional(found.front());
}

CoordinateColumns ColumnFinder::withCompanions(std::size_t column) const {
    const Heading& main = headings_[column];
    const std::string unit = lowercase(main.quantity.unit);
    const bool is_angle = main.role == Role::Longitude || main.role == Role::Latitude;
    CoordinateColumns result{column};
    result.negated =
        is_angle &&
        (main.has("w") || main.has("s") || main.has("west") || main.has("south") || unit == "w" ||
         unit == "s" || unit.ends_with("°w") || unit.ends_with("°s") || unit.ends_with(" w") ||
         unit.ends_with(" s") || unit.ends_with("west") || unit.ends_with("south"));
    std::size_t next = column + 1;
    const auto continues = [&](std::string_view part) {
        return is_angle && next < headings_.size() && headings_[next].role == main.role &&
               isPartOfAngle(headings_[next], part);
    };
    if (continues("min")) result.minutes = next++;
    if (continues("sec")) result.seconds = next++;
    const auto isHemisphere = [](const std::string& cell) {
        return trimmed(cell).size() == 1 && cell.find_first_of("NSEWnsew") != std::string::npos;
    };
    if ((is_angle || !has_header_) && next < headings_.size() && share(next, isHemisphere) > 0.9)
        result.hemisphere = next;
    return result;
}

Box ColumnFinder::rangeOf(std::size_t x, std::size_t y) const {
    Box range;
    for (const Row& row : rows_) {
        if (std::max(x, y) >= row.size()) continue;
        const Point p{parseCoordinate(row[x]).value, parseCoordinate(row[y]).value};
        if (isFinite(p) && p != Point{}) range.add(p);
    }
    return range;
}

PositionColumns ColumnFinder::positionColumns(const ReadingOptions& options,
                                              Findings& findings) const {
    const auto holdsCoordinates = [&](std::size_t c) {
        return share(c, [](const std::string& cell) {
                   return !std::isnan(parseCoordinate(cell).value);
               }) > 0.3;
    };
    const auto find = [&](Role role, const char* setting) -> std::optional<std::size_t> {
        const auto fits = [&](std::size_t c) {
            return headings_[c].role == role && !isPartOfAngle(headings_[c], "min") &&
                   !isPartOfAngle(headings_[c], "sec");
        };
        std::vector<std::size_t> found =
            where([&](std::size_t c) { return fits(c) && holdsCoordinates(c); });
        if (found.empty())
            found = where([&](std::size_t c) { return fits(c) && headings_[c].plain; });
        if (std::ranges::any_of(found, [&](std::size_t c) { return headings_[c].plain; }))
            std::erase_if(found, [&](std::size_t c) { return !headings_[c].plain; });
        if (found.size() > 1)
            failWith({setting, {}, "choose one"}, "several columns could be the position: {}",
                     joined(namesOf(found)));
        return found.empty() ? std::nullopt : std::optional(found.front());
    };
    // Longitude and latitude need no coordinate system, so they win unless a projected one is
    // given.
    const bool projected = !options.crs.empty() ? !Crs::parse(options.crs).geographic : false;
    std::array<std::pair<Role, Role>, 2> pairs{
        {{Role::Longitude, Role::Latitude}, {Role::X, Role::Y}}};
    if (projected) std::swap(pairs[0], pairs[1]);
    for (const auto& [east, north] : pairs) {
        const auto x = options.x.empty() ? find(east, "x") : named(options.x);
        const auto y = options.y.empty() ? find(north, "y") : named(options.y);
        if (!x || !y) continue;
        if (*x == *y) fail("x and y are both the column {}", headings_[*x].text);
        // The headings themselves may be exchanged, which the numbers then show.
        const bool is_misnamed =
            headings_[*x].role == Role::Latitude && hasExchangedAngles(rangeOf(*y, *x).centre());
        if (headings_[*x].role == Role::Latitude && !is_misnamed)
            fail("{} is chosen as x, but x is the longitude and y the latitude",
                 headings_[*x].text);
        const bool geographic =
            headings_[*x].role == Role::Longitude || is_misnamed ||
            (!has_header_ && options.crs.empty() && looksLikeDegrees(rangeOf(*x, *y)));
        if (geographic && !has_header_)
            findings.push_back(
                {"degrees_assumed",
                 "The positions look like degrees, and are read as longitude and latitude.",
                 Gravity::Note, Remedy{"crs", "none", "read them as metres"}});
        PositionColumns chosen{withCompanions(*x), withCompanions(*y), geographic};
        if (!has_header_ && std::min(*x, *y) > 0 && courseOf(rows_, 0) == Course::Counts)
            chosen.counters = {0};
        return chosen;
    }
    if (has_header_ || !options.x.empty() || !options.y.empty()) {
        failWith(choiceOfAxes("choose them"),
                 "no columns are named like positions; the columns are {}",
                 joined(namesOf(where([](std::size_t) { return true; }))));
    }
    return guessPositions(options, findings);
}

bool ColumnFinder::looksLikePlace(std::size_t x, std::size_t y) const {
    // The coordinates of national grids are larger than this, and few measurements are.
    constexpr double kLeastProjected = 1e4;
    const Box range = rangeOf(x, y);
    const Point centre = range.centre();
    return looksLikeDegrees(range) ||
           std::min(std::abs(centre.x), std::abs(centre.y)) > kLeastProjected;
}

std::vector<std::size_t> ColumnFinder::takeCounters(std::vector<std::size_t>& numeric) const {
    constexpr std::size_t kPositionAndValue = 3;
    std::vector<std::size_t> counters;
    // Two columns alone can only be a position.
    while (numeric.size() >= kPositionAndValue) {
        const Course course = courseOf(rows_, numeric[0]);
        const bool is_spare = numeric.size() > kPositionAndValue;
        const bool precedes_place = is_spare && looksLikePlace(numeric[1], numeric[2]);
        if (course == Course::Counts || (course != Course::Free && precedes_place)) {
            counters.push_back(numeric[0]);
            numeric.erase(numeric.begin());
            continue;
        }
        if (course == Course::RisesEvenly && is_spare && !looksLikePlace(numeric[0], numeric[1]))
            failWith(choiceOfAxes("choose the position"),
                     "the table has no header, and column {} could be a clock or a coordinate",
                     numeric[0] + 1);
        break;
    }
    return counters;
}

PositionColumns ColumnFinder::guessPositions(const ReadingOptions& options,
                                             Findings& findings) const {
    std::vector<std::size_t> numeric = where([&](std::size_t c) {
        const bool is_value = !options.value.empty() && named(options.value) == c;
        const bool is_time = !options.time.empty() && named(options.time) == c;
        return !is_value && !is_time && !isEpoch(c) &&
               share(c, [](const std::string& cell) {
                   return !std::isnan(parseCoordinate(cell).value) && !parseTime(cell).hasClock();
               }) > 0.5;
    });
    if (numeric.size() < 2)
        fail("the table has no header, and no two columns of numbers that could be positions");
    const std::vector<std::size_t> counters = takeCounters(numeric);
    if (!counters.empty() && numeric.size() == 2 && options.value.empty() &&
        !options.positions_only)
        failWith(choiceOfAxes("read it as a coordinate"),
                 "the table has no header, and column {} only counts the rows, which leaves no "
                 "column for a value",
                 counters.back() + 1);
    std::size_t x = numeric[0];
    std::size_t y = numeric[1];
    const Box range = rangeOf(x, y);
    const bool geographic =
        options.crs.empty() ? looksLikeDegrees(range) : Crs::parse(options.crs).geographic;
    const bool is_latitude_first = geographic && std::abs(range.centre().y) > 90;
    if (geographic && !is_latitude_first && std::abs(range.centre().x) <= 90) {
        failWith(choiceOfAxes("say which is the longitude and which the latitude"),
                 "the table has no header, and columns {} and {} look like degrees in either "
                 "order; if they are metres, give the coordinate system as none",
                 x + 1, y + 1);
    }
    // Land surveyors write the point's number, its northing and then its easting.
    const bool is_northing_first =
        !geographic && !counters.empty() && looksLikeNorthingFirst(range);
    if (is_latitude_first || is_northing_first)
        std::swap(x, y);
    else if (options.crs.empty() && looksLikeNorthingFirst(range)) {
        findings.push_back(
            {"axes_exchanged",
             fmt::format("Columns {} and {} look exchanged, with the northing first.", x + 1,
                         y + 1),
             Gravity::Warning,
             Remedy{.setting = "x",
                    .value = std::to_string(y + 1),
                    .action = "exchange them",
                    .also = {{"y", std::to_string(x + 1)}}}});
    }
    findings.push_back(
        {"positions_guessed",
         fmt::format("The table has no header: column {} is read as {} and column {} as {}.", x + 1,
                     geographic ? "longitude" : "x", y + 1, geographic ? "latitude" : "y"),
         Gravity::Note, choiceOfAxes("choose")});
    return {withCompanions(x), withCompanions(y), geographic, counters};
}

std::vector<std::size_t> ColumnFinder::timeColumns(const std::string& given,
                                                   const std::vector<std::size_t>& taken,
                                                   Findings& findings) const {
    const auto holding = [&](bool date, bool clock) {
        return where([&](std::size_t c) {
            // Degrees, minutes and seconds may be written like a long span of time.
            const Role role = headings_[c].role;
            const bool may_be_span = role != Role::Latitude && role != Role::Longitude;
            const auto fits = [&](const std::string& text) {
                const TimeCell cell = parseTime(text);
                return cell.hasDate() == date &&
                       (cell.hasClock() || (may_be_span && cell.hasSpan())) == clock;
            };
            return !among(taken, c) && share(c, fits) > 0.5;
        });
    };
    std::vector<std::size_t> dates = holding(true, false);
    std::vector<std::size_t> moments = holding(true, true);
    const std::vector<std::size_t> clocks = holding(false, true);
    const auto isMidnight = [](const std::string& cell) {
        return parseTime(cell).clock_s == 0 && !parseTime(cell).has_zone;
    };
    // Some programs write a date with a midnight, beside the time of day.
    if (dates.empty() && moments.size() == 1 && clocks.size() == 1 &&
        share(moments.front(), isMidnight) == 1)
        std::swap(dates, moments);
    // A spreadsheet may show one moment twice, as a date and as a time of day.
    const auto hasTwins = [&](const Row& row) {
        return timeText(row, {moments[0]}) == timeText(row, {moments[1]});
    };
    if (moments.size() == 2 && std::ranges::all_of(rows_, hasTwins)) moments.pop_back();
    const bool paired = dates.size() == 1 && clocks.size() == 1;
    if (lowercase(given) == "none") return {};
    if (!given.empty()) {
        const std::size_t column = named(given);
        return paired && (column == dates[0] || column == clocks[0])
                   ? std::vector{dates[0], clocks[0]}
                   : std::vector{column};
    }

    const auto isNamedTime = [&](std::size_t c) {
        return headings_[c].role == Role::Time || headings_[c].role == Role::Date;
    };
    std::vector<std::size_t> found = moments;
    for (const std::size_t c : where([&](std::size_t c) {
             return !among(taken, c) && (isNamedTime(c) || !has_header_) && isEpoch(c);
         }))
        found.push_back(c);
    if (found.empty() && paired) return {dates[0], clocks[0]};
    if (found.empty()) found = clocks;
    if (found.empty())
        found = where(
            [&](std::size_t c) { return !among(taken, c) && isNamedTime(c) && isNumeric(c); });
    if (found.empty()) found = dates;
    if (found.size() > 1 &&
        std::ranges::count_if(found, [&](std::size_t c) { return headings_[c].plain; }) == 1) {
        std::erase_if(found, [&](std::size_t c) { return !headings_[c].plain; });
    }
    if (found.size() <= 1) return found;
    findings.push_back({"time_unclear", "Several columns could be the time, so none is used.",
                        Gravity::Warning, Remedy{"time", {}, "choose one", namesOf(found)}});
    return {};
}

std::optional<std::size_t> ColumnFinder::zoneColumn(const std::vector<std::size_t>& time) const {
    if (time.empty() || rows_.empty()) return std::nullopt;
    const std::vector<std::size_t> found = where([&](std::size_t c) {
        const std::string key = headings_[c].key();
        if (key != "tz" && key != "tzcd" && key != "timezone") return false;
        const std::string written = timeText(rows_.front(), time);
        return !parseTime(written).has_zone &&
               parseTime(written + " " + timeText(rows_.front(), {c})).has_zone;
    });
    return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<std::size_t> ColumnFinder::levelColumn(const std::vector<std::size_t>& taken) const {
    std::vector<std::size_t> found = valueCandidates(taken);
    std::erase_if(found, [&](std::size_t c) {
        const Heading& heading = headings_[c];
        const bool is_named = heading.isHeight() || heading.has("stage") || heading.has("tide");
        return !is_named || heading.role == Role::Auxiliary;
    });
    return found.size() == 1 ? std::optional(found.front()) : std::nullopt;
}

std::vector<std::size_t> ColumnFinder::valueCandidates(
    const std::vector<std::size_t>& taken) const {
    return where([&](std::size_t c) {
        const Role role = headings_[c].role;
        return !among(taken, c) && (role == Role::Other || role == Role::Auxiliary) && isNumeric(c);
    });
}

void ColumnFinder::requireNamedValueToBeNumbers(const std::vector<std::size_t>& taken) const {
    const auto spoilt = where([&](std::size_t c) {
        const bool has_cells = share(c, [](const std::string&) { return true; }) > 0;
        return !among(taken, c) && among(kPlainValues, headings_[c].key()) && has_cells &&
               !isNumeric(c);
    });
    if (spoilt.empty()) return;
    failWith({"value", {}, "choose another", namesOf(valueCandidates(taken))},
             "the column {} does not hold numbers", headings_[spoilt.front()].text);
}

std::size_t ColumnFinder::valueColumn(const std::string& given,
                                      const std::vector<std::size_t>& taken, Findings& findings,
                                      bool is_first_usual) const {
    if (!given.empty()) return named(given);
    const std::vector<std::size_t> all = valueCandidates(taken);
    std::vector<std::size_t> likely = all;
    std::erase_if(likely, [&](std::size_t c) { return headings_[c].role == Role::Auxiliary; });
    if (likely.size() == 1) {
        if (!among(kPlainValues, headings_[likely.front()].key()))
            requireNamedValueToBeNumbers(taken);
        return likely.front();
    }
    const auto others =
        where([&](std::size_t c) { return !among(taken, c) && headings_[c].role == Role::Other; });
    // A lone column that is empty or spoilt at the top still is the value.
    if (all.empty() && others.size() == 1) return others.front();
    if (all.empty())
        fail("no column besides the position holds numbers; the columns are {}",
             joined(namesOf(where([](std::size_t) { return true; }))));

    const auto announce = [&](std::size_t column) {
        findings.push_back({"value_chosen", fmt::format("The value is {}.", headings_[column].text),
                            Gravity::Note, Remedy{"value", {}, "choose another", namesOf(all)}});
        return column;
    };
    if (!has_header_) return announce(all.front());
    if (is_first_usual && !likely.empty()) return announce(likely.front());
    for (const std::string_view plain : kPlainValues) {
        std::vector<std::size_t> found = likely;
        std::erase_if(found, [&](std::size_t c) { return headings_[c].key() != plain; });
        // Of DEPTH and DEPTH_M, only the second says what its numbers are.
        if (found.size() > 1)
            std::erase_if(found, [&](std::size_t c) { return headings_[c].quantity.unit.empty(); });
        if (found.size() == 1) return announce(found.front());
    }
    failWith({"value", {}, "choose one"}, "several columns could be the value: {}",
             joined(namesOf(all)));
}

}  // namespace transect
