#include <fmt/chrono.h>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/level_file.h"
#include "core/workflow/recipe/recipe.h"

namespace transect {
namespace {

/// The clock that a gauge's table can be compared with.
double gaugeTimeOf(const SurveyPoint& sample) {
    return std::isnan(sample.utc_s) ? sample.time_s : sample.utc_s;
}

/// "2025-06-10 03:20 to 13:40".
std::string spanText(double from_s, double to_s) {
    if (!isUtc(from_s) || !isUtc(to_s)) return fmt::format("{:.0f} to {:.0f} s", from_s, to_s);
    const std::string from = fmt::format("{:%Y-%m-%d %H:%M}", fmt::gmtime(std::llround(from_s)));
    const std::string to = fmt::format("{:%Y-%m-%d %H:%M}", fmt::gmtime(std::llround(to_s)));
    const std::size_t clock = from.find(' ') + 1;
    return from + " to " + (to.starts_with(from.substr(0, clock)) ? to.substr(clock) : to);
}

WaterLevels levelsFor(const InputFile& file, const Arguments& arguments, const Worksheet& sheet,
                      std::span<const double> times_s) {
    const ReadingOptions of_survey = readingOptionsOf(sheet.table.reading());
    ReadingOptions options{.value = toText(arguments.value("level_value")),
                           .date_order = of_survey.date_order,
                           .decimal_mark = of_survey.decimal_mark,
                           .zone = toText(arguments.value("level_zone")),
                           .progress = sheet.progress};
    WaterLevels levels = readWaterLevels(file, options, times_s);
    // Two tables that name no zone were written by the same clocks.
    if (options.zone.empty() && levels.has_unzoned_times && sheet.survey.has_unzoned_times &&
        !of_survey.zone.empty()) {
        options.zone = of_survey.zone;
        levels = readWaterLevels(file, options, times_s);
    }
    const bool is_table_sure = !levels.has_unzoned_times || !options.zone.empty();
    const bool is_survey_sure = !sheet.survey.has_unzoned_times || !of_survey.zone.empty();
    const std::string name = file.path().filename().string();
    if (is_survey_sure && !is_table_sure)
        levels.findings.push_back(
            {"zone_unknown",
             fmt::format("The survey's times have a time zone, but those of {} have none, and are "
                         "taken as UTC. If they are local, the levels are of the wrong hours.",
                         name),
             Gravity::Warning, Remedy{"level_zone", {}, "give the table's zone"}});
    if (is_table_sure && !is_survey_sure)
        levels.findings.push_back(
            {"zone_unknown",
             fmt::format("The times of {} have a time zone, but the survey's have none, and are "
                         "taken as UTC. If they are local, the levels are of the wrong hours.",
                         name),
             Gravity::Warning, Remedy{"zone", {}, "give the survey's zone"}});
    return levels;
}

/// What turns the table's heights into the survey's unit.
double factorOfLevels(const WaterLevels& levels, const Arguments& arguments, Survey& survey) {
    const std::string given = toText(arguments.value("level_unit"));
    const Quantity level{"the water level", given.empty() ? levels.unit : given};
    const double factor = metresInUnitOf(level) / metresInUnitOf(survey.quantity);
    if (level.unit.empty() && factor != 1)
        survey.findings.push_back(
            {"unit_assumed",
             fmt::format("The water levels have no unit, and are taken as metres, while the survey "
                         "is in {}.",
                         survey.quantity.unit),
             Gravity::Warning,
             Remedy{"level_unit", survey.quantity.unit, "read them as " + survey.quantity.unit}});
    return factor;
}

/// Takes out the samples at whose time the level is not known, and says why.
void leaveOutUncovered(const WaterLevels& levels, const std::string& name, Worksheet& sheet) {
    std::vector<double> times_s;
    std::vector<Point> places;
    for (const SurveyPoint& sample : sheet.survey.samples) {
        if (!std::isnan(levels.at(gaugeTimeOf(sample)))) continue;
        times_s.push_back(gaugeTimeOf(sample));
        places.push_back(sample.position);
    }
    if (times_s.empty()) return;
    sheet.leaveOut("no water level at its time", [&](const SurveyPoint& sample) {
        return std::isnan(levels.at(gaugeTimeOf(sample)));
    });
    const auto in_gap = std::ranges::find_if(
        times_s, [&](double time_s) { return levels.gapAt(time_s).has_value(); });
    const std::string own_span =
        spanText(levels.entries.front().time_s, levels.entries.back().time_s);
    std::string cause = "runs only from " + own_span;
    if (in_gap != times_s.end()) {
        const WaterLevels::Gap gap = levels.gapAt(*in_gap).value();
        cause =
            "has a gap from " + spanText(gap.from_s, gap.to_s) + ", which is too long to bridge";
    }
    const Spread span = spreadOf(times_s);
    if (!sheet.survey.samples.empty()) {
        sheet.survey.findings.push_back(
            {.kind = "no_water_level",
             .text = fmt::format("{} samples have no water level, and are left out: {} {}.",
                                 formatNumber(real(times_s.size()), 9), name, cause),
             .places = {places.front()}});
    } else if (in_gap != times_s.end()) {
        fail("no sample has a water level, since {} {}", name, cause);
    } else {
        fail("{}: its times ({}) cover none of the survey's ({}); check that both use one clock",
             name, own_span, spanText(span.min, span.max));
    }
}

std::string reduceToDatum(const Step& step, const Arguments& arguments, Worksheet& sheet) {
    if (step.file.empty())
        failWith({"water_level", {}, "give one"},
                 "a gauge's datum, zone or unit needs its table of times and heights");
    Survey& survey = sheet.survey;
    std::vector<double> times_s;
    for (const SurveyPoint& sample : survey.samples) times_s.push_back(gaugeTimeOf(sample));
    if (spreadOf(times_s).count == 0 && !times_s.empty())
        fail("{} has no times, which a water level needs", sheet.table.file().name());

    const InputFile file(step.file, sheet.folder);
    const std::string name = file.path().filename().string();
    const WaterLevels levels = levelsFor(file, arguments, sheet, times_s);
    addFindings(survey.findings, levels.findings);
    const double factor =
        within(file.name(), [&] { return factorOfLevels(levels, arguments, survey); });
    leaveOutUncovered(levels, name, sheet);

    // High water makes a depth larger, whether it is written as positive or as negative.
    const double downward = sideOf(survey) < 0 ? -1 : 1;
    const std::optional<double> datum = arguments.optional("datum");
    std::vector<double> heights;
    for (SurveyPoint& sample : survey.samples) {
        heights.push_back(factor * (levels.at(gaugeTimeOf(sample)) - datum.value_or(0)));
        sample.correctTo(sample.value - downward * heights.back());
    }
    sheet.lowest_level = std::ranges::min(levels.entries, {}, &WaterLevels::Entry::height).height;
    sheet.corrections["water_level"] = name;
    if (datum) sheet.corrections["datum"] = *datum;
    const Spread used = spreadOf(heights);
    return fmt::format("Take off the water level of {}: {} to {}.", name, formatNumber(used.min),
                       formatNumber(used.max));
}

}  // namespace

StepKind waterLevelStepKind() {
    return {
        .name = "water_level",
        .title = "Take off the water level",
        .parameters =
            {Parameter::number("datum", "Gauge at datum", "", -1e6, 1e6, {},
                               "The gauge's reading at the chart's datum, in the gauge's unit.",
                               "0"),
             Parameter::text("level_unit", "Gauge's unit",
                             "The unit of the gauge's heights, if its table does not say.",
                             "from the table"),
             Parameter::text("level_zone", "Gauge's time zone",
                             "That of a table which names none, such as +02:00 or Europe/Oslo.",
                             "from the table"),
             Parameter::text("level_value", "Gauge's column",
                             "The column of the heights, by name or by number from 1.", "auto")},
        .apply = reduceToDatum,
        .file_label = "Times and heights",
        .is_for_one_channel = true};
}

}  // namespace transect
