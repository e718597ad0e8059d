#pragma once

#include "core/mission/algorithm.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

class Navigator;

struct EngineOptions {
    /// About how many times a mission's map and figures are brought up to date. It has no effect
    /// on the mission itself. The first and the last update are always made.
    int map_updates = 120;
    /// Earlier events to go on from. The algorithm is given their samples at its first step.
    const Snapshot* past = nullptr;
    /// Reports on, and can cancel, long planning and the final scoring.
    Progress progress;
    /// Without the final score, which learns a whole model, the last `rmse` has no value.
    bool is_scored = true;
    /// What there is to say of the mission before it starts. They come first among its warnings.
    Warnings warnings;
    /// Between the first map and the last, only the figures are wanted. They are then of fewer
    /// points.
    bool is_for_curves = false;
};

/// Steps a mission: the fleet reports, the algorithm answers, and the router checks the way.
class Engine {
public:
    /// The algorithm must have been made for `world->setup`.
    Engine(WorldPtr world, std::unique_ptr<Algorithm> algorithm, std::unique_ptr<Fleet> fleet,
           const EngineOptions& options = {});
    ~Engine();
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;

    /// If it throws, the robots have been stopped, and the mission has ended as "failed".
    void step();
    /// Ends the mission now, with its final map and score.
    void stop(StopReason reason = StopReason::Stopped);
    bool finished() const { return state_.stop_reason.has_value(); }

    const Snapshot& snapshot() const { return state_; }
    const World& world() const { return *world_; }
    Warnings warnings() const;
    /// Of the whole team.
    double distanceM() const;
    /// An estimate of the share that is done.
    double completion() const;

    /// Takes effect from the next step.
    void setFields(FieldPtr truth, FieldPtr density);
    /// Stops a robot and leaves its work to the others, or takes it back.
    void setFailed(int robot, bool has_failed);

private:
    void advance();
    void haltRobots();
    void resume(const Snapshot& past);
    void absorb(const Report& report);
    void noteFailure(const Failure& failure);
    Situation situation();
    std::optional<StopReason> stopReason(const Situation& now, bool fleet_ended) const;
    /// With a reserve, a mission that is over goes on until the robots are home.
    std::optional<StopReason> reasonOnceHome(Situation& now, bool fleet_ended);
    /// Schedules the next one too.
    Metrics beginUpdate();
    Metrics updateMap();
    Metrics updateFigures();
    void measure(const Prediction& map, std::span<const Point> points, Metrics& metrics) const;
    void publish();

    WorldPtr world_;
    std::unique_ptr<Algorithm> algorithm_;
    std::unique_ptr<Fleet> fleet_;
    EngineOptions options_;

    std::vector<Pose> poses_;
    std::vector<AppendLog<Pose>> tracks_;
    AppendLog<Sample> samples_;
    AppendLog<Correction> corrections_;
    AppendLog<Metrics> metrics_;
    AppendLog<ChannelReading> readings_;
    AppendLog<RollCall> roll_;
    AppendLog<Failure> failures_;
    std::vector<Sample> corrected_samples_;
    Snapshot state_;

    std::unique_ptr<Navigator> navigator_;
    std::optional<StopReason> reason_to_come_;

    std::size_t samples_seen_ = 0;
    bool corrected_ = false;
    double compute_s_ = 0;
    double next_update_s_ = 0;
    int idle_steps_ = 0;
    /// What a perfect radio has had to carry.
    std::size_t steps_ = 0;
    std::size_t goals_given_ = 0;
};

}  // namespace transect
