#include "core/workflow/water_column.h"

#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"
#include "core/workflow/moments.h"
#include "core/workflow/survey_map.h"

namespace transect {
namespace {

double deepestSampleM(const FittedSurvey& survey) {
    const double deepest_m = SliceRange::of(survey.observations).last.depth_m;
    if (std::isnan(deepest_m))
        failWith({"z", {}, "name their column"}, "a section needs samples with depths");
    if (!survey.learned.hasDepth() || deepest_m <= 0)
        fail("the samples do not vary with depth, so every layer is the same");
    return deepest_m;
}

Point placeOnLine(const Segment& line, double along_m) {
    return lerp(line.from, line.to, along_m / line.length());
}

std::vector<Point> samplesNear(const FittedSurvey& survey, const Segment& line) {
    constexpr double kNearShareOfLength = 0.02;
    const Point ahead = (line.to - line.from) / line.length();
    std::vector<Point> near;
    for (const Observation& sample : survey.observations) {
        const Point offset = sample.position - line.from;
        const double along_m = dot(offset, ahead);
        const bool is_near = std::abs(cross(offset, ahead)) <= kNearShareOfLength * line.length();
        if (is_near && along_m >= 0 && along_m <= line.length())
            near.push_back({along_m, sample.depth_m});
    }
    return near;
}

}  // namespace

Section sectionOf(const FittedSurvey& survey, const Segment& line, const Progress& progress) {
    constexpr int kColumns = 160;
    constexpr int kRows = 60;
    if (!(line.length() > 0)) fail("a section's two ends must differ");
    const Grid grid{{{0, 0}, {line.length(), deepestSampleM(survey)}}, kColumns, kRows};
    Inputs inputs;
    for (const Point cell : grid.centres()) {
        inputs.positions.push_back(placeOnLine(line, cell.x));
        inputs.depths_m.push_back(cell.y);
    }
    const std::vector<std::size_t> cells =
        mappedAmong(survey, inputs.positions, usualReachM(survey, grid.cellWidth()));
    if (cells.empty())
        fail(
            "the section lies nowhere in the mapped area; its ends are in the survey's "
            "coordinates");
    const Prediction prediction = survey.predict(inputs.rows(cells), progress);
    const Raster blank = Raster::filled(grid, kNoValue);
    Section section{line, blank, blank, blank, blank, samplesNear(survey, line)};
    for (std::size_t i = 0; i < cells.size(); ++i) {
        section.mean.values[cells[i]] = prediction.mean[i];
        section.variance.values[cells[i]] = prediction.variance[i];
        section.low.values[cells[i]] = prediction.lowAt(i);
        section.high.values[cells[i]] = prediction.highAt(i);
    }
    return section;
}

void writeSection(const FittedSurvey& survey, const Section& section,
                  const std::filesystem::path& path) {
    const std::vector<Point> cells = section.mean.grid.centres();
    std::vector<Point> places;
    for (const Point cell : cells) places.push_back(placeOnLine(section.line, cell.x));
    places = survey.frame.toSource(std::move(places));
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, {"x", "y", "mean", "variance", "low", "high", "along_m", "depth_m"});
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (std::isnan(section.mean.values[i])) continue;
            csv.number(places[i].x).number(places[i].y);
            for (const Raster* layer :
                 {&section.mean, &section.variance, &section.low, &section.high})
                csv.number(layer->values[i]);
            csv.number(cells[i].x).number(cells[i].y).endRow();
        }
    });
}

WaterColumn waterColumnOf(const FittedSurvey& survey, const Box& bounds, const Progress& progress) {
    constexpr double kCells = 28 * 28;
    constexpr int kLayers = 14;
    const Grid grid = Grid::withCells(bounds, kCells);
    WaterColumn column{
        .deepest_m = deepestSampleM(survey),
        .cells = mappedAmong(survey, grid.centres(), usualReachM(survey, grid.cellWidth())),
        .samples = survey.observations};
    Inputs inputs;
    for (int layer = 0; layer < kLayers; ++layer) {
        std::ranges::copy(grid.centres(), std::back_inserter(inputs.positions));
        inputs.depths_m.resize(inputs.size(), column.deepest_m * layer / (kLayers - 1));
    }
    const std::vector<double> means = survey.predict(inputs, progress).mean;
    for (std::size_t first = 0; first < means.size(); first += grid.size()) {
        const std::span layer = std::span(means).subspan(first, grid.size());
        column.layers.push_back({grid, {layer.begin(), layer.end()}});
    }
    return column;
}

}  // namespace transect
