#include "app/gui/status_text.h"

#include "core/base/error_bound.h"
#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr std::string_view kGap = "   ·   ";

std::string_view stopText(StopReason reason) {
    switch (reason) {
        case StopReason::Budget: return "Budget used up";
        case StopReason::TimeLimit: return "Time is up";
        case StopReason::Complete: return "Complete";
        case StopReason::Stalled: return "The robots have stalled";
        case StopReason::Failed: return "Ended by an error";
        case StopReason::Stopped: break;
    }
    return "Stopped";
}

QString describeFieldOf(const Scene& scene) {
    if (!scene.snapshot.truth) return {};
    if (scene.is_truth_blank) return "There is no field yet. Draw one, or open a survey.";
    return scene.is_truth_surveyed
               ? "Showing the surveys' map. Press Play to simulate robots on it."
               : "Showing the true field. Press Play to send the robots out.";
}

}  // namespace

QString describePlace(const Scene& scene, Point place) {
    if (!isFinite(place) || scene.area.bounds().distanceTo(place) > scene.area.bounds().diagonal())
        return {};
    std::vector<std::string> parts;
    try {
        parts.push_back(formatPosition(scene.frame.crs(), scene.frame.toSource(place)));
    } catch (const Error&) {
        return {};  // Beyond the edge of the globe.
    }
    const Snapshot& now = scene.snapshot;
    const std::string& unit = scene.quantity.unit;
    if (!scene.reachable.contains(place)) {
        if (scene.area.contains(place)) parts.emplace_back("out of the robots' reach");
    } else {
        if (canShow(scene, FieldKind::Mean))
            parts.push_back(
                fmt::format("mean {} {}", formatNumber(now.map->mean.at(place), 4), unit));
        if (canShow(scene, FieldKind::Variance)) {
            const double variance = now.map->variance.at(place);
            parts.push_back(
                prefersVariance()
                    ? fmt::format("variance {} {}", formatNumber(variance),
                                  scene.quantity.varianceUnit())
                    : fmt::format("± {} {}", formatNumber(errorForVariance(variance)), unit));
        }
        if (now.truth)
            parts.push_back(fmt::format("truth {} {}",
                                        formatNumber(now.truth->at(place, now.time_s), 4), unit));
    }
    return qt(joined(parts, kGap));
}

QString describeMission(const Playback& playback, const Scene& shown) {
    const Snapshot& now = playback.snapshot();
    if (!playback.stage().empty()) return qt(playback.stage()) + "…";
    if (!playback.hasMission()) return describeFieldOf(shown);
    std::vector<std::string> parts;
    if (now.stop_reason) parts.emplace_back(stopText(*now.stop_reason));
    parts.push_back(formatNumber(real(now.samples.size())) + " samples");
    // From the tracks, since the metrics wait for the next map.
    double distance_m = 0;
    for (const RobotLog& robot : now.robots)
        distance_m += robot.track.empty() ? 0 : robot.track.back().distance_m;
    parts.push_back(formatDistance(distance_m));
    if (!now.metrics.empty() && !std::isnan(now.metrics.back().own_rmse)) {
        const Metrics& last = now.metrics.back();
        const std::string& unit = playback.project().world->quantity.unit;
        std::string errors =
            fmt::format("RMSE of own map {} {}", formatNumber(last.own_rmse), unit);
        if (now.stop_reason)
            errors += fmt::format(", of best map {} {}", formatNumber(last.rmse), unit);
        parts.push_back(errors);
    }
    return qt(joined(parts, kGap));
}

}  // namespace transect
