#include "core/workflow/survey_map.h"

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/io/geodata/contours.h"
#include "core/io/geodata/raster_file.h"
#include "core/io/output_file.h"
#include "core/io/project/field_json.h"
#include "core/io/table/csv_writer.h"
#include "core/model/fit.h"
#include "core/model/mapper.h"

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

}  // namespace

void warnOfStrays(const std::vector<Point>& positions, Warnings& warnings) {
    if (positions.size() < 20) return;
    Box bulk;
    for (const auto axis : {&Point::x, &Point::y}) {
        std::vector<double> along;
        for (const Point p : positions) along.push_back(p.*axis);
        const auto trim = std::ssize(along) / 20;
        std::nth_element(along.begin(), along.begin() + trim, along.end());
        bulk.min.*axis = along[trim];
        std::nth_element(along.begin(), along.end() - 1 - trim, along.end());
        bulk.max.*axis = *(along.end() - 1 - trim);
    }
    const auto strays = std::ranges::count_if(
        positions, [&](Point p) { return bulk.distanceTo(p) > 10 * bulk.diagonal(); });
    if (strays > 0 && bulk.diagonal() > 0) {
        warnings.push_back(
            fmt::format("{} of the samples lie far from the rest, up to {} away, and may be bad "
                        "fixes. Limit the map with a boundary or with --bounds.",
                        strays, formatDistance(Box::of(positions).diagonal())));
    }
}

Observations localObservations(const Survey& survey, const Frame& frame) {
    std::vector<Point> positions = survey.samplePositions();
    reproject(positions, survey.crs, frame.crs());
    positions = frame.toLocal(std::move(positions));
    Observations observations;
    observations.reserve(positions.size());
    for (std::size_t i = 0; i < positions.size(); ++i)
        observations.push_back({positions[i], survey.samples[i].value});
    return observations;
}

FittedSurvey placeSurvey(const Survey& survey, const std::optional<Outline>& boundary) {
    FittedSurvey result{Frame::around(survey.crs, survey.samplePositions()), survey.quantity};
    result.observations = localObservations(survey, result.frame);
    const std::vector<Point> positions = positionsOf(result.observations);
    if (!boundary) {
        warnOfStrays(positions, result.warnings);
        return result;
    }
    result.boundary = placeOutline(*boundary, result.frame, result.warnings);
    if (result.boundary.empty()) fail("the boundary encloses no area");
    if (!result.boundary.bounds()
             .grown(result.boundary.bounds().diagonal())
             .overlaps(Box::of(positions))) {
        fail(
            "the boundary lies {} from the samples; check that they belong together, and that x or "
            "longitude comes first in both",
            formatDistance(Box::of(positions).distanceTo(result.boundary.bounds().centre())));
    }
    return result;
}

void fitSurvey(FittedSurvey& survey, const ModelSpec& options, bool validate,
               const Progress& progress) {
    SurveyMapper mapper(options, survey.observations);
    survey.model = mapper.map(progress);
    survey.priors = mapper.priors();
    std::ranges::copy(mapper.warnings(), std::back_inserter(survey.warnings));
    survey.exact =
        options.exact || isSolvedExactly(survey.priors.front().prior, survey.observations.size());
    if (!validate) return;
    survey.validation =
        crossValidate(survey.priors, survey.observations, survey.boundary, options.seed, progress);
    if (survey.validation->coverage95 < 0.85 && survey.validation->points.size() >= 30) {
        survey.warnings.push_back(
            fmt::format("Only {:.0f} % of held-out samples fall inside their 95 % interval, so the "
                        "map is surer than it should be. Look for outliers.",
                        100 * survey.validation->coverage95));
    }
}

Json describePrior(const Prior& prior) {
    const Kernel& kernel = prior.kernel;
    Json json{{"kernel", kernel.family->name()},
              {"length_scale", kernel.length_scale},
              {"signal_var", kernel.signal_var},
              {"noise_var", prior.noise_var},
              {"mean", prior.mean}};
    if (kernel.aspect != 1) {
        json["length_scale_across"] = kernel.length_scale * kernel.aspect;
        json["bearing_deg"] = std::fmod(450 - degrees(kernel.angle), 180);
    }
    return json;
}

