#include "core/link/helm.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {
namespace {

std::string channelOf(const LinkAddress& address) {
    return address.options.contains("sonde") ? "sonde" : address.option("value", "depth");
}

}  // namespace

const char* alarmText(Alarm alarm) {
    switch (alarm) {
        case Alarm::LinkLost: return "link lost";
        case Alarm::FixLost: return "no fix";
        case Alarm::SensorSilent: return "no readings";
        case Alarm::LowBattery: return "low battery";
        case Alarm::OutsideFence: return "outside the area";
        case Alarm::TooClose: return "too close to another robot";
        case Alarm::PilotInControl: break;
    }
    return "the pilot has changed the mode";
}

Helm::Helm(LinkAddress address, Clock clock)
    : address_(std::move(address)),
      clock_(std::move(clock)),
      timeout_s_(address_.number("timeout_s", 0.1, 60, 3)),
      least_battery_(address_.number("min_battery", 0, 100, 20)),
      separation_m_(address_.number("separation_m", 0, 1e4, 5)),
      georeference_({}, address_),
      placer_(channelOf(address_)) {}

void Helm::fix(const Fix& fix) {
    placer_.add(fix, clock_());
    if (!fix.valid) return;
    std::tie(view_.fix, view_.geographic) = std::tie(fix.position, fix.geographic);
    fix_s_ = clock_();
    ++view_.positions;
}

void Helm::reading(const Reading& reading) {
    if (!placer_.add(reading, clock_())) return;
    std::tie(view_.reading, reading_s_) = std::pair(reading.value, clock_());
}

void Helm::heard(std::string_view message) {
    heard_s_ = clock_();
    first_heard_s_ = std::min(first_heard_s_, heard_s_);
    trace("← ", message);
}

void Helm::trace(std::string_view arrow, std::string_view message) {
    if (traffic_.size() >= 300) traffic_.pop_front();
    traffic_.push_back(fmt::format("{}{}", arrow, trimmed(message.substr(0, 400))));
}

void Helm::notice(std::string_view text) {
    if (notices_.size() < 100) notices_.emplace_back(text);
}

void Helm::beginMission(WorldPtr world, int robot, double distance_m) {
    endMission();
    placer_.take(kInfinity);
    course_.reset();
    world_ = std::move(world);
    course_.emplace(world_->setup, robot);
    in_mission_ = true;
    odometer_ = view_.position.value_or(course_->home());
    pose_ = {0, robot, odometer_, 0, distance_m};
    pending_ = {};
    view_.samples = 0;
    view_.stopped_by.reset();
    reading_s_ = clock_();
}

void Helm::standDown() {
    if (view_.activity != Activity::Waiting) stop(false);
}

void Helm::setFrame(const Frame& frame) {
    standDown();
    course_.reset();
    georeference_ = Georeference(frame, address_);
}

void Helm::endMission() {
    standDown();
    in_mission_ = false;
}

void Helm::follow(const Route& route) {
    if (!in_mission_) return;
    course_->follow(route);
    if (route.empty() && view_.activity == Activity::Surveying && view_.target) {
        stop(false);
        view_.activity = Activity::Surveying;
    }
}

std::vector<Alarm> Helm::alarms() const {
    const double now_s = clock_();
    const LinkStatus link = vehicle().status();
    std::vector<Alarm> list;
    if (!link.open || now_s - heard_s_ > timeout_s_) {
        list.push_back(Alarm::LinkLost);
    } else if (now_s - fix_s_ > timeout_s_) {
        list.push_back(Alarm::FixLost);
    } else if (in_mission_ &&
               now_s - reading_s_ > std::max(5 * timeout_s_, 3 * world_->setup.sensor.period_s)) {
        list.push_back(Alarm::SensorSilent);
    }
    if (link.battery_percent.value_or(100) < least_battery_) list.push_back(Alarm::LowBattery);
    if ((in_mission_ || view_.activity != Activity::Waiting) &&
        !(view_.position && world_->setup.area.contains(*view_.position)))
        list.push_back(Alarm::OutsideFence);
    if (nearest_m_ < std::min(separation_m_, 0.7 * accepted_gap_m_))
        list.push_back(Alarm::TooClose);
    if (link.pilot_in_control) list.push_back(Alarm::PilotInControl);
    return list;
}

std::optional<Alarm> Helm::alarmAgainst(Activity activity) const {
    for (const Alarm alarm : alarms()) {
        const bool may_come_home = alarm == Alarm::LowBattery || alarm == Alarm::SensorSilent;
        if (activity == Activity::Surveying || !may_come_home) return alarm;
    }
    return {};
}

void Helm::start() {
    setOut(Activity::Surveying);
}

void Helm::returnHome() {
    setOut(Activity::Returning);
}

