#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/level_file.h"
#include "core/workflow/recipe/recipe.h"

/// The steps that change every value: the unit, an offset and the water level.
namespace transect {
namespace {

/// The metres in one of a quantity's unit. Lengths with no unit are metres.
double metresInUnitOf(const Quantity& quantity) {
    const std::optional<double> metres = quantity.unit.empty() ? 1 : metresIn(quantity.unit);
    if (!metres)
        fail("{} is in {}, which is no unit of length", quantity.name, inQuotes(quantity.unit));
    return *metres;
}

std::string convert(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    Survey& survey = sheet.survey;
    const std::string& unit = arguments.choice("unit");
    const double factor = metresInUnitOf(survey.quantity) / metresIn(unit).value();
    const std::string from = survey.quantity.unit.empty() ? "m" : survey.quantity.unit;
    if (survey.quantity.unit.empty() && factor != 1)
        survey.findings.push_back(
            {"unit_assumed",
             fmt::format("{} has no unit, so it is taken as metres, and converted to {}.",
                         survey.quantity.name, unit)});
    for (SurveyPoint& sample : survey.samples) sample.correctTo(factor * sample.value);
    survey.quantity.unit = unit;
    sheet.corrections["unit"] = unit;
    return fmt::format("Convert from {} to {}.", from, unit);
}

std::string addOffset(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    const double offset = arguments.number("offset");
    for (SurveyPoint& sample : sheet.survey.samples) sample.correctTo(sample.value + offset);
    sheet.corrections["offset"] = offset;
    return fmt::format("Add {} to every value.", formatNumber(offset, 6));
}

/// The clock that a gauge's table can be compared with.
double gaugeTimeOf(const SurveyPoint& sample) {
    return std::isnan(sample.utc_s) ? sample.time_s : sample.utc_s;
}

std::string reduceToDatum(const Step& step, const Arguments& /*arguments*/, Worksheet& sheet) {
    if (step.file.empty()) fail("the water level needs a table of times and heights");
    Survey& survey = sheet.survey;
    const InputFile file(step.file, sheet.folder);
    const WaterLevels levels =
        readWaterLevels(file, readingOptionsOf(sheet.table.reading()), survey.findings);
    const double factor = within(file.name(), [&] {
        return metresInUnitOf({"the water level", levels.unit}) / metresInUnitOf(survey.quantity);
    });
    std::vector<double> times;
    std::vector<double> values;
    for (const SurveyPoint& sample : survey.samples) {
        times.push_back(gaugeTimeOf(sample));
        values.push_back(sample.value);
    }
    const Spread span = spreadOf(times);
    if (span.count == 0 && !times.empty())
        fail("{} has no times, which a water level needs", sheet.table.file().name());

    const std::size_t uncovered = sheet.leaveOut(
        "no water level at its time",
        [&](const SurveyPoint& sample) { return std::isnan(levels.at(gaugeTimeOf(sample))); });
    if (uncovered > 0 && survey.samples.empty())
        fail(
            "{}: its times ({:.0f} to {:.0f} s) cover none of the survey's ({:.0f} to {:.0f} s); "
            "check that both use one clock",
            file.name(), levels.entries.front().time_s, levels.entries.back().time_s, span.min,
            span.max);
    // High water makes a depth larger, whether it is written as positive or as negative.
    const double downward = median(values) < 0 ? -1 : 1;
    std::vector<double> heights;
    for (SurveyPoint& sample : survey.samples) {
        heights.push_back(factor * levels.at(gaugeTimeOf(sample)));
        sample.correctTo(sample.value - downward * heights.back());
    }
    const std::string name = file.path().filename().string();
    sheet.corrections["water_level"] = name;
    const Spread used = spreadOf(heights);
    return fmt::format("Take off the water level of {}: {} to {}.", name, formatNumber(used.min),
                       formatNumber(used.max));
}

}  // namespace

StepKind unitStepKind() {
    return {.name = "unit",
            .title = "Convert the unit",
            .parameters = {Parameter::choice("unit", "To", lengthUnits(),
                                             "Values with no unit are taken as metres.")},
            .apply = convert,
            .is_for_one_channel = true};
}

StepKind offsetStepKind() {
    return {
        .name = "offset",
        .title = "Add an offset",
        .parameters = {Parameter::number("offset", "Offset", "", -1e30, 1e30, 0.0,
                                         "Is added to every value, such as a transducer's draft.")},
        .apply = addOffset,
        .is_for_one_channel = true};
}

StepKind waterLevelStepKind() {
    return {.name = "water_level",
            .title = "Take off the water level",
            .apply = reduceToDatum,
            .file_label = "Times and heights",
            .is_for_one_channel = true};
}

}  // namespace transect
