#include "core/mission/replayed_fleet.h"

namespace transect {

ReplayedFleet::ReplayedFleet(Snapshot recorded, int steps)
    : recorded_(std::move(recorded)), steps_(steps), poses_given_(recorded_.robots.size(), 0) {}

Report ReplayedFleet::advance() {
    Report report;
    report.ended = step_ == steps_;
    report.time_s = report.ended ? recorded_.time_s : recorded_.time_s * step_++ / steps_;
    const auto give = [&](const auto& log, std::size_t& given, auto& list) {
        for (; given < log.size() && (report.ended || log[given].time_s <= report.time_s); ++given)
            list.push_back(log[given]);
    };
    for (std::size_t robot = 0; robot < recorded_.robots.size(); ++robot)
        give(recorded_.robots[robot].track, poses_given_[robot], report.poses);
    give(recorded_.samples, samples_given_, report.samples);
    give(recorded_.readings, readings_given_, report.readings);
    give(recorded_.roll, roll_given_, report.roll);
    give(recorded_.failures, failures_given_, report.failures);
    for (; corrections_given_ < recorded_.corrections.size() &&
           recorded_.corrections[corrections_given_].sample < samples_given_ &&
           recorded_.corrections[corrections_given_].time_s <= report.time_s;
         ++corrections_given_) {
        report.corrections.push_back(recorded_.corrections[corrections_given_]);
    }
    for (Pose& pose : report.poses) pose.waypoints_left = 0;
    return report;
}

}  // namespace transect
