#pragma once

#include <functional>
#include <utility>

#include "core/link/autopilot_link.h"
#include "core/link/course.h"
#include "core/link/fence_watch.h"
#include "core/link/georeference.h"
#include "core/link/helm_view.h"
#include "core/link/sample_placer.h"
#include "core/link/traffic.h"
#include "core/link/watches.h"
#include "core/mission/fleet.h"
#include "core/mission/world.h"
#include "core/protocol/close_echoes.h"

namespace transect {

/// Stands between the engine and one vehicle, and keeps the safety rules. Nothing moves before
/// start(), and after any alarm nothing moves until start() again.
class Helm final : public LinkListener, public CloseEchoListener {
public:
    using Clock = std::function<double()>;

    Helm(LinkAddress address, Clock clock);

    /// The first link is the vehicle's. Any others are sensors.
    void attach(std::unique_ptr<Link> link) { links_.push_back(std::move(link)); }
    Link& vehicle() const { return *links_.front(); }
    void setFrame(const Frame& frame);

    /// `distance_m` is how far it has gone already.
    void beginMission(const WorldPtr& world, int robot, double distance_m);
    /// Of its budget, in the mission that has begun. A fresh battery sets it to 0.
    void setSpent(double spent_m) { pose_.spent_m = spent_m; }
    /// How Return finds its way, in the mission that has begun.
    void setWayHome(Course::WayHome way_home) { course_->setWayHome(std::move(way_home)); }
    /// It can still be sent home afterwards.
    void endMission();
    void follow(const Route& route);
    /// Adds what has happened since the last report, each at the time when it came.
    void report(Report& report, bool last);
    /// Outside a mission: the fixes and samples as they came, for a link that is listen_only.
    std::vector<SamplePlacer::Event> takeEvents(bool last);
    /// The same for its other channels.
    std::vector<SamplePlacer::Event> takeOtherEvents() { return placer_.takeOthers(); }
    /// That of its address, or else "Robot 1" for the first.
    std::string name(int robot) const;

    /// What to look at before starting it as that robot of this setup.
    std::vector<Check> checks(const Setup& setup, int robot);
    /// Where it is and what it will do if its link is closed now, to follow "Robot 1". Nothing for
    /// one that is disarmed, or that Transect has not driven.
    std::optional<std::string> outlook() const;
    /// Both throw, naming the alarm that forbids it.
    void start();
    void returnHome();
    /// The user's orders, which go even to a vehicle that is not being driven.
    void hold();
    void stopMotors();
    /// Holds the vehicle only if it is being driven.
    void standDown();
    void upload(const AutopilotMission& mission);

    Passage passage();
    /// It holds for the next tick.
    void heed(const Advice& advice);
    /// `nearest_m` is the distance to the nearest other robot.
    void tick(double nearest_m);
    std::optional<Point> position() const { return view_.position; }
    HelmView view() const;
    std::vector<std::string> takeNotices() { return std::exchange(notices_, {}); }
    /// At most the last few hundred lines.
    std::deque<std::string> takeTraffic() { return std::exchange(traffic_, {}); }

    void fix(const Fix& fix) override;
    void reading(const Reading& reading) override;
    void closeEcho(const Reading& depth) override { depth_.add(depth, clock_()); }
    void reject(std::string_view reason) override { placer_.skip(reason); }
    void heard(std::string_view message) override;
    void sent(std::string_view message) override { trace("→ ", message); }
    void notice(std::string_view text) override;

private:
    void trace(std::string_view arrow, std::string_view message);
    /// Null for a link that knows only the first interface.
    VehicleLink* autopilot() const { return dynamic_cast<VehicleLink*>(&vehicle()); }
    /// Null for a plugin's.
    AutopilotLink* ownLink() const { return dynamic_cast<AutopilotLink*>(&vehicle()); }
    VehicleState vehicleState() const;
    Safeguards safeguards() const;
    /// NaN if it is not known.
    Point vehiclesOwnHome() const;
    /// Nothing if it is at home, or has none.
    std::optional<double> awayFromHomeM() const;
    bool isInReach() const;
    bool hasFreshFix() const { return clock_() - fix_s_ <= timeout_s_; }
    std::optional<double> speedMps() const;
    Point velocityMps() const;
    double turnRadiusM() const;
    bool canStepAside(Point place) const;
    bool isOutside() const;
    Halt halt() const;
    std::vector<Alarm> alarms() const;
    std::optional<Alarm> alarmAgainst(Activity activity) const;
    void setOut(Activity activity);
    /// Ends the driving, and gives the place for a link that is stopped by a goal.
    Target endDriving();
    /// `particulars` say more than the cause's own text, if they are given.
    void stop(std::optional<Alarm> cause = {}, std::string particulars = {});
    void steer();
    std::optional<Point> nextGoal();
    bool hasStalled(Point next);
    void sendTarget(Point next);
    void collect(bool last);
    void takeFix(Point place);
    void takeSample(const SamplePlacer::Event& event, Point place);

    LinkAddress address_;
    Clock clock_;
    double timeout_s_;
    double separation_m_;
    double stall_s_;
    double give_up_s_ = giveUpS(address_);
    /// NaN unless the link sets it.
    double turn_radius_m_;
    double longest_leg_m_;
    Frame world_frame_;
    Georeference georeference_;
    SamplePlacer placer_;
    BatteryWatch battery_;
    DepthWatch depth_;
    MotionWatch motion_;
    FenceWatch fence_;
    HelmView view_;
    /// When it was first heard, or heard again after a lost link.
    double contact_s_ = kInfinity;
    double heard_s_ = -kInfinity;
    double fix_s_ = -kInfinity;
    double reading_s_ = -kInfinity;
    double nearest_m_ = kInfinity;
    /// Robots that were started closer than the separation may not close in any further.
    double accepted_gap_m_ = kInfinity;
    /// A robot that was started outside the area may not go further out than this.
    double accepted_outside_m_ = 0;

    /// As its own robot has it.
    WorldPtr world_;
    std::optional<Course> course_;
    bool in_mission_ = false;
    bool was_set_out_ = false;
    double began_s_ = 0;
    Pose pose_;
    /// Where distance was last counted from, so that a fix's jitter spends no budget.
    Point odometer_;
    /// Where and when it last made way, or was sent its target.
    Pose progress_;
    /// Where and when it was last seen not to be stuck.
    Pose unstuck_;
    /// Where it gives way to another robot.
    std::optional<Point> wait_at_;
    /// Its first target has not been sent yet.
    bool setting_out_ = false;
    /// The vehicle's own times of its last fix, and of the fix at which it came to rest at a site.
    double fix_time_s_ = -kInfinity;
    double measuring_since_s_ = kInfinity;
    bool was_asked_to_hold_ = false;
    Halt last_halt_ = Halt::NotAsked;
    double halt_since_s_ = 0;
    /// The hold is repeated once the position is known again.
    bool owes_hold_ = false;
    /// A link learns late that it can drive, and then needs the target again.
    bool drove_ = false;
    Report pending_;
    std::vector<std::string> notices_;
    std::deque<std::string> traffic_;
    /// Last, since they call this object.
    std::vector<std::unique_ptr<Link>> links_;
};

/// Ticks each helm, and has the robots keep clear of each other.
void tickTogether(const std::vector<std::unique_ptr<Helm>>& helms, Traffic& traffic, double now_s);

}  // namespace transect
