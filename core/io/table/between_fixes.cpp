#include "core/io/table/between_fixes.h"

namespace transect {
namespace {

/// Samples that were taken by hand, or that share a date, lie on no line between each other.
bool isOfLogger(const FixTrack& track) {
    constexpr double kLongestIntervalS = 30;
    const std::vector<FixTrack::Entry>& entries = track.entries();
    std::size_t moments = 0;
    for (std::size_t i = 1; i < entries.size(); ++i)
        moments += entries[i].time_s > entries[i - 1].time_s ? 1 : 0;
    return 2 * moments >= entries.size() && track.intervalS() <= kLongestIntervalS;
}

}  // namespace

BetweenFixes::BetweenFixes(const std::vector<SurveyPoint>& fixes, bool geographic) {
    std::map<int, std::vector<FixTrack::Entry>> of_robot;
    for (const SurveyPoint& fix : fixes) of_robot[fix.robot].push_back({fix.time_s, fix.position});
    for (auto& [robot, entries] : of_robot) {
        FixTrack track(std::move(entries), geographic);
        if (isOfLogger(track)) tracks_.emplace(robot, std::move(track));
    }
}

std::optional<Point> BetweenFixes::at(int robot, double time_s) const {
    const auto track = tracks_.find(robot);
    if (track == tracks_.end() || !track->second.spans(time_s)) return std::nullopt;
    const auto place = track->second.at(time_s);
    const Point* position = std::get_if<Point>(&place);
    return position ? std::optional(*position) : std::nullopt;
}

}  // namespace transect
