#include "widgets/figure/slice_files.h"

#include "core/io/input_file.h"
#include "core/io/output_file.h"
#include "core/workflow/map_series.h"
#include "core/workflow/moments.h"
#include "widgets/canvas/survey_scene.h"
#include "widgets/figure/video.h"
#include "widgets/plots/slice_plots.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

const Page kWidePage{.width_mm = Page::kTwoColumnsMm};

MapPanel panelOfMoment(const FittedSurvey& survey, double time_s, const Progress& progress) {
    const Box samples = Box::of(positionsOf(survey.observations));
    const Region around({{samples.grown(samples.longerSide() / 30).corners(), {}}});
    const FittedSurvey then = survey.at({time_s});
    return {sceneOf(then, survey.boundary.empty() ? around : survey.boundary, progress),
            qt(describeSlice(then.slice()))};
}

}  // namespace

std::vector<std::string> seriesExtensions() {
    std::vector<std::string> extensions{".nc"};
    std::ranges::copy(figureExtensions(), std::back_inserter(extensions));
    std::ranges::copy(videoExtensions(), std::back_inserter(extensions));
    return extensions;
}

std::vector<double> usualMomentsFor(const FittedSurvey& survey, const std::filesystem::path& path) {
    const bool is_strip = std::ranges::count(figureExtensions(), extensionOf(path)) > 0;
    const double steps = is_strip ? 5 : 24;
    const double span_s = survey.slice().time_s - SliceRange::of(survey.observations).first.time_s;
    return momentsEvery(survey, std::max(1.0, std::floor(span_s / steps)));
}

void writeSeries(const FittedSurvey& survey, const MapChoices& choices,
                 const std::vector<double>& times_s, const std::filesystem::path& path,
                 const Progress& progress) {
    // As many as there are letters.
    constexpr int kMostPanels = 26;
    checkOutput(path, seriesExtensions());
    if (extensionOf(path) == ".nc") return writeMapSeries(survey, choices, times_s, path, progress);
    const auto count = static_cast<int>(times_s.size());
    const auto panelAt = [&](int moment) {
        return panelOfMoment(survey, times_s[moment],
                             progress.pinned("Mapping each moment", real(moment) / count));
    };
    if (std::ranges::count(videoExtensions(), extensionOf(path)) > 0)
        return writeVideo(panelAt, count, {}, kWidePage, path, progress);
    if (count > kMostPanels)
        fail("a strip has at most {} panels, not {}; leave more time between them", kMostPanels,
             count);
    std::vector<MapPanel> panels;
    for (int moment = 0; moment < count; ++moment) panels.push_back(panelAt(moment));
    writeFigure(mapFigure(std::move(panels), {}), kWidePage, path);
}

std::vector<std::string> sectionExtensions() {
    std::vector<std::string> extensions{".csv"};
    std::ranges::copy(figureExtensions(), std::back_inserter(extensions));
    return extensions;
}

void writeSectionFile(const FittedSurvey& survey, const Segment& line,
                      const std::filesystem::path& path, const Progress& progress) {
    checkOutput(path, sectionExtensions());
    const Section section = sectionOf(survey, line, progress);
    if (extensionOf(path) == ".csv") return writeSection(survey, section, path);
    Plot plot = sectionPlot(section, survey.quantity);
    if (survey.learned.changes()) plot.x_label += ", at " + qt(formatMoment(survey.slice().time_s));
    writeFigure(plotFigure(plot), kWidePage, path);
}

}  // namespace transect
