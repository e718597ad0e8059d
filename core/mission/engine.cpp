#include "core/mission/engine.h"

#include "core/base/limits.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/mission/background_algorithm.h"
#include "core/mission/navigator.h"
#include "core/mission/position_error.h"
#include "core/mission/radio.h"
#include "core/mission/scoring.h"

namespace transect {
namespace {

constexpr int kStepsToStall = 1000;
/// Someone who has just launched a boat wants to see its map grow, however long the day will be.
constexpr double kFirstLiveGapS = 2;
constexpr double kLiveGapShare = 0.05;

}  // namespace

Engine::Engine(WorldPtr world, std::unique_ptr<Algorithm> algorithm, std::unique_ptr<Fleet> fleet,
               const EngineOptions& options)
    : world_(std::move(world)),
      algorithm_(std::move(algorithm)),
      fleet_(std::move(fleet)),
      options_(options),
      tracks_(world_->setup.robots()) {
    for (int robot = 0; robot < world_->setup.robots(); ++robot)
        poses_.push_back({0, robot, world_->setup.starts[robot]});
    state_.robots.resize(poses_.size());
    if (fleet_->isLive()) algorithm_ = std::make_unique<BackgroundAlgorithm>(std::move(algorithm_));
    navigator_ = std::make_unique<Navigator>(*world_, *fleet_, poses_);
    state_.truth = world_->truth;
    state_.density = world_->density;
    if (options.past) resume(*options.past);
    options_.past = nullptr;
}

Engine::~Engine() = default;

void Engine::resume(const Snapshot& past) {
    for (std::size_t robot = 0; robot < std::min(tracks_.size(), past.robots.size()); ++robot) {
        const LogView<Pose>& track = past.robots[robot].track;
        tracks_[robot] = AppendLog(track.span());
        if (!track.empty()) poses_[robot] = track.back();
        poses_[robot].waypoints_left = 0;
    }
    samples_ = AppendLog(past.samples.span());
    corrections_ = AppendLog(past.corrections.span());
    metrics_ = AppendLog(past.metrics.span());
    readings_ = AppendLog(past.readings.span());
    roll_ = AppendLog(past.roll.span());
    for (const Failure& failure : past.failures) noteFailure(failure);
    corrected_samples_ = past.correctedSamples();
    if (!past.metrics.empty()) compute_s_ = past.metrics.back().compute_s;
    state_.time_s = past.time_s;
    state_.map = past.map;
    if (past.truth) state_.truth = past.truth;
    if (past.density) state_.density = past.density;
    publish();
}

void Engine::step() {
    if (finished()) return;
    try {
        advance();
    } catch (const Cancelled&) {
        throw;
    } catch (...) {
        haltRobots();
        for (const Pose& pose : poses_) tracks_[pose.robot].push(pose);
        state_.stop_reason = StopReason::Failed;
        publish();
        throw;
    }
}

void Engine::haltRobots() {
    for (int robot = 0; robot < std::ssize(poses_); ++robot) fleet_->follow(robot, {});
}

void Engine::advance() {
    const Report report = fleet_->advance();
    const bool had_samples = samples_.size() > 0;
    absorb(report);
    // An algorithm's step may be a long wait, in which the mission is looked at.
    state_.samples = samples_.view();
    state_.corrections = corrections_.view();

    Situation now = situation();
    const Stopwatch clock;
    const std::vector<Order> orders = algorithm_->step(now);
    auto* background = dynamic_cast<BackgroundAlgorithm*>(algorithm_.get());
    compute_s_ += background ? background->takeComputeS() : clock.seconds();
    for (const Order& order : orders) {
        RobotView& robot = now.robots.at(order.robot);
        if (!robot.isActive()) continue;
        navigator_->obey(order, robot);
        goals_given_ += order.goals.size();
    }
    ++steps_;
    navigator_->keepOffShoals(now);
    const std::optional<StopReason> reason = world_->setup.vehicle.reserve
                                                 ? reasonOnceHome(now, report.ended)
                                                 : stopReason(now, report.ended);
    samples_seen_ = samples_.size();
    corrected_ = false;

    // The pose that ends a step goes in after the orders, so that it counts along the new route.
    for (const Pose& pose : poses_) {
        const LogView<Pose> track = tracks_[pose.robot].view();
        const bool is_news = track.empty() || track.back().time_s < pose.time_s ||
                             track.back().position != pose.position ||
                             track.back().waypoints_left != pose.waypoints_left;
        if (is_news) tracks_[pose.robot].push(pose);
    }
    if (reason) return stop(*reason);
    const bool first_samples = !had_samples && samples_.size() > 0;
    const bool is_map_due = state_.time_s >= next_update_s_ || first_samples ||
                            (now.corrected && options_.map_updates > 0);
    const bool skips_map = options_.is_for_curves && had_samples;
    if (is_map_due && (samples_.size() == 0 || algorithm_->isReadyToPredict(world_->points)))
        metrics_.push(skips_map ? updateFigures() : updateMap());
    publish();
}

void Engine::absorb(const Report& report) {
    state_.time_s = report.time_s;
    std::vector<bool> heard(poses_.size(), false);
    std::vector<int> renewed;
    ++idle_steps_;
    for (const Pose& pose : report.poses) {
        Pose& latest = poses_.at(pose.robot);
        if (heard[pose.robot]) tracks_[pose.robot].push(latest);
        const auto& route = navigator_->routeOf(pose.robot);
        const bool measuring =
            route && pose.waypoints_left > 0 && pose.waypoints_left == latest.waypoints_left;
        if (pose.distance_m > latest.distance_m || measuring) idle_steps_ = 0;
        if (pose.spent_m < latest.spent_m) renewed.push_back(pose.robot);
        latest = pose;
        heard[pose.robot] = true;
    }
    for (const int robot : renewed) navigator_->renew(robot);
    if (!renewed.empty()) reason_to_come_.reset();
    if (samples_.size() + report.samples.size() > limits::kSamples) {
        fail("the mission has passed the limit of {} samples; give it a longer sensor period",
             formatNumber(real(limits::kSamples)));
    }
    for (const Sample& sample : report.samples) {
        samples_.push(sample);
        corrected_samples_.push_back(sample);
    }
    for (const Correction& correction : report.corrections) {
        corrected_samples_.at(correction.sample).position = correction.position;
        corrections_.push(correction);
        corrected_ = true;
    }
    for (const ChannelReading& reading : report.readings) readings_.push(reading);
    for (const RollCall& call : report.roll) roll_.push(call);
    for (const Failure& failure : report.failures) setFailed(failure.robot, !failure.is_over);
    for (int robot = 0; robot < std::ssize(poses_); ++robot) {
        const double fails_at_s = world_->failsAtS(robot);
        const auto isThatFailure = [&](const Failure& failure) {
            return failure.robot == robot && failure.time_s >= fails_at_s;
        };
        // One that has been taken back since does not fail again.
        if (fails_at_s <= state_.time_s && std::ranges::none_of(state_.failures, isThatFailure))
            setFailed(robot, true);
    }
}

void Engine::setFailed(int robot, bool has_failed) {
    if (robot < 0 || robot >= std::ssize(poses_)) fail("there is no robot {}", robot + 1);
    if (finished() || state_.hasFailed(robot) == has_failed) return;
    noteFailure({state_.time_s, robot, !has_failed});
    if (!has_failed) reason_to_come_.reset();
}

void Engine::noteFailure(const Failure& failure) {
    if (failure.robot >= std::ssize(poses_)) return;
    failures_.push(failure);
    state_.failures = failures_.view();
    navigator_->setFailed(failure.robot, !failure.is_over);
}

Situation Engine::situation() {
    Situation now{state_.time_s,      {},
                  corrected_samples_, samples_.size() - samples_seen_,
                  corrected_,         state_.density.get(),
                  options_.progress,  fleet_->isLive()};
    for (const Pose& pose : poses_)
        now.robots.push_back(navigator_->viewOf(pose.robot, now.time_s));
    return now;
}

std::optional<StopReason> Engine::reasonOnceHome(Situation& now, bool fleet_ended) {
    const std::optional<StopReason> reason = stopReason(now, fleet_ended);
    if (fleet_ended || reason == StopReason::TimeLimit) return reason;
    if (!reason_to_come_) reason_to_come_ = reason;
    for (int robot = 0; robot < std::ssize(now.robots); ++robot) {
        if (reason_to_come_ || !now.robots[robot].isActive())
            navigator_->sendHome(robot, now.robots[robot]);
    }
    const bool are_home = std::ranges::all_of(
        now.robots, [](const RobotView& robot) { return robot.waypoints_left == 0; });
    return are_home ? reason_to_come_ : std::nullopt;
}

std::optional<StopReason> Engine::stopReason(const Situation& now, bool fleet_ended) const {
    if (state_.time_s >= world_->setup.time_limit_s) return StopReason::TimeLimit;
    if (std::ranges::all_of(now.robots, &RobotView::has_failed)) {
        // A real robot may yet be taken back.
        if (fleet_->isLive() && !fleet_ended) return std::nullopt;
        return fleet_ended ? StopReason::Stopped : StopReason::Stalled;
    }
    if (std::ranges::none_of(now.robots, &RobotView::isActive)) return StopReason::Budget;
    const bool arrived = std::ranges::all_of(now.robots, [](const RobotView& robot) {
        return !robot.isActive() || robot.waypoints_left == 0;
    });
    const bool is_cut_short = !arrived || (fleet_->isLive() && !algorithm_->isDone());
    if (fleet_ended && is_cut_short) return StopReason::Stopped;
    if (fleet_ended || (arrived && algorithm_->isDone())) {
        const bool is_any_spent = std::ranges::any_of(now.robots, [](const RobotView& robot) {
            return !robot.isActive() && !robot.has_failed;
        });
        return is_any_spent && !fleet_ended ? StopReason::Budget : StopReason::Complete;
    }
    const bool waiting_for_time = std::isfinite(world_->setup.time_limit_s);
    if (fleet_->isSimulated() && !waiting_for_time && idle_steps_ > kStepsToStall)
        return StopReason::Stalled;
    return std::nullopt;
}

Metrics Engine::beginUpdate() {
    const Setup& setup = world_->setup;
    const double planned_s = setup.plannedTimeS();
    // A mission that runs longer than planned is updated ever more rarely, which bounds its file.
    double gap_s = options_.map_updates > 0
                       ? std::max(planned_s, state_.time_s) / options_.map_updates
                       : kInfinity;
    if (fleet_->isLive()) gap_s = std::min(gap_s, kFirstLiveGapS + kLiveGapShare * state_.time_s);
    next_update_s_ = state_.time_s + gap_s;

    Metrics metrics{
        .time_s = state_.time_s, .samples = real(samples_.size()), .compute_s = compute_s_};
    metrics.distance_m = distanceM();
    return metrics;
}

void Engine::measure(const Prediction& map, std::span<const Point> points, Metrics& metrics) const {
    const Spread variance = spreadOf(map.variance);
    metrics.mean_variance = variance.mean;
    metrics.max_variance = variance.max;
    if (state_.truth)
        metrics.rmse = metrics.own_rmse =
            rootMeanSquareError(map.mean, state_.truth->at(points, state_.time_s));
}

Metrics Engine::updateFigures() {
    // They give the error of a whole map to a few per cent.
    constexpr double kPoints = 1000;
    Metrics metrics = beginUpdate();
    const std::vector<Point> points = world_->setup.reachable.spreadPoints(kPoints);
    Prediction prediction = algorithm_->predict(points);
    const auto meanAt = [&](std::span<const Point> near) { return algorithm_->predict(near).mean; };
    widenByPositionErrors(prediction, points, meanAt, corrected_samples_, world_->setup,
                          state_.time_s);
    measure(prediction, points, metrics);
    return metrics;
}

Metrics Engine::updateMap() {
    const Setup& setup = world_->setup;
    Metrics metrics = beginUpdate();
    auto map = std::make_shared<MapState>();
    map->time_s = state_.time_s;
    if (samples_.size() > 0) {
        Prediction prediction = algorithm_->predict(world_->points);
        map->mean = world_->raster(prediction.mean);
        const auto meanAt = [&](std::span<const Point> near) {
            std::vector<double> means;
            for (const Point p : near) means.push_back(map->mean.at(p));
            return means;
        };
        widenByPositionErrors(prediction, world_->points, meanAt, corrected_samples_, setup,
                              state_.time_s);
        measure(prediction, world_->points, metrics);
        map->variance = world_->raster(prediction.variance);
    }
    map->overlay = algorithm_->overlay();
    map->overlay.shoals = navigator_->shoals();
    metrics.readouts = goalScoresOf(*map, *world_, state_);
    std::ranges::copy(algorithm_->readouts(), std::back_inserter(metrics.readouts));
    const bool is_counted = std::ranges::count(metrics.readouts, "messages", &Readout::key) > 0;
    if (setup.robots() > 1 && fleet_->isSimulated() && !is_counted) {
        const RadioTally sent = perfectTally(setup.robots(), steps_, samples_.size(), goals_given_);
        std::ranges::copy(sent.readouts(), std::back_inserter(metrics.readouts));
    }
    state_.map = std::move(map);
    return metrics;
}

void Engine::stop(StopReason reason) {
    if (finished()) return;
    // Real robots must not drive on while the map is scored.
    haltRobots();
    Metrics metrics = updateMap();
    publish();
    const Score score =
        options_.is_scored ? scoreSamples(*world_, state_, options_.progress) : Score();
    score.addTo(metrics);
    metrics_.push(std::move(metrics));
    state_.stop_reason = reason;
    publish();
}

void Engine::publish() {
    for (int robot = 0; robot < std::ssize(tracks_); ++robot)
        state_.robots[robot] = {tracks_[robot].view(), navigator_->routeOf(robot)};
    state_.samples = samples_.view();
    state_.corrections = corrections_.view();
    state_.metrics = metrics_.view();
    state_.readings = readings_.view();
    state_.roll = roll_.view();
}

Warnings Engine::warnings() const {
    Warnings warnings = options_.warnings;
    std::ranges::copy(algorithm_->warnings(), std::back_inserter(warnings));
    std::ranges::copy(navigator_->warnings(state_.stop_reason), std::back_inserter(warnings));
    for (int robot = 0; fleet_->isLive() && robot < std::ssize(poses_); ++robot) {
        if (state_.hasFailed(robot))
            warnings.push_back(
                fmt::format("Robot {} is left out, and the others take over its work. Start it to "
                            "take it back.",
                            robot + 1));
    }
    for (int robot = 0; finished() && robot < std::ssize(poses_); ++robot) {
        const double fails_at_s = world_->failsAtS(robot);
        if (std::isfinite(fails_at_s) && fails_at_s > state_.time_s)
            warnings.push_back(fmt::format(
                "Robot {} was to fail at {} s, but the mission ended at {} s.", robot + 1,
                formatNumber(fails_at_s, 6), formatNumber(state_.time_s, 6)));
    }
    return warnings;
}

double Engine::distanceM() const {
    double distance_m = 0;
    for (const Pose& pose : poses_) distance_m += pose.distance_m;
    return distance_m;
}

double Engine::completion() const {
    const Setup& setup = world_->setup;
    if (finished()) return 1;
    const double furthest_m = std::ranges::max(poses_, {}, &Pose::distance_m).distance_m;
    double longest_m = setup.plannedDistanceM(0);
    for (int robot = 1; robot < std::ssize(setup.members); ++robot)
        longest_m = std::max(longest_m, setup.plannedDistanceM(robot));
    return std::min(0.99, std::max(furthest_m / longest_m, state_.time_s / setup.time_limit_s));
}

void Engine::setFields(FieldPtr truth, FieldPtr density) {
    state_.truth = std::move(truth);
    state_.density = std::move(density);
    if (state_.truth) fleet_->setTruth(state_.truth);
}

}  // namespace transect
