#include "core/workflow/survey_map.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/io/geodata/crs_unit.h"
#include "core/io/geodata/raster_file.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"
#include "core/workflow/answers/area_sums.h"

namespace transect {
namespace {

/// The longitudes of a grid across the antimeridian run past 180, where the survey's own do not.
Point asInSurvey(const Frame& frame, const Crs& crs, Point p) {
    if (crs.geographic && !frame.longitudesTo360() && p.x > 180) p.x -= 360;
    return p;
}

/// The corners of a box around the samples. Far from the equator its sides bend, so it has samples
/// too.
std::vector<Point> extremesOfSamples(const FittedSurvey& survey) {
    const std::vector<Point> positions = positionsOf(survey.observations);
    const Box samples = Box::of(positions);
    const double longer = samples.longerSide() > 0 ? samples.longerSide()
                                                   : 4 * survey.typicalPrior().kernel.length_scale;
    // A single line of samples still gets a strip to either side.
    const Point margin{samples.width() < longer / 10 ? longer / 10 : longer / 100,
                       samples.height() < longer / 10 ? longer / 10 : longer / 100};
    std::vector<Point> extremes = Box{samples.min - margin, samples.max + margin}.corners();
    constexpr double kFlatM = 20'000;
    if (survey.frame.isIdentity() || longer < kFlatM) return extremes;
    for (const std::size_t i : thinned(positions, longer / 200))
        std::ranges::copy(Box::around(positions[i], longer / 100).corners(),
                          std::back_inserter(extremes));
    return extremes;
}

const Crs& gridCrs(const FittedSurvey& survey, const MapChoices& choices) {
    if (choices.crs.empty()) return survey.frame.crs();
    if (survey.frame.crs().empty())
        failWith({"crs", {}, "name its own system"},
                 "the survey is in plain metres, so it cannot be converted to {}",
                 choices.crs.name);
    return choices.crs;
}

/// The box around the boundary or the samples, in the grid's system.
Box extentOf(const FittedSurvey& survey, const Crs& crs) {
    std::vector<Point> extremes;
    for (const Segment& edge : survey.boundary.edges()) extremes.push_back(edge.from);
    if (extremes.empty()) extremes = extremesOfSamples(survey);
    extremes = survey.frame.toSource(std::move(extremes));
    reproject(extremes, survey.frame.crs(), crs);
    return boundsIn(crs, extremes);
}

Box givenBounds(const FittedSurvey& survey, Box box, const Crs& crs) {
    const Crs& own = survey.frame.crs();
    const bool are_in_own_system =
        crs != own && !box.overlaps(extentOf(survey, crs)) && box.overlaps(extentOf(survey, own));
    if (are_in_own_system) {
        Path corners = box.corners();
        reproject(corners, own, crs);
        return boundsIn(crs, corners);
    }
    if (crs.geographic && box.max.x < box.min.x && box.min.x > 0 && box.max.x < 0) box.max.x += 360;
    if (!(box.width() > 0 && box.height() > 0))
        fail("the bounds must be X0,Y0,X1,Y1, with X0 below X1 and Y0 below Y1");
    return box;
}

/// The metres in one unit of a system's x and of its y. For degrees, that is in the middle of a
/// box. A projection's own unit is the same everywhere, as it must be for two grids to line up.
Point metresPerUnit(const Frame& frame, const Box& box) {
    if (frame.isIdentity()) return {1, 1};
    if (!frame.crs().geographic) {
        const double unit_m = unitLengthM(frame.crs());
        return {unit_m, unit_m};
    }
    const Point centre = box.centre();
    const double step = 1e-4 * box.longerSide();
    const std::vector<Point> probes =
        frame.toLocal({centre, centre + Point{step, 0}, centre + Point{0, step}});
    return Point{distance(probes[0], probes[1]), distance(probes[0], probes[2])} / step;
}

std::string nameOfDraw(std::size_t index) {
    return fmt::format("draw_{}", index + 1);
}

std::vector<std::string> columnNames(bool with_intervals, std::size_t draws,
                                     const MapLayers& layers) {
    std::vector<std::string> names{"x", "y", "mean", "variance"};
    if (with_intervals) names.insert(names.end(), {"low", "high"});
    for (const MapLayer& layer : layers) names.push_back(layer.name);
    for (std::size_t i = 0; i < draws; ++i) names.push_back(nameOfDraw(i));
    return names;
}

void writeRow(CsvWriter& csv, Point p, double mean, double variance) {
    csv.number(p.x).number(p.y).number(mean).number(variance);
}

}  // namespace

double usualReachM(const FittedSurvey& survey, double cell_m) {
    if (!survey.boundary.empty()) return kInfinity;
    // Enough to close the gaps between samples, and the ends of lanes.
    constexpr double kGaps = 1.5;
    constexpr double kLeastCells = 4;
    const double gap_m = spacingOf(positionsOf(survey.observations)).wide_gap_m;
    return gap_m > 0 ? std::max(kGaps * gap_m, kLeastCells * cell_m) : kInfinity;
}

std::vector<std::size_t> mappedAmong(const FittedSurvey& survey, std::span<const Point> points,
                                     double reach_m) {
    const PointIndex samples(std::isinf(reach_m) ? std::vector<Point>()
                                                 : positionsOf(survey.observations));
    std::vector<std::size_t> mapped;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const bool is_inside = survey.boundary.empty() || survey.boundary.contains(points[i]);
        if (is_inside && samples.distanceToNearest(points[i]) <= reach_m) mapped.push_back(i);
    }
    return mapped;
}

