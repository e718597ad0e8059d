#include "core/workflow/crossing_check.h"

#include "core/base/text.h"
#include "core/geo/sample_spacing.h"
#include "core/workflow/project_surveys.h"

namespace transect {
namespace {

std::vector<TrackCrossing> crossingsIn(const Survey& survey, const Frame& frame) {
    std::vector<RawSample> readings = readingsOf(survey);
    const Observations placed = localObservations(survey, frame);
    // The way from one scattered sample to the next is no track.
    if (!spacingOf(positionsOf(placed)).is_on_tracks) return {};
    for (std::size_t i = 0; i < readings.size(); ++i) readings[i].position = placed[i].position;
    return trackCrossingsOf(readings);
}

}  // namespace

std::string CrossingCheck::summary(const Quantity& quantity) const {
    if (after.empty()) return {};
    const auto sizeOf = [&](const std::vector<TrackCrossing>& crossings) {
        return std::string(
            trimmed(formatNumber(rmsDifference(crossings), 2) + " " + quantity.unit));
    };
    const std::string text = fmt::format("Where tracks cross, at {} {}, they differ by {} RMS",
                                         formatNumber(real(after.size()), 9),
                                         after.size() == 1 ? "place" : "places", sizeOf(after));
    if (!before || before->empty()) return text + ".";
    return fmt::format("{}. Before the corrections it was {}.", text, sizeOf(*before));
}

CrossingCheck checkCrossings(const Scenario& scenario, const ModelSpec& model,
                             const GatheredSurvey& prepared, const Frame& frame,
                             SampleTables& tables, const Progress& progress) {
    CrossingCheck check{crossingsIn(prepared.survey, frame)};
    const Scenario uncorrected = withoutCorrections(scenario);
    if (!check.after.empty() && uncorrected != scenario)
        check.before =
            crossingsIn(prepareSurveys(uncorrected, model, tables, progress).survey, frame);
    return check;
}

}  // namespace transect
