#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/workflow/position_match.h"
#include "core/workflow/recipe/recipe.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

std::vector<Point> positionsFrom(const std::string& name, const Frame& frame, Worksheet& sheet) {
    const InputFile file(name, sheet.folder);
    Survey better = readSurvey(
        file, {.crs = readingOptionsOf(sheet.table.reading()).crs, .positions_only = true});
    requireSamples(better, file.name());
    if (sheet.survey.sensor_offset_m) followSensor(better, *sheet.survey.sensor_offset_m);
    return within(file.name(), [&] {
        return matchPositions(sheet.survey, better, frame, sheet.survey.findings);
    });
}

std::string correct(const Step& step, const Arguments& arguments, Worksheet& sheet) {
    Survey& survey = sheet.survey;
    requireSamples(survey, sheet.table.file().name());
    const Frame frame = Frame::around(survey.crs, survey.samplePositions());
    const std::vector<Point> believed = positionsOf(localObservations(survey, frame));
    std::vector<Point> better =
        step.file.empty() ? believed : positionsFrom(step.file, frame, sheet);
    const Point offset{arguments.number("east_m"), arguments.number("north_m")};
    for (Point& position : better) position += offset;

    const std::vector<Point> in_source = frame.toSource(better);
    std::size_t moved = 0;
    for (std::size_t i = 0; i < better.size(); ++i) {
        // The way into metres and back would move the others by a rounding error.
        if (better[i] == believed[i]) continue;
        survey.samples[i].position = in_source[i];
        ++moved;
    }
    // A log's own fixes are the believed ones, so a replay follows the samples instead.
    if (moved > 0) survey.track.clear();
    const std::vector<std::string>& methods = correctionMethodNames();
    sheet.correction = static_cast<CorrectionMethod>(
        std::ranges::find(methods, arguments.choice("method")) - methods.begin());

    std::string text = "Correct the positions";
    if (!step.file.empty()) text += " from " + std::filesystem::path(step.file).filename().string();
    if (offset != Point{}) text += fmt::format(" by {} m east and {} m north", offset.x, offset.y);
    return fmt::format("{}: {} moved.", text, formatNumber(real(moved), 9));
}

}  // namespace

StepKind positionsStepKind() {
    using P = Parameter;
    return {.name = "positions",
            .title = "Correct the positions",
            .parameters = {P::number("east_m", "Offset east", "m", -1e8, 1e8, 0.0,
                                     "Moves every sample."),
                           P::number("north_m", "Offset north", "m", -1e8, 1e8, 0.0,
                                     "Moves every sample."),
                           P::choice("method", "Method", correctionMethodNames(),
                                     "Auto tries the Taylor series, and falls back on an exact "
                                     "update or a refit.")},
            .apply = correct,
            .file_label = "Better positions"};
}

}  // namespace transect
