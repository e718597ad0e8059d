#include "app/jobs/reading_flags.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/any_file.h"
#include "core/workflow/project_surveys.h"

namespace transect {
namespace {

Step parseFilter(const std::string& text) {
    if (const std::optional<Step> step = filterOfText(text)) return *step;
    throw UsageError(
        fmt::format("--keep {} is not [COLUMN=]MIN:MAX, COLUMN=TEXT or time=DATE:DATE, such as "
                    "0.5:40, confidence=90:, status=A or time=2024-07-01:2024-07-31",
                    inQuotes(text)));
}

/// Of "[FILE=]WORD".
Step parseDescription(const std::string& kind, const std::string& text) {
    const std::size_t equals = text.rfind('=');
    const Parameter& parameter = stepKindNamed(kind).parameters.front();
    return {.kind = kind,
            .settings = {{kind, parameter.parse(text.substr(equals + 1))}},
            .file = equals == std::string::npos ? "" : text.substr(0, equals)};
}

Step parseLag(const std::string& text) {
    if (text == "auto") return {"lag"};
    const std::optional<double> lag_s = parseNumber(text);
    if (!lag_s)
        throw UsageError(
            fmt::format("--lag-s {} is not a number of seconds, or auto", inQuotes(text)));
    return {"lag", {{"lag_s", *lag_s}}};
}

}  // namespace

void ReadingFlags::declare(Flags& flags) {
    flags.add("--value", "NAME", options_.value,
              "The column, channel or variable to read, by name or by number from 1.");
    flags.add("--x", "NAME", options_.x, "The column of x or longitude.");
    flags.add("--y", "NAME", options_.y, "The column of y or latitude.");
    flags.add(
        "--z", "NAME", options_.z,
        "The column of each reading's depth below the surface, which makes the map one of layers.");
    flags.add("--time", "NAME", options_.time, "The column of the time.");
    flags.add("--sheet", "NAME", options_.sheet,
              "The sheet of a workbook, by name or by number from 1.");
    flags.add("--crs", "EPSG:N", options_.crs,
              "The coordinate system of a file that names none, or none for plain metres.");
    flags.add(
        "--keep", "[COLUMN=]MIN:MAX", filters_,
        "Keep only rows with the value, or that column, in a range of numbers or dates. Either "
        "end may be empty. COLUMN=TEXT keeps those with that text.");
    flags
        .add("--dates", "dmy|mdy", dates_,
             "The order of day and month, where the data leaves it open.")
        .oneOf({"dmy", "mdy"});
    flags
        .add("--decimal", "point|comma", decimal_, "The decimal mark, where 1,234 could be either.")
        .oneOf({"point", "comma"});
    flags
        .add("--flagged", "drop|keep", flagged_,
             "What to do with readings that a table or a NetCDF file marks as bad.")
        .oneOf({"drop", "keep"});
    flags.add("--zone", "Z", options_.zone,
              "The time zone of times that name none, such as +02:00 or Europe/Oslo.");
    flags.add("--from-unit", "[FILE=]U", from_units_,
              "The unit that the values are in, where the file does not say or says wrongly.");
    flags.add("--sign", "[FILE=]turn|keep", signs_,
              "Turn the values' sign, or keep depths from being given the first file's.");
    flags.add("--unit", "U", unit_, "Convert lengths to this unit.").oneOf(lengthUnits());
    flags.add(
        "--offset", "V", offset_,
        "Add this to every value, such as a transducer's draft. It is in the unit of --unit.");
    flags.add("--water-level", "FILE", water_level_,
              "A table of times and heights above the datum, which are taken off the depths.");
    flags.add("--datum", "V", datum_,
              "The gauge's reading at the chart's datum, in the gauge's unit.");
    flags
        .add("--level-unit", "U", level_texts_["level_unit"],
             "The unit of a gauge's table that names none.")
        .oneOf(lengthUnits());
    flags.add("--level-zone", "Z", level_texts_["level_zone"],
              "The time zone of a gauge's table that names none.");
    flags.add("--level-value", "NAME", level_texts_["level_value"],
              "The column of a gauge's table that has the heights.");
    flags.add("--lag-s", "S|auto", lag_s_,
              "A reading belongs this much earlier on the track. Auto estimates it.");
    flags.addNumbers("--sensor-offset-m", "AHEAD,STARBOARD", 2, sensor_offset_m_,
                     "The sensor's place on the boat, from the antenna. It replaces the place that "
                     "an ArduPilot log gives.");
    flags.addSwitch("--match-levels", match_levels_,
                    "Shift each file, day and robot to agree with the first where they meet.");
    flags.addSwitch("--no-clean", no_clean_, "Keep the readings that cleaning would leave out.");
}

Settings ReadingFlags::reading() const {
    Settings reading = readingSettingsOf(options_);
    if (!dates_.empty()) reading["dates"] = dates_;
    if (!decimal_.empty()) reading["decimal"] = decimal_;
    if (!flagged_.empty()) reading["flagged"] = flagged_;
    return reading;
}

ReadingOptions ReadingFlags::options(const JobContext& context) const {
    ReadingOptions options = readingOptionsOf(reading());
    options.progress = context.reporter.progress();
    return options;
}

Step ReadingFlags::waterLevelStep() const {
    Step step{"water_level"};
    if (!water_level_.empty()) step.file = InputFile(water_level_).path().string();
    if (datum_) step.settings["datum"] = *datum_;
    for (const auto& [name, text] : level_texts_) {
        if (!text.empty()) step.settings[name] = text;
    }
    return step;
}

std::vector<Step> ReadingFlags::steps() const {
    std::vector<Step> steps;
    for (const std::string& filter : filters_) steps.push_back(parseFilter(filter));
    for (const std::string& unit : from_units_)
        steps.push_back(parseDescription("from_unit", unit));
    for (const std::string& sign : signs_) steps.push_back(parseDescription("sign", sign));
    if (!unit_.empty()) steps.push_back({"unit", {{"unit", unit_}}});
    if (offset_) steps.push_back({"offset", {{"offset", *offset_}}});
    if (const Step level = waterLevelStep(); level != Step{"water_level"}) steps.push_back(level);
    if (!sensor_offset_m_.empty())
        steps.push_back({"sensor_offset",
                         {{"ahead_m", sensor_offset_m_[0]}, {"starboard_m", sensor_offset_m_[1]}}});
    if (!lag_s_.empty()) steps.push_back(parseLag(lag_s_));
    return steps;
}

std::string nameOf(const std::vector<std::string>& files) {
    return files.size() == 1 ? files.front() : fmt::format("the {} files", files.size());
}

void warnOfLosses(const GatheredSurvey& gathered, const std::string& name,
                  const JobContext& context) {
    const Survey& survey = gathered.survey;
    if (!survey.skipped.empty())
        context.reporter.tell(
            {{"rows_skipped", fmt::format("Skipped in {}: {}.", name, survey.skippedSummary()),
              Gravity::Note}});
    if (!gathered.cleaned.empty())
        context.reporter.tell(
            {{"readings_cleaned",
              fmt::format("Cleaning left out of {}: {}.", name, cleanedSummary(gathered)),
              Gravity::Note, Remedy{"clean", "off", "keep them"}}});
}

Scenario ReadingFlags::surveysOf(const std::vector<std::string>& files,
                                 const JobContext& context) const {
    const SurveySpec how{.reading = reading(), .recipe = steps()};
    Findings findings;
    Scenario surveys = surveysIn(files, how, *tables_, findings, context.reporter.progress());
    context.reporter.tell(findings);
    if (match_levels_) surveys.fieldwork.match_levels = true;
    if (no_clean_) surveys.fieldwork.model["clean"] = "off";
    return surveys;
}

GatheredSurvey ReadingFlags::prepare(const Scenario& surveys, const ModelSpec& model,
                                     const std::string& name, const JobContext& context) const {
    if (surveys.fieldwork.surveys.empty())
        fail("{}: this scenario holds no samples; a survey is a table, a point file or a log",
             name);
    const Progress progress = context.reporter.progress();
    // Several files have been read already. A single one need not be kept beside its samples.
    GatheredSurvey gathered = surveys.fieldwork.surveys.size() > 1
                                  ? prepareSurveys(surveys, model, *tables_, progress)
                                  : prepareSurveys(surveys, model, progress);
    const Survey& survey = gathered.survey;
    context.reporter.tell(survey.findings);
    requireSamples(survey, name);
    warnOfLosses(gathered, name, context);
    return gathered;
}

}  // namespace transect