void MapChoices::validate() const {
    constexpr int kMostDraws = 10'000;
    if (draws < 0 || draws > kMostDraws)
        fail("there can be from 0 to {} draws, but not {}", kMostDraws, draws);
    if (reach_m && !(*reach_m > 0)) fail("the reach is {} m, but must be above 0", *reach_m);
    if (cell_m && !(*cell_m > 0)) fail("the cell size is {}, but must be above 0", *cell_m);
    if (contour_interval && !(*contour_interval > 0))
        fail("the contour interval is {}, but must be above 0", *contour_interval);
}

Grid surveyGrid(const FittedSurvey& survey, const MapChoices& choices) {
    constexpr double kUsualCellsAcross = 250;
    choices.validate();
    const Crs& crs = gridCrs(survey, choices);
    Box box = choices.bounds ? givenBounds(survey, *choices.bounds, crs) : extentOf(survey, crs);
    const Frame frame = choices.crs.empty() ? survey.frame : Frame(crs, box.centre());

    // The grid is laid out in metres, and then stretched to its own units.
    const Point metres = metresPerUnit(frame, box);
    const double longer_m = std::max(box.width() * metres.x, box.height() * metres.y);
    const double cell_m = choices.cell_m.value_or(roundStepBelow(longer_m / kUsualCellsAcross));
    const bool has_given_edges = choices.bounds == box;
    const bool is_projected = !crs.empty() && !crs.geographic;
    if (is_projected && !has_given_edges) {
        // On whole cells from the system's origin, so that the grids of two surveys line up.
        const double cell = cell_m / metres.x;
        box.min.x = cell * std::floor(box.min.x / cell);
        box.max.y = cell * std::ceil(box.max.y / cell);
    }
    const Grid grid =
        Grid::covering({{0, 0}, {box.width() * metres.x, box.height() * metres.y}}, cell_m);
    if (!choices.bounds || (is_projected && !has_given_edges))
        box = {{box.min.x, box.max.y - grid.bounds.height() / metres.y},
               {box.min.x + grid.bounds.width() / metres.x, box.max.y}};
    return {box, grid.columns, grid.rows};
}

std::vector<Point> gridToLocal(const FittedSurvey& survey, const MapChoices& choices,
                               std::vector<Point> points) {
    reproject(points, choices.crs, survey.frame.crs());
    return survey.frame.toLocal(std::move(points));
}

double gridReachM(const FittedSurvey& survey, const MapChoices& choices) {
    if (choices.reach_m) return *choices.reach_m;
    // Bounds ask for all that lies in them.
    if (choices.bounds) return kInfinity;
    const Grid grid = surveyGrid(survey, choices);
    if (grid.size() == 1) return kInfinity;
    const std::vector<Point> neighbours =
        gridToLocal(survey, choices, {grid.centre(0), grid.centre(1)});
    return usualReachM(survey, distance(neighbours[0], neighbours[1]));
}

