#pragma once

#include <deque>

#include "core/mission/position_error.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

/// Robots that read the true field. Without a turning radius they turn at a limited rate, on the
/// spot if they must. With one, their routes have the turns in them. They hold their tracks and
/// their sites against a current.
class SimulatedFleet final : public Fleet {
public:
    /// With `past`, the robots go on from where that snapshot left them.
    explicit SimulatedFleet(WorldPtr world, const Snapshot* past = nullptr);

    Report advance() override;
    void follow(int robot, const Route& route) override;
    bool isSimulated() const override { return true; }
    void setTruth(const FieldPtr& truth) override { truth_ = truth; }

private:
    struct Robot {
        Pose pose;
        Point last_reported;
        std::deque<Waypoint> route;
        /// Time already spent on the reading in hand.
        double measured_s = 0;
        Random noise;
        PositionError error;
    };

    void drive(Robot& robot, double until_s, Report& report);
    double steer(Robot& robot, double most_s, Report& report) const;
    double glide(Robot& robot, double most_s) const;
    double costOfMetre(double ground_mps) const;
    /// How far over the ground the rest of its budget would take it.
    double rangeM(const Pose& pose, double ground_mps) const;
    void spend(Pose& pose, double travelled_m, double ground_mps) const;
    bool mayPass(const Robot& robot) const;
    void regainFix(Robot& robot, Report& report) const;
    void measure(Robot& robot, Report& report);
    void reportPose(Robot& robot, Report& report) const;

    WorldPtr world_;
    const Setup& setup_;
    Motion motion_;
    FieldPtr truth_;
    std::vector<Robot> robots_;
    double start_s_ = 0;
    std::int64_t steps_ = -1;
    std::size_t samples_ = 0;
};

}  // namespace transect
