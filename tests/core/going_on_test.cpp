#include <set>
#include <thread>

#include "core/geo/point_index.h"
#include "core/io/any_file.h"
#include "core/mission/simulated_fleet.h"
#include "core/route/sweep.h"
#include "core/workflow/planning.h"
#include "core/workflow/replay.h"
#include "tests/core/mission_support.h"

namespace {

constexpr const char* kField = R"({"format": 2, "field": {"base": 6, "cells": 16},
  "area": {"boundary": [[0, 0], [200, 0], [200, 200], [0, 200]]}, "sensor": {"period_s": 2},
  "fleet": {"starts": [[5, 5], [195, 5]]}})";

Project field(const std::string& algorithm, std::string_view settings) {
    return projectOf(parseScenario(kField), algorithm, settings);
}

Snapshot cutShort(const Project& project, double time_s) {
    const auto engine = simulate(project, {0});
    while (engine->snapshot().time_s < time_s) engine->step();
    return engine->snapshot();
}

double distanceM(const Snapshot& snapshot) {
    double sum_m = 0;
    for (const RobotLog& robot : snapshot.robots) sum_m += robot.track.back().distance_m;
    return sum_m;
}

/// How far a place in the area can be from every sample.
double widestGapM(const Project& project, const Snapshot& end) {
    const PointIndex index(positionsOf(observationsOf(end.samples.span())));
    double widest_m = 0;
    for (const Point p : project.world->points)
        widest_m = std::max(widest_m, index.distanceToNearest(p));
    return widest_m;
}

/// Simulated robots with the troubles of real ones. It gives a fresh battery to the first robot
/// when that is home again, while the second is still out.
class TroubledFleet final : public Fleet {
public:
    TroubledFleet(WorldPtr world, bool is_live) : inner_(std::move(world)), is_live_(is_live) {}

    Report advance() override {
        Report report = inner_.advance();
        std::erase_if(report.samples, [&](const Sample& sample) {
            return sample.time_s > silent_from_s && sample.time_s < silent_until_s;
        });
        for (Pose& pose : report.poses) {
            if (pose.robot > 0) continue;
            const bool is_back = pose.distance_m > 100 && distance(pose.position, {5, 5}) < 0.01;
            if (is_back && swaps_battery && swapped_at_m == 0) swapped_at_m = pose.distance_m;
            pose.spent_m += swapped_at_m == 0 ? spent_before_m : -swapped_at_m;
        }
        return report;
    }
    void follow(int robot, const Route& route) override { inner_.follow(robot, route); }
    bool isLive() const override { return is_live_; }

    double silent_from_s = 0;
    double silent_until_s = 0;
    double spent_before_m = 0;
    bool swaps_battery = false;
    double swapped_at_m = 0;

private:
    SimulatedFleet inner_;
    bool is_live_;
};

/// Tells an algorithm that its robots are real, while the mission keeps its simulated clock.
class AsIfLive final : public Algorithm {
public:
    explicit AsIfLive(const Project& project) : inner_(createAlgorithm(project)) {}

    std::vector<Order> step(const Situation& situation) override {
        Situation live = situation;
        live.is_live = true;
        return inner_->step(live);
    }
    bool isDone() const override { return inner_->isDone(); }
    Prediction predict(std::span<const Point> points) override { return inner_->predict(points); }

private:
    std::unique_ptr<Algorithm> inner_;
};

/// Sends the first robot across the field, and then does not answer until it is let go.
class Hanging final : public Algorithm {
public:
    std::vector<Order> step(const Situation& situation) override {
        fresh += situation.fresh;
        if (steps++ == 0) return {{0, {{{195, 195}}}}};
        while (hangs) {
            situation.progress.report("Thinking", 0);
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
        return {};
    }
    Prediction predict(std::span<const Point> points) override { return Prediction(points.size()); }

    std::atomic<bool> hangs = true;
    std::atomic<int> steps = 0;
    std::atomic<std::size_t> fresh = 0;
};

}  // namespace

/// Missions that are cut short or held up, and go on.
class GoingOnTest : public QObject {
    Q_OBJECT