SurveyMap mapSurvey(const FittedSurvey& survey, const MapChoices& choices,
                    const Progress& progress) {
    const Grid grid = surveyGrid(survey, choices);
    const std::vector<Point> points = gridToLocal(survey, choices, grid.centres());
    const std::vector<std::size_t> cells = mappedAmong(survey, points, gridReachM(survey, choices));
    if (cells.empty())
        fail("no cell's centre lies {}; use smaller cells or other bounds",
             survey.boundary.empty() ? "within reach of a sample" : "inside the boundary");
    const Prediction prediction = survey.model->predict(pick(points, cells), progress);
    const Raster blank = Raster::filled(grid, kNoValue);
    SurveyMap map{gridCrs(survey, choices), blank, blank};
    if (choices.with_intervals) map.low = map.high = blank;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        map.mean.values[cells[i]] = prediction.mean[i];
        map.variance.values[cells[i]] = prediction.variance[i];
        if (!choices.with_intervals) continue;
        map.low.values[cells[i]] = prediction.lowAt(i);
        map.high.values[cells[i]] = prediction.highAt(i);
    }
    for (const std::vector<double>& draw :
         drawsAt(survey, {pick(points, cells)}, choices, progress)) {
        Raster& raster = map.draws.emplace_back(blank);
        for (std::size_t i = 0; i < cells.size(); ++i) raster.values[cells[i]] = draw[i];
    }
    return map;
}

Posterior::Draws drawsAt(const FittedSurvey& survey, const Inputs& points,
                         const MapChoices& choices, const Progress& progress) {
    if (choices.draws == 0) return {};
    const auto count = static_cast<std::size_t>(choices.draws);
    if (survey.learned.richestSum())
        return survey.posterior()->drawsAt(points, count, choices.seed, progress);
    return drawsOf(survey, points.positions, count, choices.seed, progress);
}

const std::vector<std::string>& gridExtensions() {
    static const std::vector<std::string> extensions{".tif", ".tiff", ".csv"};
    return extensions;
}

void writeSurveyMap(const FittedSurvey& survey, const SurveyMap& map,
                    const std::filesystem::path& path) {
    checkOutput(path, gridExtensions());
    const Grid& grid = map.mean.grid;
    const bool with_intervals = !map.low.values.empty();
    if (extensionOf(path) == ".csv") {
        writeFile(path, [&](std::ostream& out) {
            CsvWriter csv(out, columnNames(with_intervals, map.draws.size(), map.layers));
            for (int row = grid.rows - 1; row >= 0; --row) {
                for (int column = 0; column < grid.columns; ++column) {
                    const std::size_t cell = grid.index(column, row);
                    const Point p = asInSurvey(survey.frame, map.crs, grid.centre(column, row));
                    if (std::isnan(map.mean.values[cell])) continue;
                    writeRow(csv, p, map.mean.values[cell], map.variance.values[cell]);
                    if (with_intervals)
                        csv.number(map.low.values[cell]).number(map.high.values[cell]);
                    for (const MapLayer& layer : map.layers) csv.number(layer.values[cell]);
                    for (const Raster& draw : map.draws) csv.number(draw.values[cell]);
                    csv.endRow();
                }
            }
        });
        return;
    }
    std::vector<double> deviation = map.variance.values;
    for (double& value : deviation) value = std::sqrt(value);
    const std::string& unit = survey.quantity.unit;
    std::vector<RasterBand> bands{{"mean", unit, &map.mean.values},
                                  {"standard deviation", unit, &deviation}};
    if (with_intervals)
        bands.insert(bands.end(),
                     {{"low", unit, &map.low.values}, {"high", unit, &map.high.values}});
    for (const MapLayer& layer : map.layers) bands.push_back({layer.name, "", &layer.values});
    for (std::size_t i = 0; i < map.draws.size(); ++i)
        bands.push_back({nameOfDraw(i), unit, &map.draws[i].values});
    writeGeoTiff(path, grid, map.crs, bands);
}

void writePredictions(std::span<const Point> points, const Prediction& prediction,
                      const std::filesystem::path& path, bool with_intervals,
                      const Posterior::Draws& draws, const MapLayers& layers) {
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, columnNames(with_intervals, draws.size(), layers));
        for (std::size_t i = 0; i < points.size(); ++i) {
            writeRow(csv, points[i], prediction.mean[i], prediction.variance[i]);
            if (with_intervals) csv.number(prediction.lowAt(i)).number(prediction.highAt(i));
            for (const MapLayer& layer : layers) csv.number(layer.values[i]);
            for (const std::vector<double>& draw : draws) csv.number(draw[i]);
            csv.endRow();
        }
    });
}

}  // namespace transect
