#include "core/workflow/gathered_survey.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"
#include "core/io/any_file.h"
#include "core/io/table/heading.h"
#include "core/workflow/diagnosis.h"
#include "core/workflow/doubtful_stretches.h"
#include "core/workflow/other_sources.h"
#include "core/workflow/remedies.h"
#include "core/workflow/sample_depths.h"
#include "core/workflow/survey_correction.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

/// Null if the table has no such channel.
const Survey* channelOf(const SampleTable& table, const std::string& name,
                        const Progress& progress) {
    const Survey& usual = table.channel({}, progress);
    if (name.empty()) return &usual;
    const std::string own = channelLike(usual, name);
    if (own.empty()) return nullptr;
    return own == usual.channel() ? &usual : &table.channel(own, progress);
}

bool hasOtherDepths(const Survey& survey) {
    return std::ranges::any_of(survey.channels, [&](const std::string& channel) {
        return channel != survey.channel() && Heading(channel).quantity.isDepth();
    });
}

bool isLength(const Survey& survey) {
    return survey.quantity.isDepth() || Heading(survey.quantity.name).isHeight();
}

bool areUnitsAtOdds(const Quantity& a, const Quantity& b) {
    return !a.unit.empty() && !b.unit.empty() && lowercase(a.unit) != lowercase(b.unit);
}

/// One sounder may log in feet, and the next in metres.
void convertLengths(Worksheet& sheet, const std::string& unit) {
    Survey& survey = sheet.survey;
    const std::optional<double> own_m = metresIn(survey.quantity.unit);
    const std::optional<double> wanted_m = metresIn(unit);
    if (!own_m || !wanted_m) return;
    if (own_m != wanted_m) {
        for (std::vector<SurveyPoint>* points : {&survey.samples, &sheet.excluded}) {
            for (SurveyPoint& point : *points) point.correctTo(point.value * *own_m / *wanted_m);
        }
        survey.findings.push_back(
            {"unit_converted",
             fmt::format("{} is converted from {} to {}.", titleOf(sheet.table.file().name()),
                         survey.quantity.unit, unit),
             Gravity::Note});
    }
    survey.quantity.unit = unit;
}

bool hasStep(const std::vector<SurveySpec>& surveys, const std::string& kind) {
    return std::ranges::any_of(surveys, [&](const SurveySpec& survey) {
        return std::ranges::count(survey.recipe, kind, &Step::kind) > 0;
    });
}

/// Follows a recipe on depths whose sign is turned first, so that one draft serves all surveys.
std::vector<std::string> followTurned(std::vector<Step> recipe, const std::string& name,
                                      Worksheet& sheet) {
    const std::size_t added = addStep(recipe, {"sign"});
    sheet.survey.findings.push_back(
        {"sign_turned",
         fmt::format("The depths of {} have the opposite sign to the first survey's, and are "
                     "turned to agree.",
                     name),
         Gravity::Warning,
         Remedy{.setting = "sign", .value = "keep", .action = "keep their sign", .file = name}});
    std::vector<std::string> notes = followRecipe(recipe, sheet);
    notes.erase(notes.begin() + static_cast<std::ptrdiff_t>(added));
    return notes;
}

/// The positions that the remaining samples had in the table. Both are in the order of their rows.
std::vector<Point> positionsAsRead(const Survey& worked, const Survey& read) {
    std::vector<Point> positions;
    auto original = read.samples.begin();
    for (const SurveyPoint& sample : worked.samples) {
        while (original->row != sample.row) ++original;
        positions.push_back(original->position);
    }
    return positions;
}

void adopt(std::vector<SurveyPoint>& points, int source, int first_robot, const Crs& from,
           const Crs& to) {
    std::vector<Point> positions;
    for (const SurveyPoint& point : points) positions.push_back(point.position);
    reproject(positions, from, to);
    for (std::size_t i = 0; i < points.size(); ++i) {
        points[i].position = positions[i];
        points[i].source = source;
        points[i].robot += first_robot;
    }
}

template <typename Item>
void append(std::vector<Item>& to, const std::vector<Item>& more) {
    to.insert(to.end(), more.begin(), more.end());
}

