#include "widgets/canvas/survey_scene.h"

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/io/any_file.h"
#include "core/workflow/survey_map.h"

namespace transect {
namespace {

LogView<Sample> samplesOf(const Observations& observations) {
    std::vector<Sample> samples;
    for (const Observation& observation : observations)
        samples.push_back({0, 0, observation.position, observation.value});
    return LogView(std::move(samples));
}

void showSoundings(MappedSurveys& mapped, const Progress& progress) {
    const FittedSurvey& fitted = mapped.fitted;
    const std::vector<std::size_t> doubted =
        findOutliers(fitted.learned, fitted.observations, progress);
    const auto soundings =
        std::make_shared<const Soundings>(soundingsOf(mapped.gathered, fitted.frame, doubted));
    std::ranges::copy_if(*soundings, std::back_inserter(mapped.flagged), &Sounding::isMarked);
    mapped.scene.soundings = soundings;
    mapped.scene.marks = marksIn(mapped.flagged);
    mapped.trace = std::make_shared<const Trace>(soundings, fitted.quantity);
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

MappedSurveys mapSurveys(const Project& project, SampleTables& tables, const Progress& progress) {
    const ModelSpec& model = project.world->setup.survey_model;
    MappedSurveys mapped{
        {project.scenario, prepareSurveys(project.scenario, model, tables, progress)}};
    requireSamples(mapped.gathered.survey, "the surveys");
    FittedSurvey& fitted = mapped.fitted;
    fitted = placeInProject(project, mapped.gathered.survey);
    const std::optional<CorrectedModel> correction =
        fitGathered(fitted, mapped.gathered, model, {}, true, progress);

    const Region& area = project.world->setup.area;
    mapped.scene = {fitted.frame, fitted.quantity, area, area};
    mapped.scene.snapshot.samples = samplesOf(fitted.observations);
    mapped.scene.snapshot.map = mapOver(area, fitted, *fitted.model, progress);
    mapped.scene.posterior = std::dynamic_pointer_cast<const Posterior>(fitted.model);
    mapped.scene.is_of_directions = fitted.isOfDirections();
    showSoundings(mapped, progress);
    mapped.water = measureWater(fitted, progress);
    mapped.scene.is_of_water = mapped.water || metresOfDepth(fitted);
    mapped.crossings =
        checkCrossings(project.scenario, model, mapped.gathered, fitted.frame, tables, progress);
    mapped.scene.crossings =
        std::make_shared<const std::vector<TrackCrossing>>(mapped.crossings.after);
    if (correction) showCorrection(*correction, mapped, progress);
    if (project.scenario.field && project.scenario.field->from_surveys)
        mapped.field = fieldOf(*fitted.model, area, fitted.quantity, progress);
    return mapped;
}

}  // namespace transect