void Helm::setOut(Activity activity) {
    if (activity == Activity::Surveying ? !in_mission_ : !course_)
        fail("no mission has been started");
    if (view_.activity == activity) return;
    accepted_gap_m_ = nearest_m_;
    vehicle().resume();
    if (const std::optional<Alarm> alarm = alarmAgainst(activity))
        fail("it cannot set out: {}", alarmText(*alarm));
    if (!view_.position || !world_->setup.area.contains(*view_.position))
        fail("it cannot set out: {}", alarmText(Alarm::OutsideFence));
    view_.activity = activity;
    view_.stopped_by.reset();
    view_.target.reset();
    owes_hold_ = false;
}

void Helm::hold() {
    stop(true);
}

void Helm::stop(bool insist) {
    const bool in_doubt = !vehicle().status().open || clock_() - fix_s_ > timeout_s_;
    owes_hold_ = in_doubt && (owes_hold_ || view_.activity != Activity::Waiting);
    view_.activity = Activity::Waiting;
    view_.target.reset();
    vehicle().hold(view_.position ? georeference_.leg(*view_.position - direction(pose_.heading),
                                                      *view_.position)
                                  : Target(),
                   insist);
}

void Helm::tick(double nearest_m) {
    for (const auto& link : links_) link->poll(clock_());
    nearest_m_ = nearest_m;
    if (nearest_m > 1.5 * separation_m_) accepted_gap_m_ = kInfinity;
    if (address_.listen_only) return;
    if (view_.fix) view_.position = georeference_.toLocal(*view_.fix, view_.geographic);
    if (view_.position && !isFinite(*view_.position)) view_.position.reset();
    collect(false);
    if (owes_hold_ && vehicle().status().open && clock_() - fix_s_ <= timeout_s_) stop(false);
    if (view_.activity == Activity::Waiting) return;
    view_.stopped_by = alarmAgainst(view_.activity);
    view_.stopped_by ? stop(false) : steer();
}

void Helm::steer() {
    constexpr double kPatienceS = 10;
    const Point here = *view_.position;
    const Vehicle& limits = world_->setup.vehicle;
    const bool returning = view_.activity == Activity::Returning;
    if (returning ? course_->hasReached(here, course_->home())
                  : pose_.distance_m >= limits.budget_m)
        return stop(false);
    // Without a route it ends its last leg, which is still watched.
    std::optional<Point> goal = returning ? course_->home() : course_->goal(here, clock_());
    if (!goal) goal = view_.target;
    if (!goal) return;
    const std::optional<Point> next = course_->stepTowards(here, *goal);
    if (!next) {
        view_.stopped_by = Alarm::OutsideFence;
        return stop(false);
    }
    if (distance(here, progress_.position) > 2 || course_->hasReached(here, *next))
        progress_ = {clock_(), 0, here};
    const bool drives = vehicle().status().drives;
    if (std::exchange(drove_, drives) == drives && next == view_.target &&
        clock_() - progress_.time_s < kPatienceS)
        return;
    Target target = georeference_.leg(here, *next);
    target.speed_mps = limits.speed_mps;
    vehicle().goTo(target);
    std::tie(view_.target, progress_) = std::pair(next, Pose{clock_(), 0, here});
}

void Helm::collect(bool last) {
    for (const SamplePlacer::Event& event : placer_.take(last ? kInfinity : clock_())) {
        if (!in_mission_) continue;
        const Point place = georeference_.toLocal(event.position, view_.geographic);
        if (std::isnan(event.value)) {
            if (!isFinite(place)) continue;
            pose_.position = place;
            if (distance(place, odometer_) < 1.5) continue;
            pose_.heading = angleOf(place - odometer_);
            pose_.distance_m += distance(place, std::exchange(odometer_, place));
            pending_.poses.push_back(pose_);
        } else if (isFinite(place) && world_->setup.area.contains(place)) {
            pending_.samples.push_back({0, pose_.robot, place, event.value});
            course_->noteSample();
            ++view_.samples;
        } else {
            placer_.skip("outside the area");
        }
    }
}

void Helm::report(Report& report, bool last) {
    collect(last);
    pending_.poses.push_back(pose_);
    for (Pose pose : std::exchange(pending_.poses, {})) {
        std::tie(pose.time_s, pose.waypoints_left) =
            std::pair(report.time_s, course_ ? course_->waypointsLeft() : 0);
        report.poses.push_back(pose);
    }
    for (const Sample& sample : std::exchange(pending_.samples, {}))
        report.samples.push_back({report.time_s, sample.robot, sample.position, sample.value});
}

std::vector<SamplePlacer::Event> Helm::takeEvents(bool last) {
    return placer_.take(last ? kInfinity : clock_());
}

HelmView Helm::view() const {
    HelmView view = view_;
    view.address = address_.text;
    view.link = vehicle().status();
    view.age_s = clock_() - heard_s_;
    view.quantity = {placer_.channel(), placer_.unit()};
    if (std::isfinite(heard_s_)) view.alarms = alarms();
    // A vehicle's first message is seldom its position.
    if (clock_() - first_heard_s_ <= timeout_s_) std::erase(view.alarms, Alarm::FixLost);
    view.skipped = placer_.skipped();
    view.channels.assign(placer_.channelsHeard().begin(), placer_.channelsHeard().end());
    return view;
}

}  // namespace transect
