// What a helm tells the mission and the user of its robot.
#include <fmt/core.h>

#include "core/link/helm.h"

namespace transect {

void Helm::collect(bool last) {
    for (const SamplePlacer::Event& event : placer_.take(last ? kInfinity : clock_())) {
        const bool is_fix = std::isnan(event.value);
        if (is_fix) fix_time_s_ = event.time_s;
        if (!in_mission_) continue;
        const Point place = georeference_.toLocal(event.position, view_.geographic);
        is_fix ? takeFix(place) : takeSample(event, place);
    }
    for (const SamplePlacer::Event& event : placer_.takeOthers()) {
        if (!in_mission_) continue;
        const Point place = georeference_.toLocal(event.position, view_.geographic);
        if (isFinite(place))
            pending_.readings.push_back({clock_(), pose_.robot, place, event.value, event.channel});
    }
}

void Helm::takeFix(Point place) {
    constexpr double kJitterM = 1.5;
    if (!isFinite(place)) return;
    pose_.position = place;
    if (distance(place, odometer_) < kJitterM) return;
    pose_.heading = angleOf(place - odometer_);
    pose_.distance_m += distance(place, odometer_);
    pose_.spent_m += world_->setup.costM(std::array{odometer_, place});
    odometer_ = place;
    pose_.time_s = clock_();
    pending_.poses.push_back(pose_);
}

void Helm::takeSample(const SamplePlacer::Event& event, Point place) {
    if (!isFinite(place) || !world_->setup.area.contains(place))
        return placer_.skip("outside the area");
    // A reading waits for the fix after it, so one from the way there can come after arriving.
    const bool is_of_site = course_->isMeasuring() && event.time_s >= measuring_since_s_;
    if (!is_of_site && !world_->setup.sensor.on_the_move) return placer_.skip("not at a site");
    pending_.samples.push_back({clock_(), pose_.robot, place, event.value});
    course_->noteSample();
    ++view_.samples;
}

void Helm::report(Report& report, bool last) {
    collect(last);
    const double ahead_s = report.time_s - clock_();
    const auto onMissionClock = [&](double time_s) {
        return std::min(report.time_s, time_s + ahead_s);
    };
    pose_.time_s = clock_();
    pending_.poses.push_back(pose_);
    for (Pose pose : std::exchange(pending_.poses, {})) {
        pose.time_s = onMissionClock(pose.time_s);
        pose.waypoints_left = course_ ? course_->waypointsLeft() : 0;
        report.poses.push_back(pose);
    }
    for (const Sample& sample : std::exchange(pending_.samples, {}))
        report.samples.push_back(
            {onMissionClock(sample.time_s), sample.robot, sample.position, sample.value});
    for (ChannelReading& reading : std::exchange(pending_.readings, {})) {
        reading.time_s = onMissionClock(reading.time_s);
        report.readings.push_back(std::move(reading));
    }
}

std::string Helm::name(int robot) const {
    return address_.option("name", fmt::format("Robot {}", robot + 1));
}

std::vector<SamplePlacer::Event> Helm::takeEvents(bool last) {
    return placer_.take(last ? kInfinity : clock_());
}

HelmView Helm::view() const {
    HelmView view = view_;
    view.address = address_.text;
    view.link = vehicle().status();
    view.vehicle = vehicleState();
    view.speed_mps = speedMps();
    view.halt = halt();
    view.halt_s = view.halt == last_halt_ ? clock_() - halt_since_s_ : 0;
    view.age_s = clock_() - heard_s_;
    view.quantity = {placer_.channel(), placer_.unit()};
    if (std::isfinite(heard_s_)) view.alarms = alarms();
    if (ownLink()) view.particulars = ownLink()->particulars();
    if (const std::optional<std::string> trend = depth_.trendText(clock_()))
        view.particulars[Alarm::ShallowWater] = *trend;
    view.away_from_home_m = awayFromHomeM();
    view.spent_m = pose_.spent_m;
    view.is_being_asked = safeguards().is_being_read;
    view.skipped = placer_.skipped();
    view.channels.assign(placer_.channelsHeard().begin(), placer_.channelsHeard().end());
    return view;
}

}  // namespace transect
