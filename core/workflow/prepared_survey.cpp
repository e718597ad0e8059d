#include "core/workflow/prepared_survey.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/io/output_file.h"
#include "core/io/project/field_json.h"
#include "core/io/table/csv_writer.h"
#include "core/model/cleaning/ways.h"
#include "core/workflow/doubtful_stretches.h"
#include "core/workflow/known_faults.h"
#include "core/workflow/overlap_check.h"
#include "core/workflow/stated_noise.h"
#include "core/workflow/track_errors.h"

namespace transect {
namespace {

/// Moves the false readings from the samples to `cleaned`.
void setAside(const Verdicts& verdicts, GatheredSurvey& gathered) {
    std::vector<SurveyPoint>& samples = gathered.survey.samples;
    for (const Doubt& doubt : verdicts.doubts)
        gathered.doubts.push_back({pick(samples, doubt.readings), samples[doubt.peak], doubt.around,
                                   doubt.chance_real, doubt.is_shoal,
                                   verdicts.faults[doubt.peak] != Fault::None, doubt.reach_m});
    addFindings(gathered.survey.findings, findingsOfDoubts(gathered));
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (verdicts.faults[i] != Fault::None)
            gathered.cleaned.push_back({samples[i], verdicts.faults[i], verdicts.chances[i]});
    }
}

/// Keeps these samples and their readings, in this order.
void keepSamples(const Sequence& kept, GatheredSurvey& gathered, std::vector<RawSample>& readings) {
    if (kept.size() == readings.size() && std::ranges::is_sorted(kept)) return;
    gathered.survey.samples = pick(gathered.survey.samples, kept);
    readings = pick(readings, kept);
    if (!gathered.believed.empty()) gathered.believed = pick(gathered.believed, kept);
}

Spread valuesOf(const Survey& survey) {
    std::vector<double> values;
    for (const SurveyPoint& sample : survey.samples) values.push_back(sample.value);
    return spreadOf(values);
}

GatheredSurvey prepare(GatheredSurvey gathered, const Scenario& scenario, const ModelSpec& stated,
                       SampleTables& tables, const Progress& progress) {
    const ModelSpec model = suitedTo(stated, gathered.survey.quantity, valuesOf(gathered.survey));
    attachDeviations(scenario, model, tables, gathered, progress);
    // The checks below compare values by subtracting them, which is wrong across north.
    if (model.transform == TransformChoice::Angle) {
        if (scenario.fieldwork.match_levels) fail("the levels of directions cannot be matched");
        return gathered;
    }
    const bool is_depth = gathered.survey.quantity.isDepth() || model.isOfDepths();
    const Findings mismatches = findMismatches(scenario.fieldwork.surveys, gathered, is_depth);
    addFindings(gathered.survey.findings, mismatches);
    const bool is_left_alone =
        model.isGivenInFull() && !model.cleans() && !scenario.fieldwork.match_levels;
    if (is_left_alone || gathered.survey.samples.empty()) return gathered;
    progress.report("Cleaning", 0);
    std::vector<RawSample> readings = readingsOf(gathered.survey);
    keepSamples(settledOrder(readings), gathered, readings);
    if (model.cleans()) {
        const Verdicts verdicts =
            findFaults(readings, is_depth,
                       faultsByOtherChannels(scenario, gathered, readings, tables, progress));
        setAside(verdicts, gathered);
        keepSamples(verdicts.sound(), gathered, readings);
    }
    // A step in level would be the wrong cause, and matching it would hide the right one.
    if (!mismatches.empty()) {
        if (scenario.fieldwork.match_levels)
            gathered.warn(
                {"level_unmatched",
                 "The levels are not matched while the surveys differ by a sign or a unit."});
        return gathered;
    }
    // Passes at different depths are meant to differ.
    const bool has_layers =
        std::ranges::any_of(gathered.survey.samples,
                            [](const SurveyPoint& sample) { return !std::isnan(sample.depth_m); });
    if (has_layers && !scenario.fieldwork.match_levels) return gathered;
    progress.report("Comparing the passes", 0);
    checkTracks(scenario.fieldwork, std::move(readings), gathered);
    return gathered;
}

std::map<std::string, std::size_t> countsOf(const GatheredSurvey& gathered) {
    std::map<std::string, std::size_t> counts;
    for (const GatheredSurvey::Cleaned& cleaned : gathered.cleaned)
        ++counts[std::string(nameOf(cleaned.fault))];
    return counts;
}

}  // namespace

GatheredSurvey prepareSurveys(const Scenario& scenario, const ModelSpec& model,
                              SampleTables& tables, const Progress& progress) {
    return prepare(gatherSurveys(scenario, tables, progress), scenario, model, tables, progress);
}

GatheredSurvey prepareSurveys(const Scenario& scenario, const ModelSpec& model,
                              const Progress& progress) {
    SampleTables tables;
    return prepare(gatherSurveys(scenario, progress), scenario, model, tables, progress);
}

GatheredSurvey prepareGathered(GatheredSurvey gathered, const Scenario& scenario,
                               const ModelSpec& model, SampleTables& tables,
                               const Progress& progress) {
    return prepare(std::move(gathered), scenario, model, tables, progress);
}

GatheredSurvey prepareSurvey(Survey survey, const ModelSpec& model, const Progress& progress) {
    SampleTables none;
    return prepare({.survey = std::move(survey)}, {}, model, none, progress);
}

std::string cleanedSummary(const GatheredSurvey& gathered) {
    return Survey{.skipped = countsOf(gathered)}.skippedSummary();
}

void writeCleaned(const GatheredSurvey& gathered, const std::filesystem::path& path) {
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, {"x", "y", "value", "reason", "survey", "row", "chance_false"});
        for (const auto& [sample, fault, chance_false] : gathered.cleaned) {
            csv.number(sample.position.x)
                .number(sample.position.y)
                .number(sample.value)
                .text(nameOf(fault));
            csv.number(sample.source + 1).number(real(sample.row + 1));
            csv.number(std::round(1000 * chance_false) / 1000).endRow();
        }
    });
}

Json describePreparation(const GatheredSurvey& gathered) {
    Json corrections = Json::object();
    // Where the surveys of a project differ, the first is given. `inspect` lists each one's steps.
    for (const GatheredSurvey::Part& part : gathered.parts) {
        for (const auto& [name, value] : part.corrections) {
            if (!corrections.contains(name)) corrections[name] = toJson(value);
        }
    }
    for (const GatheredSurvey::Level& level : gathered.levels)
        corrections["levels"].push_back({{"outing", level.outing}, {"shift", level.shift}});
    Json json{{"cleaned", Json(countsOf(gathered))}, {"corrections", corrections}};
    for (const GatheredSurvey::DoubtfulStretch& doubt : gathered.doubts)
        json[doubt.is_shoal ? "shoals" : "doubts"].push_back(describeDoubt(doubt));
    return json;
}

}  // namespace transect
