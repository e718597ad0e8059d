#include "core/workflow/log_replay.h"

#include "core/algorithms/online_mapping.h"
#include "core/base/limits.h"
#include "core/io/project/mission_writer.h"
#include "core/mission/replayed_fleet.h"
#include "core/workflow/simulation.h"

namespace transect {
namespace {

/// Maps the samples with a prior that was learned from them all, and gives no orders.
class Chartist final : public Algorithm {
public:
    explicit Chartist(const Prior& prior) : mapper_(prior) {}

    std::vector<Order> step(const Situation& situation) override {
        follow(situation, mapper_);
        return {};
    }
    Prediction predict(std::span<const Point> points) override {
        return mapper_.map({})->predict(points);
    }
    std::vector<Readout> readouts() const override { return readoutsOf(mapper_.prior()); }

private:
    StatedMapper mapper_;
};

/// Lets an algorithm learn from samples that it did not choose.
class Onlooker final : public Algorithm {
public:
    explicit Onlooker(std::unique_ptr<Algorithm> inner) : inner_(std::move(inner)) {}

    std::vector<Order> step(const Situation& situation) override {
        // Robots that seem busy are asked for no routes.
        Situation busy = situation;
        for (RobotView& robot : busy.robots) robot.waypoints_left = 1;
        inner_->step(busy);
        return {};
    }
    Prediction predict(std::span<const Point> points) override { return inner_->predict(points); }
    Overlay overlay() const override { return inner_->overlay(); }
    std::vector<Readout> readouts() const override { return inner_->readouts(); }

private:
    std::unique_ptr<Algorithm> inner_;
};

/// One robot's points, with times, in order.
struct Voyage {
    std::vector<SurveyPoint> track;
    std::vector<SurveyPoint> samples;
    std::string name;
};

std::vector<Voyage> voyagesOf(const std::vector<Survey>& logs, const Crs& crs) {
    std::vector<Voyage> voyages;
    for (const Survey& log : logs) {
        if (log.crs.empty() != logs.front().crs.empty())
            fail(
                "some of the logs have a coordinate system and some do not, so they cannot be one "
                "team");
        const auto timed = [&](std::vector<SurveyPoint> points, int robot) {
            std::erase_if(points, [&](const SurveyPoint& point) {
                return std::isnan(point.time_s) || point.robot != robot;
            });
            std::ranges::stable_sort(points, {}, &SurveyPoint::time_s);
            for (SurveyPoint& point : points) reproject({&point.position, 1}, log.crs, crs);
            return points;
        };
        const std::size_t before = voyages.size();
        for (int robot = 0;
             robot <= (log.samples.empty()
                           ? 0
                           : std::ranges::max(log.samples, {}, &SurveyPoint::robot).robot);
             ++robot) {
            Voyage voyage{timed(log.track.empty() ? log.samples : log.track, robot),
                          timed(log.samples, robot)};
            if (robot < std::ssize(log.robots)) voyage.name = log.robots[robot];
            if (!voyage.track.empty() && voyage.track.back().time_s > voyage.track.front().time_s)
                voyages.push_back(std::move(voyage));
        }
        if (voyages.size() == before)
            fail(
                "a log has no times that move on, so it cannot be replayed; it can still be "
                "mapped");
    }
    if (std::ssize(voyages) > limits::kRobots)
        fail("the logs hold {} robots, past the limit of {}", voyages.size(), limits::kRobots);
    return voyages;
}

/// At the voyage's start, and wherever its own clock and the UTC part, as over a mission's break.
void callRoll(const Voyage& voyage, int robot, double start_s, std::vector<RollCall>& roll) {
    constexpr double kBreakS = 1;
    const SurveyPoint* called = nullptr;
    for (const SurveyPoint& point : voyage.track) {
        const bool has_parted = called && std::abs((point.utc_s - called->utc_s) -
                                                   (point.time_s - called->time_s)) > kBreakS;
        if (called && !has_parted) continue;
        roll.push_back({point.time_s - start_s, robot, voyage.name, point.utc_s});
        called = &point;
    }
}

Project projectAround(const std::vector<Voyage>& voyages, const Survey& first,
                      const std::string& name) {
    std::vector<Point> positions;
    for (const Voyage& voyage : voyages) {
        for (const SurveyPoint& point : voyage.track) positions.push_back(point.position);
    }
    Ground ground{Frame::around(first.crs, positions)};
    ground.field.quantity = first.quantity;
    const Box box = Box::of(ground.frame.toLocal(std::move(positions)));
    Scenario scenario{.name = name, .crs = first.crs.definition()};
    scenario.boundary = {
        {ground.frame.toSource(box.grown(std::max(5.0, 0.08 * box.longerSide())).corners()), {}}};
    for (const Voyage& voyage : voyages) scenario.starts.push_back(voyage.track.front().position);
    return buildProject(std::move(scenario), std::make_shared<const Ground>(std::move(ground)));
}

/// The voyages are in the project's own coordinates.
Recording record(const std::vector<Voyage>& voyages, Project project, Findings& findings) {
    double first_start_s = kInfinity;
    double last_start_s = -kInfinity;
    double durations_s = 0;
    for (const Voyage& voyage : voyages) {
        first_start_s = std::min(first_start_s, voyage.track.front().time_s);
        last_start_s = std::max(last_start_s, voyage.track.front().time_s);
        durations_s += voyage.track.back().time_s - voyage.track.front().time_s;
    }
    const bool together = last_start_s - first_start_s <= durations_s;
    if (!together)
        findings.push_back(
            {"logs_apart",
             "The logs were not made at the same time, so they are played from their own starts.",
             Gravity::Note});

    Recording recording{std::move(project)};
    const Frame& frame = recording.project.frame();
    std::vector<Sample> samples;
    std::vector<RollCall> roll;
    for (int robot = 0; robot < std::ssize(voyages); ++robot) {
        const double start_s = together ? first_start_s : voyages[robot].track.front().time_s;
        callRoll(voyages[robot], robot, start_s, roll);
        std::vector<Pose> track;
        for (const SurveyPoint& point : voyages[robot].track) {
            Pose pose{point.time_s - start_s, robot, frame.toLocal(point.position)};
            if (!track.empty()) {
                const Point step = pose.position - track.back().position;
                pose.heading = norm(step) > 0 ? angleOf(step) : track.back().heading;
                pose.distance_m = track.back().distance_m + norm(step);
            }
            track.push_back(pose);
        }
        for (const SurveyPoint& point : voyages[robot].samples)
            samples.push_back({std::max(0.0, point.time_s - start_s), robot,
                               frame.toLocal(point.position), point.value});
        recording.events.time_s = std::max({recording.events.time_s, track.back().time_s,
                                            samples.empty() ? 0 : samples.back().time_s});
        recording.events.robots.push_back({LogView(std::move(track))});
    }
    if (recording.events.time_s > 1e9)
        fail("the log's times span {:.0f} years; check its time column",
             recording.events.time_s / 3.156e7);
    std::ranges::stable_sort(samples, {}, &Sample::time_s);
    recording.events.samples = LogView(std::move(samples));
    std::ranges::stable_sort(roll, {}, &RollCall::time_s);
    recording.events.roll = LogView(std::move(roll));
    return recording;
}

}  // namespace

Recording recordingOf(const std::vector<Survey>& logs, const std::string& name,
                      Findings& findings) {
    const std::vector<Voyage> voyages = voyagesOf(logs, logs.front().crs);
    if (std::ranges::any_of(
            logs, [&](const Survey& log) { return log.quantity != logs.front().quantity; }))
        findings.push_back(
            {"units_differ",
             "The logs' values have different names or units, and are mapped as one."});
    return record(voyages, projectAround(voyages, logs.front(), name), findings);
}

Recording recordingIn(const Project& project, const Survey& survey, Findings& findings) {
    const Frame& frame = project.frame();
    const std::vector<Voyage> voyages = voyagesOf({survey}, frame.crs());
    // Real robots made it, so it has the project's area but no true field.
    Scenario scenario{.name = project.scenario.name,
                      .crs = frame.crs().definition(),
                      .settings = {{"fleet.robots", real(voyages.size())}}};
    for (const Polygon& part : project.world->setup.area.parts())
        scenario.boundary.push_back(frame.toSource(part));
    Ground ground{frame};
    ground.field.quantity = survey.quantity;
    return record(voyages,
                  buildProject(std::move(scenario), std::make_shared<const Ground>(ground)),
                  findings);
}

void remap(const Recording& recording, const std::optional<ModelSpec>& model,
           const std::filesystem::path& path, const Progress& progress) {
    // Only the end of the recording may end the replay.
    auto world = std::make_shared<World>(*recording.project.world);
    Setup& setup = world->setup;
    setup.vehicle.budget_m = kInfinity;
    setup.members.clear();
    setup.radio = {};
    world->fails_at_s.clear();
    setup.time_limit_s = std::nextafter(recording.events.time_s, kInfinity);
    for (std::size_t robot = setup.starts.size(); robot < recording.events.robots.size(); ++robot)
        setup.starts.push_back(setup.starts.front());
    if (recording.events.truth) world->truth = recording.events.truth;
    Project project = recording.project;
    project.world = world;

    std::unique_ptr<Algorithm> algorithm;
    if (model) {
        SurveyMapper whole(*model, observationsOf(recording.events.correctedSamples()));
        algorithm = std::make_unique<Chartist>(whole.canLearn() ? whole.learnPrior(progress)
                                                                : guessPrior(setup));
    } else {
        algorithm = std::make_unique<Onlooker>(createAlgorithm(project));
    }
    Engine engine(world, std::move(algorithm),
                  std::make_unique<ReplayedFleet>(recording.events, 1200),
                  {.map_updates = 48, .progress = progress});
    MissionWriter writer(path, project.scenario, *project.ground);
    runToEnd(engine, progress, [&](const Snapshot& snapshot) { writer.record(snapshot); });
}

}  // namespace transect