/// Adds one of several surveys. Each keeps its robots and its track.
void merge(Worksheet& sheet, std::vector<Point> believed, int source, GatheredSurvey& gathered) {
    Survey& whole = gathered.survey;
    Survey& part = sheet.survey;
    if (whole.crs.empty() != part.crs.empty())
        fail("{}: some of the surveys have a coordinate system and some do not; name it for all",
             sheet.table.file().name());
    // Later surveys are held to the first unit that any states.
    if (whole.quantity.unit.empty()) whole.quantity.unit = part.quantity.unit;
    if (part.track.empty()) part.track = part.samples;
    if (part.robots.empty())
        part.robots = {std::filesystem::path(titleOf(sheet.table.file().name())).stem().string()};
    const int first_robot = static_cast<int>(whole.robots.size());
    gathered.parts[source].first_robot = first_robot;
    for (std::vector<SurveyPoint>* points : {&part.samples, &part.track, &sheet.excluded})
        adopt(*points, source, first_robot, part.crs, whole.crs);
    reproject(believed, part.crs, whole.crs);

    append(whole.samples, part.samples);
    append(whole.track, part.track);
    append(whole.robots, part.robots);
    whole.has_unzoned_times = whole.has_unzoned_times || part.has_unzoned_times;
    addFindings(whole.findings, part.findings);
    append(gathered.excluded, sheet.excluded);
    append(gathered.believed, believed);
    for (const auto& [reason, count] : part.skipped) whole.skipped[reason] += count;
    whole.positions += part.positions;
    for (const SurveyPoint& point : part.track) whole.bounds.add(point.position);
}

GatheredSurvey asRead(const SurveySpec& spec, const std::filesystem::path& folder,
                      const Progress& progress) {
    ReadingOptions options = readingOptionsOf(spec.reading);
    options.progress = progress;
    GatheredSurvey gathered{readSurvey(InputFile(spec.file, folder), options)};
    const Survey& survey = gathered.survey;
    gathered.parts.push_back({.channel = survey.channel(),
                              .channels = survey.channels,
                              .samples_read = survey.samples.size(),
                              .samples = survey.samples.size(),
                              .unit = survey.quantity.unit});
    return gathered;
}

}  // namespace

std::vector<Point> GatheredSurvey::believedIn(const Frame& frame) const {
    std::vector<Point> positions = believed;
    reproject(positions, survey.crs, frame.crs());
    return frame.toLocal(std::move(positions));
}

std::string channelLike(const Survey& survey, const std::string& name) {
    std::vector<std::string> channels = survey.channels;
    channels.insert(channels.begin(), survey.channel());
    if (std::ranges::find(channels, name) != channels.end()) return name;
    for (const std::string& asked : {name, Heading(name).quantity.name}) {
        for (const std::string& channel : channels) {
            if (Heading(channel).answersTo(asked)) return channel;
        }
    }
    // Each maker of sounders has its own word for the depth.
    const bool are_depths = Heading(name).quantity.isDepth() && survey.quantity.isDepth();
    return are_depths && !hasOtherDepths(survey) ? survey.channel() : "";
}

