#include "core/workflow/relief.h"

#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/geo/sample_spacing.h"

namespace transect {
namespace {

/// Finer than the eye can see on a sheet of A4.
constexpr double kCellsAcross = 450;
/// The cells beyond the area that take their neighbours' values, for contours to run on through.
constexpr int kMarginCells = 3;
constexpr int kUsualLevels = 12;

Grid gridOver(const Box& box, std::optional<double> cell_m) {
    const double side_m = cell_m.value_or(box.longerSide() / kCellsAcross);
    return Grid::covering(box.grown(side_m), side_m);
}

/// The places within `reach_m` of a sample.
Region nearSamples(const FittedSurvey& survey, double reach_m) {
    const std::vector<Point> positions = positionsOf(survey.observations);
    const Grid grid = gridOver(Box::of(positions).grown(reach_m), std::nullopt);
    const PointIndex samples(positions);
    Raster reaches{grid};
    for (const Point p : grid.centres())
        reaches.values.push_back(samples.distanceToNearest(p) / reach_m);
    return regionUnderOne(std::move(reaches));
}

/// The mean of what the slopes towards an empty cell lead to, if there are any.
double continuedValue(const Raster& raster, int column, int row) {
    const Grid& grid = raster.grid;
    const auto valueAt = [&](int x, int y) {
        const bool is_inside = x >= 0 && x < grid.columns && y >= 0 && y < grid.rows;
        return is_inside ? raster.values[grid.index(x, y)] : kNoValue;
    };
    double sum = 0;
    int count = 0;
    for (int up = -1; up <= 1; ++up) {
        for (int right = -1; right <= 1; ++right) {
            const double next = valueAt(column + right, row + up);
            const double beyond = valueAt(column + 2 * right, row + 2 * up);
            if (std::isnan(next) || std::isnan(beyond)) continue;
            sum += 2 * next - beyond;
            ++count;
        }
    }
    return count > 0 ? sum / count : kNoValue;
}

/// Carries the slope one cell past the edge, or else contours would bend in their last half cell.
void continueSlopes(Raster& raster) {
    const Raster known = raster;
    const Spread range = spreadOf(known.values);
    for (int row = 0; row < known.grid.rows; ++row) {
        for (int column = 0; column < known.grid.columns; ++column) {
            double& value = raster.values[known.grid.index(column, row)];
            if (!std::isnan(value)) continue;
            const double continued = continuedValue(known, column, row);
            if (!std::isnan(continued)) value = std::clamp(continued, range.min, range.max);
        }
    }
}

void fillEveryCell(Raster& raster, double fallback) {
    raster.extend(kMarginCells);
    std::ranges::replace_if(
        raster.values, [](double value) { return std::isnan(value); }, fallback);
}

/// Contours that are closer than the map's error would draw shapes that nobody has measured.
double supportedInterval(const FittedSurvey& survey, const Spread& values,
                         const Prediction& prediction, double factor) {
    const bool is_validated = survey.validation && survey.validation->rmse > 0;
    const double error =
        factor * (is_validated ? survey.validation->rmse : std::sqrt(median(prediction.variance)));
    double interval = contourInterval(factor * values.min, factor * values.max, kUsualLevels);
    if (interval >= error) return interval / factor;
    const double power = std::pow(10.0, std::floor(std::log10(error)));
    for (const double leading : {10.0, 5.0, 2.5, 2.0, 1.0}) {
        if (leading * power >= error) interval = leading * power;
    }
    return interval / factor;
}

}  // namespace

Region surveyedGround(const FittedSurvey& survey, double margin_share) {
    const Grid grid = surveyGrid(survey);
    const Box extent = Box::of(gridToLocal(survey, {}, grid.bounds.corners()));
    double reach_m = usualReachM(survey, extent.width() / grid.columns);
    if (std::isinf(reach_m)) return Region::of(extent);
    double margin_m = margin_share * reach_m;
    const SampleSpacing spacing = spacingOf(positionsOf(survey.observations));
    if (spacing.is_on_tracks) {
        // The bend of a single track passes for a wide gap, and says little of what lies in it.
        constexpr double kFurthestReachShare = 0.2;
        constexpr double kWidestMarginShare = 0.04;
        reach_m = std::min(reach_m, kFurthestReachShare * extent.longerSide());
        margin_m = std::min(margin_m, kWidestMarginShare * extent.longerSide());
    } else {
        // The gaps among clustered samples are far wider than the ground that one stands for.
        margin_m = std::clamp(spacing.step_m / 2, margin_m / 2, margin_m);
    }
    return shrunk(nearSamples(survey, reach_m), reach_m - margin_m);
}

Region mappedArea(const FittedSurvey& survey, const MapChoices& choices) {
    std::vector<Region> limits;
    if (!survey.boundary.empty()) limits.push_back(survey.boundary);
    if (choices.reach_m && std::isfinite(*choices.reach_m))
        limits.push_back(nearSamples(survey, *choices.reach_m));
    if (choices.bounds || (choices.reach_m && survey.boundary.empty())) {
        // The edges of a box of degrees bend in the local frame.
        constexpr int kStepsOnSide = 32;
        const Region box = Region::of(surveyGrid(survey, choices).bounds);
        Ring rim;
        for (const Segment& side : box.edges()) {
            for (int step = 0; step < kStepsOnSide; ++step)
                rim.push_back(lerp(side.from, side.to, real(step) / kStepsOnSide));
        }
        limits.push_back(mend({{gridToLocal(survey, choices, rim), {}}}).region);
    }
    constexpr double kMarginShare = 0.3;
    Region area = limits.empty() ? surveyedGround(survey, kMarginShare) : limits.front();
    for (std::size_t i = 1; i < limits.size(); ++i) area = intersection(area, limits[i]);
    if (area.empty()) fail("the map has no area; use other bounds, or a longer reach");
    return area;
}

Relief reliefOf(Region area, Raster values, std::optional<double> interval) {
    Relief relief{std::move(area), std::move(values)};
    relief.values = spreadOf(pick(relief.mean.values, relief.area.cellsOf(relief.mean.grid)));
    relief.interval =
        interval.value_or(contourInterval(relief.values.min, relief.values.max, kUsualLevels));
    for (const Contour& contour : traceContours(relief.mean, relief.interval)) {
        // A contour at the very least or most would only trace the rim of a plateau.
        if (contour.level <= relief.values.min || contour.level >= relief.values.max) continue;
        for (Path& part : partsInside(contour.line, relief.area))
            relief.contours.push_back({contour.level, std::move(part)});
    }
    // The same goes for bands, which then end just short of such a plateau's level.
    Raster inner = relief.mean;
    const double hair = 1e-5 * relief.interval;
    const double least = relief.values.min + hair;
    for (double& value : inner.values)
        value = std::clamp(value, least, std::max(least, relief.values.max - hair));
    for (Band& band : traceBands(inner, relief.interval)) {
        band.region = intersection(band.region, relief.area);
        if (!band.region.empty()) relief.bands.push_back(std::move(band));
    }
    return relief;
}

Relief reliefOf(const FittedSurvey& survey, const MapChoices& choices, const Progress& progress,
                double factor) {
    choices.validate();
    const Region area = mappedArea(survey, choices);
    const Grid grid = gridOver(area.bounds(), choices.cell_m);
    const std::vector<std::size_t> cells = area.cellsOf(grid);
    if (cells.empty()) fail("no cell's centre lies inside the map's area; use smaller cells");
    const Prediction prediction = survey.model->predict(pick(grid.centres(), cells), progress);
    Raster mean = Raster::filled(grid, kNoValue);
    Raster variance = mean;
    const Transform& transform = survey.learned.transform;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        // Directions on both sides of north must be neighbours for contours to pass between them.
        mean.values[cells[i]] = transform.nearestTo(transform.back(0), prediction.mean[i]);
        variance.values[cells[i]] = prediction.variance[i];
    }
    const double interval = choices.contour_interval.value_or(
        supportedInterval(survey, spreadOf(mean.values), prediction, factor));
    continueSlopes(mean);
    // Only a creek that is narrower than a cell shows what lies beyond the margin.
    const auto& shore = survey.learned.setting().shore;
    fillEveryCell(mean, shore ? transform.back(shore->value()) : spreadOf(mean.values).mean);
    fillEveryCell(variance, spreadOf(prediction.variance).mean);
    Relief relief = reliefOf(area, std::move(mean), interval);
    relief.variance = std::move(variance);
    return relief;
}

}  // namespace transect
