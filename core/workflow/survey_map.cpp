#include "core/workflow/survey_map.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/io/geodata/contours.h"
#include "core/io/geodata/raster_file.h"
#include "core/io/output_file.h"
#include "core/io/project/field_json.h"
#include "core/io/table/csv_writer.h"

namespace transect {
namespace {

/// The longitudes of a grid across the antimeridian run past 180, where the survey's own do not.
Point asInSurvey(const Frame& frame, Point p) {
    if (frame.crs().geographic && !frame.longitudesTo360() && p.x > 180) p.x -= 360;
    return p;
}

void writeContours(const FittedSurvey& survey, const Raster& mean,
                   const std::filesystem::path& path, std::optional<double> interval) {
    const Spread spread = spreadOf(mean.values);
    Json features = Json::array();
    for (Contour& contour :
         traceContours(mean, interval.value_or(contourInterval(spread.min, spread.max, 10)))) {
        if (!survey.frame.crs().empty()) reproject(contour.line, survey.frame.crs(), Crs::wgs84());
        features.push_back(
            {{"type", "Feature"},
             {"properties",
              {{"level", contour.level},
               {"name", survey.quantity.name},
               {"unit", survey.quantity.unit}}},
             {"geometry", {{"type", "LineString"}, {"coordinates", toJson(contour.line)}}}});
    }
    writeFile(
        path,
        toCompactText({{"type", "FeatureCollection"}, {"features", std::move(features)}}) + "\n");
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

std::vector<std::string> columnNames(bool with_intervals) {
    std::vector<std::string> names{"x", "y", "mean", "variance"};
    if (with_intervals) names.insert(names.end(), {"low", "high"});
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

Grid surveyGrid(const FittedSurvey& survey, const std::optional<Box>& bounds,
                std::optional<double> cell_m) {
    if (cell_m && !(*cell_m > 0)) fail("the cell size is {}, but must be above 0", *cell_m);
    const Frame& frame = survey.frame;
    Box box;
    if (bounds) {
        box = *bounds;
        if (frame.crs().geographic && box.max.x < box.min.x && box.min.x > 0 && box.max.x < 0)
            box.max.x += 360;
        if (!(box.width() > 0 && box.height() > 0))
            fail("the bounds must be X0,Y0,X1,Y1, with X0 below X1 and Y0 below Y1");
    } else {
        std::vector<Point> extremes;
        for (const Segment& edge : survey.boundary.edges()) extremes.push_back(edge.from);
        if (extremes.empty()) extremes = extremesOfSamples(survey);
        box = boundsIn(frame.crs(), frame.toSource(std::move(extremes)));
    }

    // The grid is laid out in metres, and then stretched to the survey's own units.
    const Point centre = box.centre();
    const double step = 1e-4 * box.longerSide();
    const std::vector<Point> probes =
        frame.toLocal({centre, centre + Point{step, 0}, centre + Point{0, step}});
    const Point metres =
        frame.isIdentity()
            ? Point{1, 1}
            : Point{distance(probes[0], probes[1]), distance(probes[0], probes[2])} / step;
    const Box size{{0, 0}, {box.width() * metres.x, box.height() * metres.y}};
    const Grid grid =
        Grid::covering(size, cell_m.value_or(roundStepBelow(size.longerSide() / 250)));
    if (!bounds)
        box = {{box.min.x, box.max.y - grid.bounds.height() / metres.y},
               {box.min.x + grid.bounds.width() / metres.x, box.max.y}};
    return {box, grid.columns, grid.rows};
}

SurveyMap mapSurvey(const FittedSurvey& survey, const Grid& grid, const MapChoices& choices,
                    const Progress& progress) {
    if (choices.reach_m && !(*choices.reach_m > 0))
        fail("the reach is {} m, but must be above 0", *choices.reach_m);
    const std::vector<Point> points = survey.frame.toLocal(grid.centres());
    const double cell_m = points.size() > 1 ? distance(points[0], points[1]) : kInfinity;
    const std::vector<std::size_t> cells = mappedAmong(
        survey, points, choices.reach_m ? *choices.reach_m : usualReachM(survey, cell_m));
    if (cells.empty())
        fail("no cell's centre lies {}; use smaller cells or other bounds",
             survey.boundary.empty() ? "within reach of a sample" : "inside the boundary");
    const Prediction prediction = survey.model->predict(pick(points, cells), progress);
    const Raster blank = Raster::filled(grid, kNoValue);
    SurveyMap map{blank, blank};
    if (choices.with_intervals) map.low = map.high = blank;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        map.mean.values[cells[i]] = prediction.mean[i];
        map.variance.values[cells[i]] = prediction.variance[i];
        if (!choices.with_intervals) continue;
        map.low.values[cells[i]] = prediction.lowAt(i);
        map.high.values[cells[i]] = prediction.highAt(i);
    }
    return map;
}

const std::vector<std::string>& mapExtensions() {
    static const std::vector<std::string> extensions{".tif", ".tiff", ".csv", ".geojson"};
    return extensions;
}

Warnings writeSurveyMap(const FittedSurvey& survey, const SurveyMap& map,
                        const std::filesystem::path& path, std::optional<double> contour_interval) {
    checkOutput(path, mapExtensions());
    const Grid& grid = map.mean.grid;
    const bool with_intervals = !map.low.values.empty();
    if (extensionOf(path) == ".geojson") {
        writeContours(survey, map.mean, path, contour_interval);
        // GeoJSON is in WGS 84, whatever the survey is in.
        const std::string datum = survey.frame.datumCaution();
        return datum.empty() ? Warnings() : Warnings{datum};
    }
    if (extensionOf(path) == ".csv") {
        writeFile(path, [&](std::ostream& out) {
            CsvWriter csv(out, columnNames(with_intervals));
            for (int row = grid.rows - 1; row >= 0; --row) {
                for (int column = 0; column < grid.columns; ++column) {
                    const std::size_t cell = grid.index(column, row);
                    const Point p = asInSurvey(survey.frame, grid.centre(column, row));
                    if (std::isnan(map.mean.values[cell])) continue;
                    writeRow(csv, p, map.mean.values[cell], map.variance.values[cell]);
                    if (with_intervals)
                        csv.number(map.low.values[cell]).number(map.high.values[cell]);
                    csv.endRow();
                }
            }
        });
        return {};
    }
    std::vector<double> deviation = map.variance.values;
    for (double& value : deviation) value = std::sqrt(value);
    const std::string& unit = survey.quantity.unit;
    std::vector<RasterBand> bands{{"mean", unit, &map.mean.values},
                                  {"standard deviation", unit, &deviation}};
    if (with_intervals)
        bands.insert(bands.end(),
                     {{"low", unit, &map.low.values}, {"high", unit, &map.high.values}});
    writeGeoTiff(path, grid, survey.frame.crs(), bands);
    return {};
}

void writePredictions(std::span<const Point> points, const Prediction& prediction,
                      const std::filesystem::path& path, bool with_intervals) {
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, columnNames(with_intervals));
        for (std::size_t i = 0; i < points.size(); ++i) {
            writeRow(csv, points[i], prediction.mean[i], prediction.variance[i]);
            if (with_intervals) csv.number(prediction.lowAt(i)).number(prediction.highAt(i));
            csv.endRow();
        }
    });
}

}  // namespace transect