GatheredSurvey gatherSurveys(const Scenario& scenario, SampleTables& tables,
                             const Progress& progress) {
    const std::vector<SurveySpec>& surveys = scenario.fieldwork.surveys;
    if (surveys.empty())
        fail("this scenario has no surveys; a survey is a table, a point file, a log or a mission");
    GatheredSurvey gathered;
    Survey& whole = gathered.survey;
    std::string wanted = scenario.fieldwork.channel;
    bool has_begun = false;
    // Depths are written as positive or as negative. Once the user has set a sign, all are theirs.
    const bool matches_signs = !hasStep(surveys, "sign");
    int first_side = 0;
    // A unit that is given for one survey says nothing of those that name none.
    const std::string usual_unit = hasStep(surveys, "from_unit") ? "m" : "";
    for (int source = 0; source < std::ssize(surveys); ++source) {
        const SurveySpec& spec = surveys[source];
        const auto table = tables.tableOf(InputFile(spec.file, scenario.folder), spec.reading);
        GatheredSurvey::Part& part = gathered.parts.emplace_back();
        part.channels = table->channel({}, progress).channels;
        const Survey* read = channelOf(*table, wanted, progress);
        const auto leaveOutFor = [&](const std::string& lacking) {
            gathered.warn({"file_left_out", fmt::format("{} has no {}, and is left out.",
                                                        titleOf(table->file().name()), lacking)});
        };
        if (!read) {
            if (!isOtherSource(table->channel({}, progress), scenario.fieldwork))
                leaveOutFor(wanted);
            continue;
        }
        if (wanted.empty()) wanted = read->channel();

        Worksheet sheet{*table, scenario.folder, progress, *read};
        if (const auto z = spec.reading.find("z"); z != spec.reading.end())
            attachDepths(sheet.survey, *table, toText(z->second), progress);
        const int side = read->quantity.isDepth() && matches_signs ? sideOf(*read) : 0;
        if (first_side == 0) first_side = side;
        part.notes = side * first_side < 0
                         ? followTurned(spec.recipe, shortNameOf(surveys, source), sheet)
                         : followRecipe(spec.recipe, sheet);
        const auto given_unit = sheet.corrections.find("from_unit");
        part.unit = given_unit == sheet.corrections.end() ? read->quantity.unit
                                                          : toText(given_unit->second);
        if (sheet.survey.quantity.unit.empty() && surveys.size() > 1 && isLength(*read))
            sheet.survey.quantity.unit = usual_unit;
        // Only now, since a step may have converted the unit.
        if (has_begun) convertLengths(sheet, whole.quantity.unit);
        if (has_begun && areUnitsAtOdds(sheet.survey.quantity, whole.quantity)) {
            leaveOutFor(wanted + " in " + whole.quantity.unit);
            continue;
        }
        part.corrections = sheet.corrections;

        part.channel = read->channel();
        part.samples_read = read->samples.size();
        part.samples = sheet.survey.samples.size();
        if (sheet.correction) gathered.correction = sheet.correction;
        std::vector<Point> believed = sheet.correction ? positionsAsRead(sheet.survey, *read)
                                                       : sheet.survey.samplePositions();
        if (surveys.size() == 1) {
            whole = std::move(sheet.survey);
            gathered.excluded = std::move(sheet.excluded);
            gathered.believed = std::move(believed);
        } else {
            if (!has_begun) {
                whole.format = read->format;
                whole.crs = read->crs;
                whole.quantity = sheet.survey.quantity;
                whole.channels = read->channels;
                whole.columns = read->columns;
            }
            merge(sheet, std::move(believed), source, gathered);
        }
        has_begun = true;
    }
    if (!has_begun)
        fail("no survey has a channel {}; the first has {}", inQuotes(wanted),
             joined(gathered.parts.front().channels));
    gathered.others = readOtherSources(scenario, gathered, tables, progress);
    if (!gathered.correction) gathered.believed = std::vector<Point>();
    if (const auto& field = scenario.field; field && field->from_surveys) {
        if (!field->name.empty()) whole.quantity.name = field->name;
        if (!field->unit.empty()) whole.quantity.unit = field->unit;
    }
    return gathered;
}

GatheredSurvey gatherSurveys(const Scenario& scenario, const Progress& progress) {
    const Fieldwork& fieldwork = scenario.fieldwork;
    const bool is_as_read = fieldwork.surveys.size() == 1 &&
                            fieldwork.surveys.front().recipe.empty() && fieldwork.channel.empty() &&
                            !scenario.field && !fieldwork.surveys.front().reading.contains("z") &&
                            fieldwork.with_columns.empty() && fieldwork.with_rasters.empty();
    // Then no table need be kept beside it, which for a large file saves a copy.
    if (is_as_read) {
        GatheredSurvey gathered = asRead(fieldwork.surveys.front(), scenario.folder, progress);
        // A log that places its own sounder has a step to follow, and depths are a further column.
        if (!gathered.survey.sensor_offset_m && spareDepthChannel(gathered.survey).empty())
            return gathered;
    }
    SampleTables tables;
    return gatherSurveys(scenario, tables, progress);
}

std::optional<CorrectedModel> fitGathered(FittedSurvey& placed, const GatheredSurvey& gathered,
                                          const ModelSpec& model, CorrectionOptions options,
                                          bool validate, const Progress& progress) {
    const bool has_volume = !placed.boundary.empty() && (placed.quantity.isDepth() || model.shore);
    if (has_volume && placed.quantity.unit.empty() && !gathered.parts.empty())
        placed.findings.push_back(
            {"no_unit",
             fmt::format("{} has no unit, so any volume takes it as metres.", placed.quantity.name),
             Gravity::Warning, Remedy{"from_unit", {}, "say what it is in", lengthUnits()}});
    placeOtherSources(gathered, placed, progress);
    if (!gathered.correction) {
        fitSurvey(placed, model, validate, progress);
        widenAtDoubts(placed, gathered);
        addFindings(placed.findings, diagnose(placed, gathered, model, progress));
        return std::nullopt;
    }
    const std::vector<Point> better = positionsOf(placed.observations);
    const std::vector<Point> believed = gathered.believedIn(placed.frame);
    for (std::size_t i = 0; i < believed.size(); ++i) placed.observations[i].position = believed[i];
    options.method = *gathered.correction;
    CorrectedModel corrected = correctSurvey(placed, better, model, options, validate, progress);
    widenAtDoubts(placed, gathered);
    addFindings(placed.findings, diagnose(placed, gathered, model, progress));
    return corrected;
}

}  // namespace transect
