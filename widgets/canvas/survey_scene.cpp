#include "widgets/canvas/survey_scene.h"

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/io/any_file.h"
#include "core/workflow/survey_map.h"

namespace transect {
namespace {

std::shared_ptr<const MapState> mapOver(const Region& area, const FittedSurvey& survey,
                                        const Model& model, const Progress& progress) {
    // About a cell for every three pixels of the map in a usual window.
    constexpr double kCells = 90'000;
    const Grid grid = Grid::withCells(area.bounds(), kCells);
    const std::vector<std::size_t> cells =
        mappedAmong(survey, grid.centres(), usualReachM(survey, grid.cellWidth()));
    const Prediction prediction = model.predict(pick(grid.centres(), cells), progress);
    MapState map{0, Raster::filled(grid, kNoValue), Raster::filled(grid, kNoValue)};
    for (std::size_t i = 0; i < cells.size(); ++i) {
        map.mean.values[cells[i]] = prediction.mean[i];
        map.variance.values[cells[i]] = prediction.variance[i];
    }
    return std::make_shared<const MapState>(std::move(map));
}

LogView<Sample> samplesOf(const Observations& observations) {
    std::vector<Sample> samples;
    for (const Observation& observation : observations)
        samples.push_back({0, 0, observation.position, observation.value});
    return LogView(std::move(samples));
}

void flagSamples(MappedSurveys& mapped, const Progress& progress) {
    const Survey& survey = mapped.gathered.survey;
    const FittedSurvey& fitted = mapped.fitted;
    using State = MappedSurveys::Flagged::State;
    for (const SurveyPoint& sample : mapped.gathered.excluded)
        mapped.flagged.push_back({sample, State::Excluded, "excluded by hand"});
    for (const GatheredSurvey::Cleaned& cleaned : mapped.gathered.cleaned)
        mapped.flagged.push_back({cleaned.sample, State::Cleaned, nameOf(cleaned.fault)});
    for (const SurveyPoint& sample : survey.samples) {
        if (sample.is_restored)
            mapped.flagged.push_back({sample, State::Restored, "restored by hand"});
    }
    for (const std::size_t outlier : findOutliers(fitted.learned, fitted.observations, progress)) {
        const SurveyPoint& sample = survey.samples[outlier];
        if (!sample.is_restored)
            mapped.flagged.push_back({sample, State::Doubted, "unlike its neighbours"});
    }
    std::ranges::sort(mapped.flagged, {}, [](const MappedSurveys::Flagged& flagged) {
        return std::pair(flagged.sample.source, flagged.sample.row);
    });
    Survey ringed{.crs = survey.crs};
    for (const MappedSurveys::Flagged& flagged : mapped.flagged)
        ringed.samples.push_back(flagged.sample);
    mapped.scene.flagged = positionsOf(localObservations(ringed, fitted.frame));
}

std::string describeMethod(const CorrectedModel& correction) {
    if (correction.method == CorrectionMethod::Update) return "an exact update";
    if (correction.method == CorrectionMethod::Refit) return "a refit";
    return fmt::format("the series to order {}, within about {}", correction.order,
                       formatNumber(correction.estimated_error, 2));
}

/// The map before has the same prior and the same cells, so that the two can be subtracted.
void showCorrection(const CorrectedModel& correction, MappedSurveys& mapped,
                    const Progress& progress) {
    const FittedSurvey& fitted = mapped.fitted;
    Observations believed = fitted.observations;
    const std::vector<Point> positions = mapped.gathered.believedIn(fitted.frame);
    for (std::size_t i = 0; i < believed.size(); ++i) believed[i].position = positions[i];
    const Stopwatch clock;
    LearnedModel learned = fitted.learned;
    learned.exact = learned.setting().isPlain() && believed.size() <= kMostRefittedExactly;
    const ModelPtr before = learned.fit(believed, progress);
    const double fit_s = clock.seconds();
    mapped.scene.map_before = mapOver(mapped.scene.area, fitted, *before, progress);
    mapped.scene.believed = samplesOf(believed);
    mapped.correction = fmt::format(
        "Corrected by {} in {} ms; a refit takes {} ms. The believed track is orange and the "
        "corrected one white. Layers has the map before, and the change.",
        describeMethod(correction), formatNumber(1000 * correction.seconds),
        formatNumber(1000 * fit_s));
}

}  // namespace

MappedSurveys mapSurveys(const Project& project, SampleTables& tables, const Progress& progress) {
    const ModelSpec& model = project.world->survey_model;
    MappedSurveys mapped{prepareSurveys(project.scenario, model, tables, progress)};
    requireSamples(mapped.gathered.survey, "the surveys");
    FittedSurvey& fitted = mapped.fitted;
    fitted = placeInProject(project, mapped.gathered.survey);
    const std::optional<CorrectedModel> correction =
        fitGathered(fitted, mapped.gathered, model, {}, true, progress);

    const Region& area = project.world->setup.area;
    mapped.scene = {fitted.frame, fitted.quantity, area, area};
    mapped.scene.snapshot.samples = samplesOf(fitted.observations);
    mapped.scene.snapshot.map = mapOver(area, fitted, *fitted.model, progress);
    flagSamples(mapped, progress);
    if (correction) showCorrection(*correction, mapped, progress);
    if (project.scenario.field && project.scenario.field->from_surveys)
        mapped.field = fieldOf(*fitted.model, area, fitted.quantity, progress);
    return mapped;
}

}  // namespace transect
