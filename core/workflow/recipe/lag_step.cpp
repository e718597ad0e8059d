#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/model/cleaning/cleaning.h"
#include "core/model/lag.h"
#include "core/protocol/fix_track.h"
#include "core/workflow/recipe/recipe.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

std::optional<double> lagOf(const Survey& survey) {
    const std::vector<RawSample> all = readingsOf(survey);
    const std::vector<RawSample> sound =
        pick(all, findFaults(all, survey.quantity.isDepth()).sound());
    return estimateLag(sound, crossingsOf(sound));
}

/// A log's own fixes, or else the samples' positions.
std::map<int, FixTrack> tracksOf(const Survey& survey) {
    std::map<int, std::vector<FixTrack::Entry>> entries;
    for (const SurveyPoint& fix : survey.track.empty() ? survey.samples : survey.track) {
        if (std::isfinite(fix.time_s)) entries[fix.robot].push_back({fix.time_s, fix.position});
    }
    std::map<int, FixTrack> tracks;
    for (auto& [robot, list] : entries)
        tracks.try_emplace(robot, std::move(list), survey.crs.geographic);
    return tracks;
}

std::string correctLag(const Step& /*step*/, const Arguments& arguments, Worksheet& sheet) {
    Survey& survey = sheet.survey;
    const std::map<int, FixTrack> tracks = tracksOf(survey);
    const auto movesOn = [](const auto& track) {
        return track.second.entries().back().time_s > track.second.entries().front().time_s;
    };
    if (std::ranges::none_of(tracks, movesOn))
        fail("{} has no times that move on, which a lag needs", sheet.table.file().name());
    const std::optional<double> given = arguments.optional("lag_s");
    const std::optional<double> found = given ? given : lagOf(survey);
    sheet.corrections["lag_s"] = found.value_or(0);
    if (!found) {
        survey.findings.push_back(
            {"no_lag",
             "No lag makes the passes agree better, so none is corrected. Finding one takes passes "
             "close together, in both directions.",
             Gravity::Note});
        return "Correct the lag: none found.";
    }

    for (SurveyPoint& sample : survey.samples) {
        const auto track = tracks.find(sample.robot);
        const bool is_timed = track != tracks.end() && std::isfinite(sample.time_s);
        const auto place =
            is_timed ? track->second.at(sample.time_s - *found) : FixTrack::Refusal::NoFix;
        const Point* earlier = std::get_if<Point>(&place);
        sample.position = earlier ? *earlier : Point{kNoValue, kNoValue};
    }
    sheet.leaveOut("no fix at its time less the lag",
                   [](const SurveyPoint& sample) { return !isFinite(sample.position); });
    return fmt::format("Move each reading {} s back along the track{}.", formatNumber(*found),
                       given ? "" : ", as estimated");
}

}  // namespace

StepKind lagStepKind() {
    return {.name = "lag",
            .title = "Correct the sensor's lag",
            .parameters = {Parameter::number("lag_s", "Lag", "s", -1e6, 1e6, {},
                                             "A reading belongs this much earlier on the track.",
                                             "estimated")},
            .apply = correctLag,
            .is_for_one_channel = true};
}

}  // namespace transect
