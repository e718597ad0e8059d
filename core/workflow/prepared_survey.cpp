#include "core/workflow/prepared_survey.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/io/output_file.h"
#include "core/io/project/field_json.h"
#include "core/io/table/csv_writer.h"
#include "core/io/table/heading.h"
#include "core/model/cleaning/quality.h"
#include "core/workflow/overlap_check.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/stated_noise.h"
#include "core/workflow/track_errors.h"

namespace transect {
namespace {

/// The channel in which a sensor rates its own readings. Empty if there is none.
std::string qualityChannel(const GatheredSurvey::Part& part) {
    for (const std::string& channel : part.channels) {
        const Heading heading(channel);
        const auto hasAny = [&](std::initializer_list<std::string_view> words) {
            return std::ranges::any_of(words,
                                       [&](std::string_view word) { return heading.has(word); });
        };
        // The quality of a fix, or of the water itself, says nothing of the reading.
        const bool is_of_reading =
            hasAny({"confidence", "conf", "quality", "qc"}) &&
            !hasAny({"fix", "gps", "gnss", "position", "water", "air", "soil", "index"});
        // A log's fields by their own names, such as "GPS.Quality", are of other sensors.
        if (is_of_reading && channel != part.channel &&
            channel.find_first_of("./") == std::string::npos)
            return channel;
    }
    return {};
}

std::vector<Fault> faultsByQuality(const Scenario& scenario, const GatheredSurvey& gathered,
                                   SampleTables& tables, const Progress& progress) {
    const std::vector<SurveyPoint>& samples = gathered.survey.samples;
    std::vector<Fault> faults(samples.size());
    for (int source = 0; source < std::ssize(gathered.parts); ++source) {
        const GatheredSurvey::Part& part = gathered.parts[source];
        const std::string name = part.channel.empty() ? "" : qualityChannel(part);
        // A log's signal quality is its sounder's.
        if (name.empty() || (name == "signal_quality" && !gathered.survey.quantity.isDepth()))
            continue;
        const SurveySpec& spec = scenario.fieldwork.surveys[source];
        const auto table = tables.tableOf(InputFile(spec.file, scenario.folder), spec.reading);
        const OtherChannel quality(table->channel(name, progress));
        Sequence members;
        std::vector<double> values;
        std::vector<double> marks;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            if (samples[i].source != source) continue;
            SurveyPoint in_file = samples[i];
            in_file.robot -= part.first_robot;
            members.push_back(i);
            values.push_back(in_file.value);
            marks.push_back(quality.at(in_file));
        }
        const std::vector<bool> is_poor = poorByQuality(values, marks);
        for (std::size_t k = 0; k < members.size(); ++k) {
            if (is_poor[k]) faults[members[k]] = Fault::PoorQuality;
        }
    }
    return faults;
}

void warnOfShoals(GatheredSurvey& gathered) {
    const std::vector<GatheredSurvey::LoneShoal>& shoals = gathered.shoals;
    if (shoals.empty()) return;
    std::vector<Point> places;
    for (const GatheredSurvey::LoneShoal& shoal : shoals)
        places.push_back(shoal.shallowest.position);
    const GatheredSurvey::LoneShoal& worst = shoals.front();
    const bool is_one = shoals.size() == 1;
    const std::string text = fmt::format(
        "One pass alone shows {}, which may be false or may be a danger to boats. The {} is {}, "
        "with {} around it{}.",
        is_one ? "a shoal" : fmt::format("{} shoals", shoals.size()),
        is_one ? "depth" : "shallowest", formatNumber(worst.shallowest.value),
        formatNumber(worst.around), worst.is_left_out ? " (not in the map)" : "");
    gathered.warn({.kind = "lone_shoal", .text = text, .places = places});
}

/// Moves the false readings from the samples to `cleaned`.
void setAside(const Verdicts& verdicts, GatheredSurvey& gathered) {
    std::vector<SurveyPoint>& samples = gathered.survey.samples;
    for (const Shoal& shoal : verdicts.shoals)
        gathered.shoals.push_back(
            {samples[shoal.reading], shoal.around, verdicts.faults[shoal.reading] != Fault::None});
    warnOfShoals(gathered);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (verdicts.faults[i] != Fault::None)
            gathered.cleaned.push_back({samples[i], verdicts.faults[i]});
    }
    if (gathered.cleaned.empty()) return;
    const Sequence sound = verdicts.sound();
    samples = pick(samples, sound);
    if (!gathered.believed.empty()) gathered.believed = pick(gathered.believed, sound);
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
    if (model.cleans()) {
        const Verdicts verdicts =
            findFaults(readings, is_depth, faultsByQuality(scenario, gathered, tables, progress));
        setAside(verdicts, gathered);
        if (!gathered.cleaned.empty()) readings = pick(readings, verdicts.sound());
    }
    // A step in level would be the wrong cause, and matching it would hide the right one.
    if (!mismatches.empty()) {
        if (scenario.fieldwork.match_levels)
            gathered.warn(
                {"level_unmatched",
                 "The levels are not matched while the surveys differ by a sign or a unit."});
        return gathered;
    }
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

GatheredSurvey prepareSurvey(Survey survey, const ModelSpec& model, const Progress& progress) {
    SampleTables none;
    return prepare({.survey = std::move(survey)}, {}, model, none, progress);
}

std::string cleanedSummary(const GatheredSurvey& gathered) {
    return Survey{.skipped = countsOf(gathered)}.skippedSummary();
}

void writeCleaned(const GatheredSurvey& gathered, const std::filesystem::path& path) {
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, {"x", "y", "value", "reason", "survey", "row"});
        for (const auto& [sample, fault] : gathered.cleaned) {
            csv.number(sample.position.x)
                .number(sample.position.y)
                .number(sample.value)
                .text(nameOf(fault));
            csv.number(sample.source + 1).number(real(sample.row + 1)).endRow();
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
    for (const GatheredSurvey::LoneShoal& shoal : gathered.shoals)
        json["shoals"].push_back({{"x", shoal.shallowest.position.x},
                                  {"y", shoal.shallowest.position.y},
                                  {"depth", shoal.shallowest.value},
                                  {"around", shoal.around},
                                  {"left_out", shoal.is_left_out}});
    return json;
}

}  // namespace transect
