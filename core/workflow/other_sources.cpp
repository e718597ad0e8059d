#include "core/workflow/other_sources.h"

#include <set>

#include "core/base/text.h"
#include "core/io/geodata/raster_placement.h"
#include "core/model/change.h"
#include "core/model/covariates.h"
#include "core/workflow/recipe/other_channel.h"
#include "core/workflow/sample_depths.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

OtherSources::Column readColumn(const std::string& name, const Scenario& scenario,
                                SampleTables& tables, const Progress& progress) {
    OtherSources::Column column{name};
    const std::vector<SurveySpec>& surveys = scenario.fieldwork.surveys;
    for (int source = 0; source < std::ssize(surveys); ++source) {
        const SurveySpec& spec = surveys[source];
        const auto table = tables.tableOf(InputFile(spec.file, scenario.folder), spec.reading);
        const std::string channel = channelLike(table->channel({}, progress), name);
        if (!channel.empty()) column.in_surveys[source] = table->channel(channel, progress);
    }
    return column;
}

/// NaN where it has none.
std::vector<double> valuesAtSamples(const OtherSources::Column& column,
                                    const GatheredSurvey& gathered) {
    const std::vector<SurveyPoint>& samples = gathered.survey.samples;
    std::vector<double> values(samples.size(), kNoValue);
    for (const auto& [source, survey] : column.in_surveys) {
        const OtherChannel channel(survey);
        const int first_robot = gathered.parts.empty() ? 0 : gathered.parts[source].first_robot;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            SurveyPoint in_file = samples[i];
            in_file.robot -= first_robot;
            if (in_file.source == source) values[i] = channel.at(in_file);
        }
    }
    return values;
}

Observations rowsBesideSamples(const OtherSources::Column& column, const GatheredSurvey& gathered,
                               const Frame& frame) {
    Observations rows;
    for (auto [source, survey] : column.in_surveys) {
        const bool is_mapped = gathered.parts.empty() || !gathered.parts[source].channel.empty();
        // In a log, each channel is read at times of its own along the same track.
        if (is_mapped && !survey.channels_share_rows) continue;
        std::set<std::size_t> taken;
        for (const SurveyPoint& sample : gathered.survey.samples) {
            if (sample.source == source) taken.insert(sample.row);
        }
        std::erase_if(survey.samples,
                      [&](const SurveyPoint& row) { return taken.contains(row.row); });
        if (survey.crs.empty()) survey.crs = gathered.survey.crs;
        std::ranges::copy(localObservations(survey, frame), std::back_inserter(rows));
    }
    return rows;
}

Covariate covariateOf(const OtherSources::Column& column, const GatheredSurvey& gathered,
                      const Frame& frame, const Progress& progress) {
    Observations measured = localObservations(gathered.survey, frame);
    const auto [values, beside_samples] = readingsOf(column, gathered, frame);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Observation& sample = measured[i];
        measured[i] = {.position = sample.position,
                       .value = values[i],
                       .depth_m = sample.depth_m,
                       .time_s = sample.time_s};
    }
    std::erase_if(measured, [](const Observation& row) { return std::isnan(row.value); });
    return measuredCovariate(column.name, measured, beside_samples, progress);
}

void addBands(const OtherSources::NamedRaster& source, FittedSurvey& placed) {
    const bool is_on_earth = !placed.frame.crs().empty();
    if (source.raster.crs.geographic && !is_on_earth)
        failWith({"crs", {}, "name the survey's system"},
                 "it is in longitude and latitude, but the survey is in plain metres");
    const PlacedRaster raster = placeRaster(source.raster, placed.frame, placed.findings);
    const std::vector<Point> samples = positionsOf(placed.observations);
    std::vector<Point> missed = samples;
    std::erase_if(missed, [&](Point p) { return raster.outline.contains(p); });
    if (missed.size() == samples.size())
        fail(
            "it has no data at any sample; check that they belong together, and their coordinate "
            "systems");
    if (!missed.empty())
        placed.findings.push_back(
            {.kind = "raster_misses_part",
             .text = fmt::format("{} has no data at {} of the samples. Where it has none, the map "
                                 "is the plain one.",
                                 source.name, formatNumber(real(missed.size()), 9)),
             .gravity = Gravity::Note});
    for (std::size_t band = 0; band < raster.frames.size(); ++band) {
        const std::string name = raster.frames.size() == 1
                                     ? source.name
                                     : fmt::format("band {} of {}", band + 1, source.name);
        placed.surroundings.covariates.push_back(
            griddedCovariate(name, raster.frames[band], raster.outline));
    }
}