Json describeFit(const FittedSurvey& survey) {
    Json json{{"model", describePrior(survey.priors.front().prior)}, {"cross_validation", nullptr}};
    json["model"]["solver"] = survey.exact ? "exact" : "tiled";
    if (survey.priors.size() > 1) {
        for (const auto& [prior, weight] : survey.priors) {
            json["model"]["average_of"].push_back(describePrior(prior));
            json["model"]["average_of"].back()["weight"] = weight;
        }
    }
    if (const auto& validation = survey.validation) {
        json["cross_validation"] = {{"rmse", validation->rmse},
                                    {"coverage95", validation->coverage95},
                                    {"method", validation->method()},
                                    {"held_out", validation->points.size()}};
    }
    return json;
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
        if (extremes.empty()) {
            const Box samples = Box::of(positionsOf(survey.observations));
            const double longer = samples.longerSide() > 0
                                      ? samples.longerSide()
                                      : 4 * survey.priors.front().prior.kernel.length_scale;
            // A single line of samples still gets a strip to either side.
            const Point margin{samples.width() < longer / 10 ? longer / 10 : longer / 100,
                               samples.height() < longer / 10 ? longer / 10 : longer / 100};
            extremes = Box{samples.min - margin, samples.max + margin}.corners();
        }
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

SurveyMap mapSurvey(const FittedSurvey& survey, const Grid& grid, const Progress& progress) {
    std::vector<Point> points = survey.frame.toLocal(grid.centres());
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < points.size(); ++cell) {
        if (survey.boundary.empty() || survey.boundary.contains(points[cell]))
            cells.push_back(cell);
    }
    if (cells.empty())
        fail("no cell's centre lies inside the boundary; use smaller cells or other bounds");
    points = pick(points, cells);
    const Prediction prediction = survey.model->predict(points, progress);
    SurveyMap map{Raster::filled(grid, kNoValue), Raster::filled(grid, kNoValue)};
    for (std::size_t i = 0; i < cells.size(); ++i) {
        map.mean.values[cells[i]] = prediction.mean[i];
        map.variance.values[cells[i]] = prediction.variance[i];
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
    if (extensionOf(path) == ".geojson") {
        writeContours(survey, map.mean, path, contour_interval);
        // GeoJSON is in WGS 84, whatever the survey is in.
        const std::string datum = survey.frame.datumCaution();
        return datum.empty() ? Warnings() : Warnings{datum};
    }
    if (extensionOf(path) == ".csv") {
        writeFile(path, [&](std::ostream& out) {
            CsvWriter csv(out, {"x", "y", "mean", "variance"});
            for (int row = grid.rows - 1; row >= 0; --row) {
                for (int column = 0; column < grid.columns; ++column) {
                    const std::size_t cell = grid.index(column, row);
                    const Point p = asInSurvey(survey.frame, grid.centre(column, row));
                    if (!std::isnan(map.mean.values[cell]))
                        csv.row({p.x, p.y, map.mean.values[cell], map.variance.values[cell]});
                }
            }
        });
        return {};
    }
    std::vector<double> deviation = map.variance.values;
    for (double& value : deviation) value = std::sqrt(value);
    writeGeoTiff(path, grid, survey.frame.crs(),
                 {{"mean", survey.quantity.unit, &map.mean.values},
                  {"standard deviation", survey.quantity.unit, &deviation}});
    return {};
}

void writePredictions(std::span<const Point> points, const Prediction& prediction,
                      const std::filesystem::path& path) {
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, {"x", "y", "mean", "variance"});
        for (std::size_t i = 0; i < points.size(); ++i)
            csv.row({points[i].x, points[i].y, prediction.mean[i], prediction.variance[i]});
    });
}

}  // namespace transect
