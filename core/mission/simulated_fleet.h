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
    void setFailed(int robot, bool has_failed) override;
    bool isSimulated() const override { return true; }
    void setTruth(const FieldPtr& truth) override { truth_ = truth; }

private:
    struct Robot {
        /// As this robot has it.
        Setup setup;
        Motion motion;
        double fails_at_s = kInfinity;
        Pose pose;
        Point last_reported;
        std::deque<Waypoint> route;
        /// Time already spent on the reading in hand.
        double measured_s = 0;
        Random noise;
        PositionError error;
    };

    void drive(Robot& robot, double until_s, Report& report);
    static double steer(Robot& robot, double most_s, Report& report);
    static double glide(Robot& robot, double most_s);
    static double costOfMetre(const Robot& robot, double ground_mps);
    /// How far over the ground the rest of its budget would take it.
    static double rangeM(const Robot& robot, double ground_mps);
    static void spend(Robot& robot, double travelled_m, double ground_mps);
    static bool mayPass(const Robot& robot);
    static void regainFix(Robot& robot, Report& report);
    void measure(Robot& robot, Report& report);
    static void reportPose(Robot& robot, Report& report);

    WorldPtr world_;
    const Setup& setup_;
    FieldPtr truth_;
    std::vector<Robot> robots_;
    double start_s_ = 0;
    std::int64_t steps_ = -1;
    std::size_t samples_ = 0;
};

}  // namespace transect
