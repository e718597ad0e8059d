#include "core/workflow/stated_noise.h"

#include <set>

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/table/heading.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

/// Whether a heading names a deviation and nothing else, or else only the value too. "gps_sd" is of
/// something else.
bool isDeviationOf(const Heading& value, const Heading& other) {
    static const std::set<std::string> kNames{
        "sd", "std", "stdev", "stddev", "sigma", "standarddeviation", "stderr"};
    std::string rest;
    for (const std::string& word : other.words) {
        if (std::ranges::count(value.words, word) == 0) rest += word;
    }
    return kNames.contains(rest);
}

/// Empty if the survey has none.
std::string deviationChannelOf(const GatheredSurvey::Part& part, const std::string& asked) {
    for (const std::string& channel : part.channels) {
        const Heading heading(channel);
        const bool fits = asked.empty() ? isDeviationOf(Heading(part.channel), heading)
                                        : channel == asked || heading.answersTo(asked);
        if (fits && channel != part.channel) return channel;
    }
    return {};
}

/// What takes a deviation to the unit of the map. A column that names no unit has that of its
/// file's values.
double factorToMapUnit(const Quantity& deviation, const GatheredSurvey::Part& part,
                       const Quantity& mapped) {
    const std::string& unit = deviation.unit.empty() ? part.unit : deviation.unit;
    const std::optional<double> own_m = metresIn(unit);
    const std::optional<double> mapped_m = metresIn(mapped.unit);
    if (own_m && mapped_m) return *own_m / *mapped_m;
    if (!unit.empty() && !mapped.unit.empty() && lowercase(unit) != lowercase(mapped.unit))
        failWith({"sd", "none", "leave it out"}, "the deviation {} is not in {}, as the values are",
                 inQuotes(deviation.label()), mapped.unit);
    return 1;
}

void attachColumn(const Survey& column, int source, GatheredSurvey& gathered) {
    const GatheredSurvey::Part& part = gathered.parts[source];
    const double factor = factorToMapUnit(column.quantity, part, gathered.survey.quantity);
    std::vector<double> stated;
    for (const SurveyPoint& cell : column.samples) {
        if (cell.value > 0) stated.push_back(cell.value);
    }
    // No reading is exact, so a row with 0 has stated nothing, like one with an empty cell.
    const double usual = median(stated);
    const OtherChannel deviations(column);
    for (SurveyPoint& sample : gathered.survey.samples) {
        if (sample.source != source) continue;
        SurveyPoint in_file = sample;
        in_file.robot -= part.first_robot;
        const double own = deviations.at(in_file);
        sample.sd = static_cast<float>(factor * (own > 0 ? own : usual));
    }
}

}  // namespace

void attachDeviations(const Scenario& scenario, const ModelSpec& model, SampleTables& tables,
                      GatheredSurvey& gathered, const Progress& progress) {
    if (model.sd == "none" || model.noise_var) return;
    if (const std::optional<double> of_all = parseNumber(model.sd)) {
        if (!(*of_all > 0 && *of_all < 1e15))
            fail("a reading's deviation must be above 0, but is {}", *of_all);
        for (SurveyPoint& sample : gathered.survey.samples) sample.sd = static_cast<float>(*of_all);
        return;
    }
    bool is_found = false;
    for (int source = 0; source < std::ssize(gathered.parts); ++source) {
        const GatheredSurvey::Part& part = gathered.parts[source];
        const std::string name = part.channel.empty() ? "" : deviationChannelOf(part, model.sd);
        if (name.empty()) continue;
        is_found = true;
        const SurveySpec& spec = scenario.fieldwork.surveys[source];
        const auto table = tables.tableOf(InputFile(spec.file, scenario.folder), spec.reading);
        attachColumn(table->channel(name, progress), source, gathered);
        if (!model.sd.empty()) continue;
        addFindings(gathered.survey.findings,
                    {{"sd_column",
                      fmt::format("The column {} is taken for each reading's standard deviation.",
                                  inQuotes(name)),
                      Gravity::Note, Remedy{"sd", "none", "leave it out"}}});
    }
    if (is_found || model.sd.empty()) return;
    if (gathered.parts.empty())
        fail("these samples have no columns, so their deviation must be a number, and not {}",
             inQuotes(model.sd));
    fail("no survey has a column {} for the readings' deviations; the first has {}",
         inQuotes(model.sd), joined(gathered.parts.front().channels));
}

}  // namespace transect