    Folder folder_;

private slots:
    void aMissionThatGoesOnDrivesOnlyWhatIsLeft_data() {
        QTest::addColumn<QString>("algorithm");
        QTest::addColumn<QString>("settings");
        QTest::addRow("stated lanes") << "lawnmower"
                                      << "spacing_m=12";
        QTest::addRow("lanes for a budget") << "lawnmower"
                                            << "budget_m=1500";
        QTest::addRow("wide turns") << "lawnmower"
                                    << "spacing_m=20 turn_radius_m=5";
        QTest::addRow("cross lines and shore") << "lawnmower"
                                               << "spacing_m=20 cross_spacing_m=70 shore_pass=true";
        QTest::addRow("rare readings") << "lawnmower"
                                       << "spacing_m=10 period_s=9";
        QTest::addRow("at sites") << "lawnmower"
                                  << "spacing_m=20 sensor.mode=at_sites";
        for (const char* method : {"hex", "tight", "diskcover"})
            QTest::newRow(method)
                << method
                << "length_scale=25 signal_var=1 noise_var=0.01 max_var=0.4 sensor.mode=at_sites";
    }
    void aMissionThatGoesOnDrivesOnlyWhatIsLeft() {
        QFETCH(QString, algorithm);
        QFETCH(QString, settings);
        const Project project = field(algorithm.toStdString(), settings.toStdString());
        const Snapshot whole = ranToEnd(project)->snapshot();
        const Snapshot past = cutShort(project, 0.55 * whole.time_s);
        const Snapshot end = ranToEnd(project, &past)->snapshot();
        // The robots share what is left afresh, and may cross the field for that.
        VERIFY_AT_MOST(distanceM(end), distanceM(whole) + 300);
        if (end.stop_reason != StopReason::Budget)
            VERIFY_AT_MOST(widestGapM(project, end), 1.3 * widestGapM(project, whole));
        if (algorithm != "lawnmower") QCOMPARE(end.samples.size(), whole.samples.size());
    }

    void aLaneThatIsShorterThanAStubIsStillDriven() {
        const std::vector<Segment> lanes{{{0, 0}, {0, 8}}, {{50, 0}, {50, 8}}};
        const std::vector<Segment> left = undrivenLines(lanes, 50, Path{{0, 1}, {0, 7}}, 2.5, 2);
        QCOMPARE(left.size(), 1U);
        QCOMPARE(left.front().from, (Point{50, 0}));
    }

    void aFreshBatteryGoesOnFromTheFile() {
        const Project project = field("lawnmower", "spacing_m=20 budget_m=1100 reserve=0.2");
        const std::string file = folder_.path("first.transect");
        QCOMPARE(simulateToEnd(project, file)->snapshot().stop_reason, StopReason::Budget);
        Snapshot past = Replay(InputFile(file)).end();
        VERIFY_AT_MOST(30, widestGapM(project, past));
        QCOMPARE(distanceM(ranToEnd(project, &past)->snapshot()), distanceM(past));
        for (RobotLog& robot : past.robots) {
            std::vector<Pose> track(robot.track.begin(), robot.track.end());
            QCOMPARE(track.back().spent_m, track.back().distance_m);
            track.back().spent_m = 0;
            robot.track = LogView(std::move(track));
        }
        const Snapshot end = ranToEnd(project, &past)->snapshot();
        QCOMPARE(end.stop_reason, StopReason::Complete);
        VERIFY_AT_MOST(widestGapM(project, end), 13);
    }

    void aFreshBatteryGoesOnWhileTheOtherRobotWorks_data() {
        QTest::addColumn<QString>("algorithm");
        QTest::addColumn<QString>("settings");
        QTest::addRow("lanes") << "lawnmower"
                               << "spacing_m=20";
        QTest::addRow("a tour") << "hex"
                                << "length_scale=25 signal_var=1 noise_var=0.01 max_var=0.4";
    }
    void aFreshBatteryGoesOnWhileTheOtherRobotWorks() {
        QFETCH(QString, algorithm);
        QFETCH(QString, settings);
        const Project project =
            field(algorithm.toStdString(),
                  settings.toStdString() + " budget_m=5000 reserve=0.2 berth_gap_m=10");
        auto fleet = std::make_unique<TroubledFleet>(project.world, false);
        const TroubledFleet& boats = *fleet;
        fleet->spent_before_m = 3500;
        fleet->swaps_battery = true;
        Engine engine(project.world, createAlgorithm(project), std::move(fleet), {0});
        runToEnd(engine);
        const Snapshot whole = ranToEnd(project)->snapshot();
        VERIFY_NEAR(boats.swapped_at_m, 400, 100);
        QCOMPARE(engine.snapshot().stop_reason, StopReason::Complete);
        VERIFY_AT_MOST(widestGapM(project, engine.snapshot()), 1.3 * widestGapM(project, whole));
        VERIFY_AT_MOST(distanceM(engine.snapshot()), distanceM(whole) + 600);
    }

