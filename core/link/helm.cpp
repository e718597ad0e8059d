#include "core/link/helm.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/link/leg_pieces.h"
#include "core/link/sea_room.h"

namespace transect {
namespace {

std::string channelOf(const LinkAddress& address) {
    return address.options.contains("sonde") ? "sonde" : address.option("value", "depth");
}

/// Slower than this, a robot is at rest within what its fixes can tell.
constexpr double kStillMps = 0.3;
/// Moving this far is making way, and not the wander of a fix.
constexpr double kHeadwayM = 2;
/// From rest, Rover's simulated rudder boat comes round within 3.5 m ahead and 3.8 m abeam. This
/// radius allows for 4.5 m and 6 m.
constexpr double kRudderRadiusM = 3;

}  // namespace

Helm::Helm(LinkAddress address, Clock clock)
    : address_(std::move(address)),
      clock_(std::move(clock)),
      timeout_s_(address_.number("timeout_s", 0.1, 60, 3)),
      separation_m_(address_.number("separation_m", 0, 1e4, 5)),
      stall_s_(address_.number("stall_s", 1, 1e6, 15)),
      turn_radius_m_(address_.number("turn_radius_m", 0, 1e4, kNoValue)),
      longest_leg_m_(longestLegM(address_)),
      georeference_({}, address_),
      placer_(channelOf(address_)),
      battery_(address_),
      depth_(address_) {}

void Helm::fix(const Fix& fix) {
    placer_.add(fix, clock_());
    if (!fix.valid) return;
    view_.fix = fix.position;
    view_.geographic = fix.geographic;
    fix_s_ = clock_();
    ++view_.positions;
    if (address_.listen_only) return;
    const Point place = georeference_.toLocal(fix.position, fix.geographic);
    if (isFinite(place)) motion_.add(place, fix_s_);
}

void Helm::reading(const Reading& reading) {
    depth_.add(reading, clock_());
    if (!placer_.add(reading, clock_())) return;
    view_.reading = reading.value;
    reading_s_ = clock_();
}

void Helm::heard(std::string_view message) {
    if (clock_() - heard_s_ > timeout_s_) contact_s_ = clock_();
    heard_s_ = clock_();
    trace("← ", message);
}

void Helm::trace(std::string_view arrow, std::string_view message) {
    if (traffic_.size() >= 300) traffic_.pop_front();
    traffic_.push_back(fmt::format("{}{}", arrow, trimmed(message.substr(0, 400))));
}

void Helm::notice(std::string_view text) {
    if (notices_.size() < 100) notices_.emplace_back(text);
}

void Helm::beginMission(const WorldPtr& world, int robot, double distance_m) {
    endMission();
    placer_.take(kInfinity);
    placer_.takeOthers();
    course_.reset();
    auto own = std::make_shared<World>(*world);
    own->setup = world->setup.asFor(robot);
    world_ = std::move(own);
    course_.emplace(world_->setup, robot);
    in_mission_ = true;
    odometer_ = view_.position.value_or(course_->home());
    pose_ = {0, robot, odometer_, 0, distance_m};
    pending_ = {};
    view_.samples = 0;
    view_.stopped_by.reset();
    began_s_ = clock_();
}

void Helm::standDown() {
    if (view_.activity != Activity::Waiting) stop();
}

void Helm::setFrame(const Frame& frame) {
    // An edit after a mission must not take away the way home.
    if (course_ && frame.agreesWith(world_frame_)) return;
    world_frame_ = frame;
    standDown();
    course_.reset();
    georeference_ = Georeference(frame, address_);
    motion_ = {};
    fence_ = {};
}

void Helm::endMission() {
    standDown();
    in_mission_ = false;
}

void Helm::follow(const Route& route) {
    if (!in_mission_) return;
    course_->follow(route);
    if (route.empty() && view_.activity == Activity::Surveying && view_.target) {
        stop();
        view_.activity = Activity::Surveying;
        setting_out_ = true;
    }
}

VehicleState Helm::vehicleState() const {
    return autopilot() ? autopilot()->state() : VehicleState();
}

bool Helm::isInReach() const {
    return vehicle().status().open && clock_() - heard_s_ <= timeout_s_;
}

std::optional<double> Helm::speedMps() const {
    if (!hasFreshFix()) return {};
    const std::optional<double> reported = vehicleState().speed_mps;
    if (reported) return reported;
    const std::optional<Point> velocity_mps = motion_.velocityMps(clock_());
    return velocity_mps ? std::optional(norm(*velocity_mps)) : std::nullopt;
}

double Helm::turnRadiusM() const {
    if (!std::isnan(turn_radius_m_)) return turn_radius_m_;
    return vehicleState().pivots ? 0 : kRudderRadiusM;
}

bool Helm::isOutside() const {
    if (!view_.position) return true;
    return distanceOutside(world_->setup.area, *view_.position) > accepted_outside_m_;
}

Halt Helm::halt() const {
    if (const std::optional<Halt> confirmed = vehicleState().halt) return *confirmed;
    if (!was_asked_to_hold_) return Halt::NotAsked;
    const LinkStatus link = vehicle().status();
    if (!link.drives) return Halt::NotCommanded;
    if (link.pilot_in_control) return Halt::InOtherHands;
    const bool is_still = speedMps().value_or(kInfinity) < kStillMps;
    return isInReach() && !link.hold_pending && is_still ? Halt::AtRest : Halt::Unconfirmed;
}

std::vector<Alarm> Helm::alarms() const {
    // What a robot last said is no longer known to hold.
    if (!isInReach()) return {Alarm::LinkLost};
    const LinkStatus link = vehicle().status();
    const VehicleState state = vehicleState();
    // Something is missing only if other messages have gone on coming without it.
    const auto missedS = [&](double last_s) { return heard_s_ - std::max(last_s, contact_s_); };
    std::vector<Alarm> list;
    if (missedS(fix_s_) > timeout_s_) {
        list.push_back(Alarm::FixLost);
    } else if (state.estimate_failed) {
        list.push_back(Alarm::EstimateFailed);
    } else if (in_mission_ && missedS(std::max(reading_s_, began_s_)) >
                                  std::max(5 * timeout_s_, 3 * world_->setup.sensor.period_s)) {
        list.push_back(Alarm::SensorSilent);
    }
    if (state.interruption) list.push_back(*state.interruption);
    if (!state.interruption && link.pilot_in_control) list.push_back(Alarm::PilotInControl);
    if (battery_.isLow()) list.push_back(Alarm::LowBattery);
    const bool is_watched = in_mission_ || view_.activity != Activity::Waiting;
    if (is_watched && depth_.isShallow(clock_())) list.push_back(Alarm::ShallowWater);
    if (is_watched && isOutside()) list.push_back(Alarm::OutsideFence);
    // Two fixes wander apart and together, so only a clear approach counts.
    constexpr double kCloserShare = 0.7;
    if (nearest_m_ < std::min(separation_m_, kCloserShare * accepted_gap_m_))
        list.push_back(Alarm::TooClose);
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
    course_->turnForHome(*view_.position);
}

void Helm::setOut(Activity activity) {
    if (activity == Activity::Surveying ? !in_mission_ : !course_)
        fail("no mission has been started");
    if (view_.activity == activity) return;
    const auto refuse = [this](Alarm alarm) {
        fail("it cannot set out: {}", view().textOf(alarm));
    };
    if (!isInReach()) refuse(Alarm::LinkLost);
    if (!hasFreshFix()) refuse(Alarm::FixLost);
    if (vehicle().status().drives && vehicleState().armed == false) refuse(Alarm::Disarmed);
    const double outside_m =
        view_.position ? distanceOutside(world_->setup.area, *view_.position) : kInfinity;
    if (outside_m > kReentryM) refuse(Alarm::OutsideFence);
    // The user has seen how things stand, so only a change for the worse is an alarm.
    accepted_outside_m_ = outside_m > 0 ? outside_m + kHeadwayM : 0;
    accepted_gap_m_ = nearest_m_;
    depth_.acceptPresentDepth(clock_());
    vehicle().resume();
    if (const std::optional<Alarm> alarm = alarmAgainst(activity)) refuse(*alarm);
    setting_out_ = view_.activity == Activity::Waiting;
    view_.activity = activity;
    view_.stopped_by.reset();
    view_.target.reset();
    was_set_out_ = true;
    course_->leaveSite();
    owes_hold_ = false;
}

void Helm::hold() {
    was_asked_to_hold_ = true;
    vehicle().hold(endDriving(), true);
}

void Helm::stopMotors() {
    if (!autopilot()) return hold();
    was_asked_to_hold_ = true;
    autopilot()->stopMotors(endDriving());
}

void Helm::upload(const AutopilotMission& mission) {
    if (autopilot()) return autopilot()->store(mission);
    std::vector<Target> targets{{.lon_lat = mission.home}};
    for (const AutopilotMission::Stop& stop : mission.stops)
        targets.push_back(
            {.lon_lat = stop.lon_lat, .speed_mps = mission.speed_mps, .hold_s = stop.hold_s});
    for (Target& target : targets) {
        const Point place = georeference_.toLocal(target.lon_lat, true);
        target.metres = georeference_.leg(place, place).metres;
    }
    vehicle().upload(targets);
}

Target Helm::endDriving() {
    const bool in_doubt = !vehicle().status().open || !hasFreshFix();
    owes_hold_ = in_doubt && (owes_hold_ || view_.activity != Activity::Waiting);
    if (view_.target) was_asked_to_hold_ = true;
    view_.activity = Activity::Waiting;
    view_.target.reset();
    if (course_) course_->leaveSite();
    if (!view_.position) return {};
    return georeference_.leg(*view_.position - direction(pose_.heading), *view_.position);
}

void Helm::stop(std::optional<Alarm> cause, std::string particulars) {
    if (cause) view_.stopped_by = cause;
    if (cause) view_.stop_particulars = std::move(particulars);
    vehicle().hold(endDriving(), false);
}

void Helm::tick(double nearest_m) {
    for (const auto& link : links_) link->poll(clock_());
    battery_.update(vehicle().status().battery_percent, vehicleState(), clock_());
    nearest_m_ = nearest_m;
    if (nearest_m > 1.5 * separation_m_) accepted_gap_m_ = kInfinity;
    if (address_.listen_only) return;
    if (const Halt now = halt(); now != last_halt_) {
        last_halt_ = now;
        halt_since_s_ = clock_();
    }
    if (view_.fix) view_.position = georeference_.toLocal(*view_.fix, view_.geographic);
    if (view_.position && !isFinite(*view_.position)) view_.position.reset();
    if (course_ && view_.position && world_->setup.router.navigable().contains(*view_.position))
        accepted_outside_m_ = 0;
    collect(false);
    fence_.update(safeguards(), georeference_);
    if (owes_hold_ && vehicle().status().open && hasFreshFix()) stop();
    // The link may learn a moment late that it was a failsafe, and not the pilot.
    if (view_.stopped_by == Alarm::PilotInControl || view_.stopped_by == Alarm::ModeChangedUnseen)
        view_.stopped_by = vehicleState().interruption.value_or(*view_.stopped_by);
    if (view_.activity == Activity::Waiting) return;
    const std::optional<Alarm> alarm = alarmAgainst(view_.activity);
    if (!alarm) return steer();
    stop(alarm, alarm == Alarm::ShallowWater ? depth_.trendText(clock_()).value_or("") : "");
}

void Helm::steer() {
    const Point here = *view_.position;
    const bool has_ended = view_.activity == Activity::Returning
                               ? course_->hasReached(here, course_->home())
                               : pose_.spent_m >= world_->setup.vehicle.budget_m;
    if (has_ended) return stop();
    const std::optional<Point> goal = nextGoal();
    if (!goal) return;
    std::optional<Point> next = course_->stepTowards(here, *goal);
    // A robot may have had to stop where no route goes.
    if (!next && wait_at_) next = view_.target.value_or(here);
    if (!next) return stop(Alarm::OutsideFence);
    const bool must_drive = vehicle().status().drives && !course_->hasReached(here, *next);
    const std::optional<std::string> objection = fence_.objectionTo({here, *next});
    if (must_drive && objection) return stop(Alarm::OutsideFence, *objection);
    if (setting_out_) {
        const std::optional<double> heading = vehicleState().heading;
        if (must_drive && heading &&
            !hasRoomToTurn(world_->setup.area, here, *heading, *next, turnRadiusM()))
            return stop(Alarm::NoTurningRoom);
        // A target where it already is asks for no turn, so the next one is checked too.
        setting_out_ = course_->hasReached(here, *next);
        unstuck_ = {clock_(), 0, here};
    }
    if (hasStalled(*next)) return stop(Alarm::Stalled, fence_.causeOfStallAt(here).value_or(""));
    sendTarget(pieceTowards(here, *next, view_.target, longest_leg_m_));
}

std::optional<Point> Helm::nextGoal() {
    if (wait_at_) return wait_at_;
    if (const std::optional<Point> turn = course_->diversionGoal(*view_.position)) return turn;
    if (view_.activity == Activity::Returning) return course_->homewardGoal(*view_.position);
    const bool is_still = speedMps().value_or(kInfinity) < kStillMps;
    const int waypoints_before = course_->waypointsLeft();
    const std::optional<Point> goal = course_->goal(*view_.position, is_still, clock_());
    if (!course_->isMeasuring() || course_->waypointsLeft() != waypoints_before)
        measuring_since_s_ = fix_time_s_;
    // Without a route it ends its last leg, which is still watched.
    return goal ? goal : view_.target;
}

bool Helm::hasStalled(Point next) {
    const Point here = *view_.position;
    // A very slow robot has stalled only if it makes under a quarter of its speed.
    const double headway_m = std::min(kHeadwayM, world_->setup.vehicle.speed_mps * stall_s_ / 4);
    const bool may_stand =
        !vehicle().status().drives || course_->isAtSite() || course_->hasReached(here, next);
    if (may_stand || distance(here, unstuck_.position) > headway_m) unstuck_ = {clock_(), 0, here};
    return clock_() - unstuck_.time_s > stall_s_;
}

void Helm::sendTarget(Point next) {
    // A robot that makes no way for this long may have missed its target.
    constexpr double kPatienceS = 10;
    const Point here = *view_.position;
    if (distance(here, progress_.position) > kHeadwayM || course_->hasReached(here, next))
        progress_ = {clock_(), 0, here};
    const bool drives = vehicle().status().drives;
    const bool is_news = drives != drove_ || next != view_.target;
    drove_ = drives;
    if (!is_news && clock_() - progress_.time_s < kPatienceS) return;
    Target target = georeference_.leg(here, next);
    target.speed_mps = world_->setup.vehicle.speed_mps;
    vehicle().goTo(target);
    view_.target = next;
    progress_ = {clock_(), 0, here};
    was_asked_to_hold_ = false;
}

}  // namespace transect
