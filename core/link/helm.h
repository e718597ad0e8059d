#pragma once

#include <functional>
#include <utility>

#include "core/link/course.h"
#include "core/link/georeference.h"
#include "core/link/sample_placer.h"
#include "core/mission/fleet.h"
#include "core/mission/world.h"

namespace transect {

enum class Alarm {
    LinkLost,
    FixLost,
    SensorSilent,
    LowBattery,
    OutsideFence,
    TooClose,
    PilotInControl
};

const char* alarmText(Alarm alarm);

enum class Activity { Waiting, Surveying, Returning };

/// One real robot, as the user sees it.
struct HelmView {
    std::string address;
    LinkStatus link;
    /// Since the last message; infinite before the first.
    double age_s = kInfinity;
    /// The last valid fix: as the vehicle gave it, and in the scenario's frame if it can be.
    std::optional<Point> fix;
    bool geographic = true;
    std::optional<Point> position;
    std::optional<Point> target;
    Quantity quantity;
    double reading = kNoValue;
    Activity activity = Activity::Waiting;
    std::vector<Alarm> alarms;
    /// What last stopped it. It stays until the user starts the robot again.
    std::optional<Alarm> stopped_by;
    std::size_t positions = 0;
    std::size_t samples = 0;
    std::map<std::string, std::size_t> skipped;
    std::vector<std::string> channels;
};

/// Stands between the engine and one vehicle, and keeps the safety rules. Nothing moves before
/// start(), and after any alarm nothing moves until start() again.
class Helm final : public LinkListener {
public:
    using Clock = std::function<double()>;

    Helm(LinkAddress address, Clock clock);

    /// The first link is the vehicle's. Any others are sensors.
    void attach(std::unique_ptr<Link> link) { links_.push_back(std::move(link)); }
    Link& vehicle() const { return *links_.front(); }
    void setFrame(const Frame& frame);

    /// `distance_m` is what it has already spent of its budget.
    void beginMission(WorldPtr world, int robot, double distance_m);
    /// It can still be sent home afterwards.
    void endMission();
    void follow(const Route& route);
    /// Adds what has happened since the last report, all at the report's time.
    void report(Report& report, bool last);
    /// Outside a mission: the fixes and samples as they came, for a link that is listen_only.
    std::vector<SamplePlacer::Event> takeEvents(bool last);

    /// Both throw, naming the alarm that forbids it.
    void start();
    void returnHome();
    /// The user's order, which goes even to a vehicle that is not being driven.
    void hold();
    /// Holds the vehicle only if it is being driven.
    void standDown();

    /// `nearest_m` is the distance to the nearest other robot.
    void tick(double nearest_m);
    std::optional<Point> position() const { return view_.position; }
    HelmView view() const;
    std::vector<std::string> takeNotices() { return std::exchange(notices_, {}); }
    /// At most the last few hundred lines.
    std::deque<std::string> takeTraffic() { return std::exchange(traffic_, {}); }

    void fix(const Fix& fix) override;
    void reading(const Reading& reading) override;
    void reject(std::string_view reason) override { placer_.skip(reason); }
    void heard(std::string_view message) override;
    void sent(std::string_view message) override { trace("→ ", message); }
    void notice(std::string_view text) override;

private:
    void trace(std::string_view arrow, std::string_view message);
    std::vector<Alarm> alarms() const;
    std::optional<Alarm> alarmAgainst(Activity activity) const;
    void setOut(Activity activity);
    void stop(bool insist);
    void steer();
    void collect(bool last);

    LinkAddress address_;
    Clock clock_;
    double timeout_s_;
    double least_battery_;
    double separation_m_;
    Georeference georeference_;
    SamplePlacer placer_;
    HelmView view_;
    double first_heard_s_ = kInfinity;
    double heard_s_ = -kInfinity;
    double fix_s_ = -kInfinity;
    double reading_s_ = -kInfinity;
    double nearest_m_ = kInfinity;
    /// Robots that were started closer than the separation may not close in any further.
    double accepted_gap_m_ = kInfinity;

    WorldPtr world_;
    std::optional<Course> course_;
    bool in_mission_ = false;
    Pose pose_;
    /// Where distance was last counted from, so that a fix's jitter spends no budget.
    Point odometer_;
    /// Where and when it last made way, or was sent its target.
    Pose progress_;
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

}  // namespace transect