void warnOfLayers(const OtherSources::Column& depths, const GatheredSurvey& gathered,
                  FittedSurvey& placed) {
    Observations readings = localObservations(gathered.survey, placed.frame);
    const std::vector<double> values = valuesAtSamples(depths, gathered);
    for (std::size_t i = 0; i < values.size(); ++i)
        readings[i].depth_m = static_cast<float>(values[i]);
    std::erase_if(readings, [](const Observation& reading) { return std::isnan(reading.depth_m); });
    if (!seemsLayered(readings)) return;
    placed.findings.push_back(
        {"varies_with_depth",
         fmt::format("{} varies with {}. If that is the sensor's own depth, this map mixes its "
                     "layers.",
                     placed.quantity.name, inQuotes(depths.name)),
         Gravity::Warning, Remedy{"z", depths.name, "map them apart"}});
}

}  // namespace

void chooseOtherSources(Fieldwork& fieldwork, const std::vector<std::string>& names) {
    fieldwork.with_rasters.clear();
    fieldwork.with_columns.clear();
    for (const std::string& name : names) {
        if (std::ranges::count(names, name) > 1) fail("{} is given twice", inQuotes(name));
        if (std::filesystem::is_regular_file(name)) {
            fieldwork.with_rasters.push_back(std::filesystem::absolute(name).string());
        } else {
            fieldwork.with_columns.push_back(name);
        }
    }
}

bool isOtherSource(const Survey& survey, const Fieldwork& fieldwork) {
    return std::ranges::any_of(fieldwork.with_columns, [&](const std::string& name) {
        return !channelLike(survey, name).empty();
    });
}

std::shared_ptr<const OtherSources> readOtherSources(const Scenario& scenario,
                                                     const GatheredSurvey& gathered,
                                                     SampleTables& tables,
                                                     const Progress& progress) {
    OtherSources sources;
    const Survey& survey = gathered.survey;
    for (const std::string& name : scenario.fieldwork.with_columns) {
        if (channelLike(survey, name) == survey.channel())
            fail("{} is what is mapped, so it cannot explain itself", inQuotes(name));
        sources.columns.push_back(readColumn(name, scenario, tables, progress));
        if (sources.columns.back().in_surveys.empty())
            fail("{} is neither a raster's file nor a column; the first survey has {}",
                 inQuotes(name), joined(gathered.parts.front().channels));
    }
    for (const std::string& name : scenario.fieldwork.with_rasters) {
        const InputFile file(name, scenario.folder);
        sources.rasters.push_back({titleOf(name), readRaster(file)});
    }
    const bool is_said = std::ranges::count(survey.findings, "several_depths", &Finding::kind) > 0;
    const std::string spare = spareDepthChannel(survey);
    const bool is_covariate = std::ranges::any_of(
        scenario.fieldwork.with_columns,
        [&](const std::string& name) { return channelLike(survey, name) == spare; });
    if (!spare.empty() && !is_said && !is_covariate)
        sources.spare_depths = readColumn(spare, scenario, tables, progress);
    return std::make_shared<const OtherSources>(std::move(sources));
}

ColumnReadings readingsOf(const OtherSources::Column& column, const GatheredSurvey& gathered,
                          const Frame& frame) {
    return {valuesAtSamples(column, gathered), rowsBesideSamples(column, gathered, frame)};
}

void placeOtherSources(const GatheredSurvey& gathered, FittedSurvey& placed,
                       const Progress& progress) {
    if (!gathered.others) return;
    const OtherSources& sources = *gathered.others;
    placed.surroundings.covariates.clear();
    for (const OtherSources::NamedRaster& raster : sources.rasters)
        within(raster.name, [&] { addBands(raster, placed); });
    for (const OtherSources::Column& column : sources.columns)
        placed.surroundings.covariates.push_back(
            covariateOf(column, gathered, placed.frame, progress));
    if (sources.spare_depths) warnOfLayers(*sources.spare_depths, gathered, placed);
}

}  // namespace transect
