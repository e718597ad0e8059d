#pragma once

#include "core/field/field.h"
#include "core/link/vehicle_link.h"

namespace transect {

enum class Activity { Waiting, Surveying, Returning };

/// One real robot, as the user sees it.
struct HelmView {
    std::string address;
    LinkStatus link;
    VehicleState vehicle;
    /// Since the last message; infinite before the first.
    double age_s = kInfinity;
    /// The last valid fix: as the vehicle gave it, and in the scenario's frame if it can be.
    std::optional<Point> fix;
    bool geographic = true;
    std::optional<Point> position;
    /// As it reports it, or else from its fixes. Nothing while it is not known.
    std::optional<double> speed_mps;
    std::optional<Point> target;
    Quantity quantity;
    double reading = kNoValue;
    Activity activity = Activity::Waiting;
    Halt halt = Halt::NotAsked;
    /// For how long that has been so.
    double halt_s = 0;
    std::vector<Alarm> alarms;
    /// What last ended its driving. It stays until the user starts the robot again.
    std::optional<Alarm> stopped_by;
    /// What the helm knew of that, beyond alarmText(). It may be empty.
    std::string stop_particulars;
    /// What is known of the causes of alarms, beyond alarmText().
    std::map<Alarm, std::string> particulars;
    /// The robot that it is giving way to.
    std::optional<int> waits_for;
    /// Nothing if it is at home, or no mission has given it one.
    std::optional<double> away_from_home_m;
    /// Of its budget.
    double spent_m = 0;
    /// The answers that its checks rest on are still coming.
    bool is_being_asked = false;
    std::size_t positions = 0;
    std::size_t samples = 0;
    std::map<std::string, std::size_t> skipped;
    std::vector<std::string> channels;

    std::string textOf(Alarm alarm) const {
        return particulars.contains(alarm) ? particulars.at(alarm) : alarmText(alarm);
    }
    /// There must be a cause.
    std::string whyStopped() const {
        return stop_particulars.empty() ? textOf(stopped_by.value()) : stop_particulars;
    }
    bool isHoldOverdue() const {
        // A hold is unconfirmed for a moment as a matter of course.
        constexpr double kUsualAnswerS = 3;
        return halt == Halt::Unconfirmed && halt_s > kUsualAnswerS;
    }
};

}  // namespace transect
