#include "widgets/canvas/survey_scene.h"

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/io/any_file.h"
#include "core/workflow/survey_map.h"
#include "core/workflow/water_column.h"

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
    mapped.is_on_tracks = spacingOf(positionsOf(fitted.observations)).is_on_tracks;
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

void showColumn(MappedSurveys& mapped, const Progress& progress) {
    if (!mapped.fitted.learned.hasDepth()) return;
    mapped.scene.column = std::make_shared<const WaterColumn>(
        waterColumnOf(mapped.fitted, mapped.scene.area.bounds(), progress));
}

}  // namespace

Scene sceneOfSoundings(const Project& project, const GatheredSurvey& gathered) {
    // So many fill any screen, and are placed in a moment.
    constexpr std::size_t kMostShown = 100'000;
    // False readings are still among them, and would take most of the colours.
    constexpr double kTail = 0.02;
    const std::vector<SurveyPoint>& all = gathered.survey.samples;
    GatheredSurvey some{.survey = {.crs = gathered.survey.crs}};
    std::vector<double> values;
    for (std::size_t i = 0; i < all.size(); i += all.size() / kMostShown + 1) {
        some.survey.samples.push_back(all[i]);
        values.push_back(all[i].value);
    }
    const Region& area = project.world->setup.area;
    Scene scene{project.frame(), gathered.survey.quantity, area, area};
    scene.soundings = std::make_shared<const Soundings>(soundingsOf(some, scene.frame));
    const Range range{quantile(values, kTail), quantile(values, 1 - kTail)};
    scene.value_range = range.max > range.min ? range : Range{range.min - 1, range.min + 1};
    // A blank map gives them their colours and a colour bar.
    const Raster blank = Raster::filled(Grid::withCells(area.bounds(), 4), kNoValue);
    scene.snapshot.map = std::make_shared<const MapState>(MapState{0, blank, blank});
    return scene;
}

std::shared_ptr<const MapState> mapOver(const Region& area, const FittedSurvey& survey,
                                        const Model& model, const Progress& progress) {
    // About a cell for every three pixels of the map in a usual window.
    constexpr double kCells = 90'000;
    // A sum of parts solves too few readings to show more, and its map must keep up with a slider.
    constexpr double kCellsOfSum = 12'000;
    const Grid grid = Grid::withCells(area.bounds(), survey.learned.sum ? kCellsOfSum : kCells);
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

Scene sceneOf(const FittedSurvey& survey, const Region& area, const Progress& progress) {
    Scene scene{survey.frame, survey.quantity, area, area};
    scene.snapshot.samples = samplesOf(survey.observations);
    scene.snapshot.map = mapOver(area, survey, *survey.model, progress);
    scene.posterior = std::dynamic_pointer_cast<const Posterior>(survey.model);
    scene.is_of_directions = survey.isOfDirections();
    // All moments and layers share their colours.
    if (const Spread values = spreadOf(survey.observations);
        survey.learned.sum && !scene.is_of_directions)
        scene.value_range = {values.min, values.max};
    return scene;
}

MappedSurveys atSlice(MappedSurveys mapped, const Slice& slice, const Progress& progress) {
    const double time_before_s = mapped.fitted.slice().time_s;
    mapped.fitted = mapped.fitted.at(slice);
    const FittedSurvey& fitted = mapped.fitted;
    mapped.scene.snapshot.map = mapOver(mapped.scene.area, fitted, *fitted.model, progress);
    mapped.scene.posterior = fitted.posterior();
    if (fitted.learned.changes() && fitted.slice().time_s != time_before_s)
        showColumn(mapped, progress);
    return mapped;
}

MappedSurveys mapSurveys(const Project& project, SampleTables& tables, const Progress& progress,
                         const std::function<void(Scene)>& on_read) {
    const ModelSpec& model = project.world->setup.survey_model;
    GatheredSurvey read = gatherSurveys(project.scenario, tables, progress);
    if (on_read && !read.survey.samples.empty()) on_read(sceneOfSoundings(project, read));
    MappedSurveys mapped{{project.scenario, prepareGathered(std::move(read), project.scenario,
                                                            model, tables, progress)}};
    requireSamples(mapped.gathered.survey, "the surveys");
    FittedSurvey& fitted = mapped.fitted;
    fitted = placeInProject(project, mapped.gathered.survey);
    const std::optional<CorrectedModel> correction =
        fitGathered(fitted, mapped.gathered, model, {}, true, progress);

    const Region& area = project.world->setup.area;
    mapped.scene = sceneOf(fitted, area, progress);
    showColumn(mapped, progress);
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