    void realRobotsGoBackForWhatALostLinkLeftOut() {
        const Project project = field("lawnmower", "spacing_m=20");
        const auto gapWith = [&](std::unique_ptr<Algorithm> algorithm) {
            auto fleet = std::make_unique<TroubledFleet>(project.world, false);
            fleet->silent_from_s = 130;
            fleet->silent_until_s = 180;
            Engine engine(project.world, std::move(algorithm), std::move(fleet), {0});
            runToEnd(engine);
            return widestGapM(project, engine.snapshot());
        };
        VERIFY_AT_MOST(18, gapWith(createAlgorithm(project)));
        VERIFY_AT_MOST(gapWith(std::make_unique<AsIfLive>(project)), 13);
    }

    void samplesAndTheWayHomeDoNotWaitForTheAlgorithm() {
        const Project project =
            field("random", "budget_m=300 reserve=0.2 period_s=0.5 time_limit_s=1e6");
        auto algorithm = std::make_unique<Hanging>();
        Hanging& hanging = *algorithm;
        Engine engine(project.world, std::move(algorithm),
                      std::make_unique<TroubledFleet>(project.world, true), {0});
        const auto stepUntil = [&](const auto& condition) {
            while (!condition()) {
                engine.step();
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
            }
        };
        const Snapshot& now = engine.snapshot();
        stepUntil([&] { return hanging.steps == 2; });
        stepUntil([&] { return now.robots[0].track.back().waypoints_left == 0; });
        QCOMPARE(hanging.steps.load(), 2);
        QCOMPARE(now.robots[0].track.back().position, (Point{5, 5}));
        VERIFY_NEAR(now.robots[0].track.back().distance_m, 220, 20);
        QCOMPARE(real(now.samples.size()), 2 * (now.time_s / 0.5 + 1));

        // Once it answers again, it is given all that it has missed.
        const std::size_t missed = now.samples.size();
        hanging.hangs = false;
        stepUntil([&] { return hanging.fresh >= missed; });
        VERIFY_AT_MOST(hanging.fresh.load(), now.samples.size());
        hanging.hangs = true;
        for (int step = 0; step < 3; ++step) engine.step();
        engine.stop();
        QCOMPARE(now.stop_reason, StopReason::Stopped);
    }

    void aPlanLeavesOutTheLanesThatAreFinished() {
        const Project project = field("lawnmower", "robots=1");
        PlanRequest request = planRequestFor(project);
        request.method = "lawnmower";
        request.parameters = {{"spacing_m", 12.0}};
        startFrom(readSurvey(caseFile("missions/half.csv"), {}), project, request);
        const auto lanesOf = [&] {
            std::set<long> lanes;
            for (const Observation& site : makePlan(request).placement.sites)
                lanes.insert(std::lround(site.position.y));
            return lanes;
        };
        const std::set<long> left{100, 112, 124, 136, 148, 160, 172, 184, 196};
        QCOMPARE(lanesOf(), left);
        // The same under a bound that these lanes cannot meet.
        request.prior = {{&squaredExponential(), 1, 8}, 0.01, 0};
        request.max_var = 0.02;
        QCOMPARE(lanesOf(), left);
        // Tracks that run between the lanes finish them too, but for the one beyond the last.
        request.max_var.reset();
        for (Observation& sample : request.earlier) sample.position.y -= 8;
        QCOMPARE(*lanesOf().begin(), 88L);
    }
};

QTEST_GUILESS_MAIN(GoingOnTest)
#include "going_on_test.moc"
