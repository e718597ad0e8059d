// The radio, unequal robots, failures and varied problems.
#include "core/algorithms/registry.h"
#include "core/geo/point_index.h"
#include "core/mission/radio_team.h"
#include "core/mission/scenario_settings.h"
#include "core/route/team_tours.h"
#include "core/workflow/known_map.h"
#include "core/workflow/replay.h"
#include "tests/core/mission_support.h"

namespace {

Scenario pond() {
    return parseScenario(
        R"({"format": 3, "area": {"boundary": [[0, 0], [150, 0], [150, 150], [0, 150]]},
        "fleet": {"starts": [[10, 10], [140, 10], [75, 140]], "budget_m": 400},
        "sensor": {"period_s": 4, "noise_sd": 0.1},
        "field": {"name": "Depth", "unit": "m", "base": 5, "cells": 48,
                  "shapes": [{"type": "random", "value": 1, "length_scale_m": 30}]},
        "model": {"kernel": "se", "length_scale": 30, "signal_var": 1, "noise_var": 0.01}})");
}

std::unique_ptr<Engine> unscored(const Project& project) {
    auto engine = simulate(project, {.map_updates = 0, .is_scored = false});
    runToEnd(*engine);
    return engine;
}

std::unique_ptr<Engine> unscored(const std::string& algorithm, std::string_view settings) {
    return unscored(projectOf(pond(), algorithm, settings));
}

/// All that was read, where and when.
std::vector<double> readingsOf(const Engine& engine) {
    std::vector<double> numbers;
    for (const Sample& sample : engine.snapshot().samples)
        numbers.insert(numbers.end(),
                       {sample.time_s, sample.position.x, sample.position.y, sample.value});
    return numbers;
}

double distanceOf(const Engine& engine, int robot) {
    return engine.snapshot().robots[robot].track.back().distance_m;
}

/// From the place that is furthest from any sample.
double widestGapM(const Engine& engine) {
    const PointIndex samples(positionsOf(observationsOf(engine.snapshot().samples.span())));
    double widest_m = 0;
    for (const Point place : engine.world().setup.reachable.spreadPoints(900))
        widest_m = std::max(widest_m, samples.distanceToNearest(place));
    return widest_m;
}

/// For each robot, how many samples it knows of each.
using Knowledge = std::vector<std::vector<int>>;

class Listener final : public Algorithm {
public:
    explicit Listener(Knowledge& knowledge) : knowledge_(knowledge) {}

    std::vector<Order> step(const Situation& situation) override {
        for (const Sample& sample : situation.freshSamples())
            ++knowledge_[situation.own_robot.value()][sample.robot];
        return {};
    }
    Prediction predict(std::span<const Point> points) override { return Prediction(points.size()); }

private:
    Knowledge& knowledge_;
};

/// Three robots that each take a sample at every step, wherever they are put.
class RadioRig {
public:
    explicit RadioRig(std::string_view settings)
        : project_(projectOf(pond(), "random", settings)),
          team_(radioTeam(project_.world->setup,
                          [this] { return std::make_unique<Listener>(known); })) {}

    void step(const Path& places) {
        Situation now{.time_s = real(samples_.size()), .fresh = places.size()};
        for (const Point place : places) {
            samples_.push_back({now.time_s, static_cast<int>(now.robots.size()), place});
            now.robots.push_back({place});
        }
        now.samples = samples_;
        team_->step(now);
    }
    double readout(const std::string& key) const {
        const std::vector<Readout> readouts = team_->readouts();
        return std::ranges::find(readouts, key, &Readout::key)->value;
    }

    Knowledge known = Knowledge(3, std::vector<int>(3, 0));

private:
    Project project_;
    std::unique_ptr<Algorithm> team_;
    std::vector<Sample> samples_;
};

}  // namespace

class TeamTest : public QObject {
    Q_OBJECT

private slots:
    void newsTravelsOneHopAStepAndIsCaughtUpOnMeeting() {
        RadioRig rig("range_m=50");
        const Path apart{{10, 10}, {75, 75}, {140, 140}};
        for (int step = 0; step < 4; ++step) rig.step(apart);
        QCOMPARE(rig.known, (Knowledge{{4, 0, 0}, {0, 4, 0}, {0, 0, 4}}));
        QCOMPARE(rig.readout("messages"), 0.0);

        const Path chain{{10, 10}, {50, 10}, {90, 10}};
        rig.step(chain);
        QCOMPARE(rig.known, (Knowledge{{5, 5, 0}, {5, 5, 5}, {0, 5, 5}}));
        // Four messages, each with a header, a status and five samples.
        QCOMPARE(rig.readout("messages"), 4.0);
        QCOMPARE(rig.readout("message_bytes"), 4.0 * (8 + 20 + 5 * 16));
        rig.step(chain);
        QCOMPARE(rig.known, (Knowledge{{6, 6, 5}, {6, 6, 6}, {5, 6, 6}}));
    }

    void whatIsLostIsSentAgain() {
        RadioRig rig("loss=0.3");
        for (int step = 0; step < 300; ++step) rig.step({{10, 10}, {50, 10}, {90, 10}});
        QCOMPARE(rig.readout("messages"), 1800.0);
        VERIFY_NEAR(rig.readout("messages_lost") / 1800, 0.3, 0.035);
        VERIFY_AT_MOST(295, rig.known[0][2]);
    }

    void everyAlgorithmFeelsTheRadioOrSaysThatItDoesNot() {
        for (const AlgorithmInfo& info : algorithms()) {
            const bool is_plan = findParameter(info.parameters, "endurance_s") != nullptr;
            const std::string base =
                is_plan ? "length_scale=60 signal_var=1 max_var=0.3 " : "time_limit_s=220 ";
            const auto perfect = unscored(info.name, base);
            const auto silent = unscored(info.name, base + "radio.range_m=0");
            const bool warns =
                joined(silent->warnings()).find("does not steer") != std::string::npos;
            QVERIFY2((readingsOf(*silent) == readingsOf(*perfect)) == warns, info.name.c_str());

            // A copy for each robot, with all the news, is the same as one for all.
            const auto far = unscored(info.name, base + "radio.range_m=1000");
            QVERIFY2(readingsOf(*far) == readingsOf(*perfect), info.name.c_str());
            for (const char* key : {"messages", "message_bytes"})
                QVERIFY2(
                    summarise(far->snapshot()).at(key) == summarise(perfect->snapshot()).at(key),
                    info.name.c_str());
        }
    }

    void everySettingChangesTheMissionOrDrawsAWarning() {
        // A new setting needs a value here.
        const std::map<std::string, std::string> values{{"fleet.robots", "2"},
                                                        {"fleet.budget_m", "90"},
                                                        {"fleet.budget_through", "water"},
                                                        {"fleet.speed_mps", "3"},
                                                        {"fleet.turn_rate_dps", "10"},
                                                        {"fleet.turn_radius_m", "6"},
                                                        {"fleet.reserve", "0.2"},
                                                        {"fleet.berth_gap_m", "30"},
                                                        {"fleet.least_depth_m", "4.8"},
                                                        {"fleet.hit_radius_m", "15"},
                                                        {"area.clearance_m", "15"},
                                                        {"area.current_east_mps", "0.5"},
                                                        {"area.current_north_mps", "0.5"},
                                                        {"sensor.mode", "at_sites"},
                                                        {"sensor.period_s", "3"},
                                                        {"sensor.noise_sd", "0.3"},
                                                        {"sensor.sample_time_s", "5"},
                                                        {"navigation.noise_m", "2"},
                                                        {"navigation.bias_east_m", "2"},
                                                        {"navigation.bias_north_m", "2"},
                                                        {"navigation.drift", "0.1"},
                                                        {"navigation.outage_s", "20"},
                                                        {"navigation.fix_s", "5"},
                                                        {"radio.range_m", "20"},
                                                        {"radio.loss", "0.9"},
                                                        {"mission.time_limit_s", "50"},
                                                        {"mission.seed", "2"},
                                                        {"mission.vary", "true"},
                                                        {"mission.goal", "peak"},
                                                        {"mission.level", "5"},
                                                        {"speed_mps", "3"},
                                                        {"budget_m", "90"},
                                                        {"turn_radius_m", "6"},
                                                        {"noise_sd", "0.3"},
                                                        {"fails_at_s", "30"}};
        std::vector<std::string> settings;
        for (const Parameter& setting : scenarioParameters())
            settings.push_back(setting.name + "=" + values.at(setting.name));
        for (const Parameter& setting : memberParameters())
            settings.push_back("members.2." + setting.name + "=" + values.at(setting.name));
        for (const char* algorithm : {"informative", "lawnmower"}) {
            const auto usual = unscored(algorithm, "");
            QVERIFY(usual->warnings().empty());
            for (const std::string& setting : settings) {
                const auto changed = unscored(algorithm, setting);
                // A goal changes what is scored, whether or not the algorithm steers by it.
                const bool has_effect =
                    readingsOf(*changed) != readingsOf(*usual) ||
                    summarise(changed->snapshot()).size() != summarise(usual->snapshot()).size();
                const bool warns = !changed->warnings().empty();
                QVERIFY2(has_effect || warns, setting.c_str());
                const bool is_called_idle =
                    joined(changed->warnings()).find("no effect") != std::string::npos;
                QVERIFY2(!(has_effect && is_called_idle), setting.c_str());
            }
        }
        for (const auto& [setting, words] : std::map<std::string, std::string>{
                 {"robots=1 loss=0.5", "only one robot"},
                 {"robots=2 members.3.speed_mps=1", "the rest are left out"},
                 {"robots=1 members.1.budget_m=50", "each of fleet.members has its own"},
                 {"members.1.fails_at_s=9000", "was to fail at 9000 s"}})
            VERIFY_MENTIONS(joined(unscored("random", setting)->warnings()), words);
    }

    void eachRobotHasItsOwnSpeedBudgetTurnsAndNoise() {
        const auto engine = unscored(
            "random",
            R"(members=[{"speed_mps":4,"budget_m":3000,"noise_sd":1},{"turn_radius_m":10,"noise_sd":0}] period_s=2 max_basis=20)");
        const Snapshot& end = engine->snapshot();
        VERIFY_NEAR(distanceOf(*engine, 0), 3000, 1e-6);
        VERIFY_NEAR(distanceOf(*engine, 2), 400, 1e-6);
        VERIFY_NEAR(end.time_s, 3000.0 / 4, 70);
        std::array<std::vector<double>, 3> errors;
        for (const Sample& sample : end.samples)
            errors.at(sample.robot).push_back(sample.value - end.truth->at(sample.position, 0));
        VERIFY_NEAR(spreadOf(errors[0]).deviation(), 1, 0.12);
        QCOMPARE(spreadOf(errors[1]).deviation(), 0.0);
        VERIFY_NEAR(spreadOf(errors[2]).deviation(), 0.1, 0.025);

        const auto tightestTurnM = [&](int robot) {
            double radius_m = kInfinity;
            const LogView<Pose>& track = end.robots[robot].track;
            for (std::size_t i = 2; i < track.size(); ++i) {
                const double turn =
                    std::remainder(track[i].heading - track[i - 1].heading, 2 * kPi);
                const double way_m = track[i].distance_m - track[i - 1].distance_m;
                if (std::abs(turn) > 0.1 && track[i - 1].distance_m > 0)
                    radius_m = std::min(radius_m, way_m / std::abs(turn));
            }
            return radius_m;
        };
        VERIFY_AT_MOST(9.5, tightestTurnM(1));
        VERIFY_AT_MOST(tightestTurnM(2), 3);
    }

    void fairSharesEndTogetherWithinTheRanges() {
        QCOMPARE(fairSharesM(std::vector<Ability>{{1}, {3}}, 400), (std::vector<double>{100, 300}));
        QCOMPARE(fairSharesM(std::vector<Ability>{{1}, {3, 100}, {2}}, 400),
                 (std::vector<double>{100, 100, 200}));
        QCOMPARE(fairSharesM(std::vector<Ability>{{9, 50}, {1, 150}}, 400),
                 (std::vector<double>{100, 300}));
    }

    void lanesAreSharedBySpeedOrByBudget() {
        const auto by_speed =
            unscored("lawnmower", "budget_m=1e5 spacing_m=10 members.1.speed_mps=6");
        VERIFY_NEAR(distanceOf(*by_speed, 0) / distanceOf(*by_speed, 1), 3, 0.15);
        QCOMPARE(by_speed->snapshot().stop_reason, StopReason::Complete);
        const auto by_budget = unscored("lawnmower", "members.2.budget_m=1200");
        VERIFY_AT_MOST(1050, distanceOf(*by_budget, 1));
        QCOMPARE(by_budget->snapshot().stop_reason, StopReason::Complete);
    }

    void toursAreNearTheBestSplitForUnequalRobots() {
        Random random(5);
        Path points{{50, 50}};
        while (points.size() < 9) points.push_back(randomPoint(random, 100));
        const LegCosts costs(Router(Region::of({{-10, -10}, {110, 110}}), 0), points);
        const auto shortestM = [&](Sortie sites) {
            double shortest_m = kInfinity;
            std::ranges::sort(sites);
            sites.insert(sites.begin(), 0);
            do {
                shortest_m = std::min(shortest_m, tourCost(sites, costs.function()));
            } while (std::next_permutation(sites.begin() + 1, sites.end()));
            return shortest_m;
        };
        for (const std::vector<Ability>& team :
             {std::vector<Ability>{{0.6}, {1.4}}, {{1.4, 150}, {0.6}}}) {
            const auto timeOf = [&](const std::array<Sortie, 2>& sites) {
                return std::max(team[0].strainOf(shortestM(sites[0])),
                                team[1].strainOf(shortestM(sites[1])));
            };
            double best_s = kInfinity;
            for (unsigned mask = 0; mask < 256; ++mask) {
                std::array<Sortie, 2> sites;
                for (int site = 1; site <= 8; ++site)
                    sites.at((mask >> (site - 1)) & 1U).push_back(site);
                best_s = std::min(best_s, timeOf(sites));
            }
            const TeamTours tours = planTeamTours({.costs = costs,
                                                   .service_m = std::vector<double>(9, 0),
                                                   .robots = 2,
                                                   .abilities = team});
            VERIFY_AT_MOST(timeOf({tours[0].at(0), tours[1].at(0)}), 1.1 * best_s);
        }
    }

    void theOthersFinishAFailedRobotsLanes() {
        for (const char* radio : {"", "loss=0.5 range_m=120"}) {
            const auto engine = unscored(
                "lawnmower",
                fmt::format("budget_m=5000 spacing_m=15 period_s=2 members.2.fails_at_s=45 {}",
                            radio));
            QCOMPARE(engine->snapshot().stop_reason, StopReason::Complete);
            VERIFY_NEAR(distanceOf(*engine, 1), 2 * 45, 6);
            VERIFY_AT_MOST(widestGapM(*engine), 12);
            for (const Sample& sample : engine->snapshot().samples)
                QVERIFY(sample.robot != 1 || sample.time_s < 45);
        }
        // With no budget to spare, they spread the lanes to some 40 m, and a corner is 28 m from
        // one.
        VERIFY_AT_MOST(widestGapM(*unscored("lawnmower", "members.2.fails_at_s=20")), 30);
    }

    void theOthersMeasureAFailedRobotsSites() {
        for (const char* radio : {"", "loss=0.7"}) {
            const auto engine = unscored(
                "hex",
                fmt::format("budget_m=5000 mode=at_sites length_scale=30 signal_var=1 max_var=0.3 "
                            "members.3.fails_at_s=40 {}",
                            radio));
            const Snapshot& end = engine->snapshot();
            QCOMPARE(end.stop_reason, StopReason::Complete);
            const PointIndex samples(positionsOf(observationsOf(end.samples.span())));
            QVERIFY(std::ranges::count(end.map->overlay.markers, 2, &Overlay::Marker::robot) > 8);
            for (const Overlay::Marker& site : end.map->overlay.markers)
                VERIFY_AT_MOST(samples.distanceToNearest(site.position), 0.01);
        }
    }

    void aTakeoverBeyondTheBudgetDrawsAWarning() {
        const std::string plan = "budget_m=600 length_scale=30 signal_var=1 max_var=0.3";
        QVERIFY(unscored("hex", plan)->warnings().empty());
        VERIFY_MENTIONS(
            joined(unscored("hex", plan + " members.1.fails_at_s=0 members.2.fails_at_s=9")
                       ->warnings()),
            "cannot take over all");
    }

    void aRobotThatIsTakenBackWorksAgain() {
        const auto engine =
            simulate(projectOf(pond(), "random"), {.map_updates = 0, .is_scored = false});
        engine->step();
        engine->setFailed(0, true);
        for (int step = 0; step < 10; ++step) engine->step();
        QCOMPARE(distanceOf(*engine, 0), 0.0);
        engine->setFailed(0, false);
        runToEnd(*engine);
        VERIFY_NEAR(distanceOf(*engine, 0), 400, 1e-6);
        VERIFY_MENTIONS(joined(unscored("random", "robots=1 members.1.fails_at_s=0")->warnings()),
                        "Every robot has failed");
    }

    void aBranchTakesUpAFailureThatIsAlreadyDue() {
        const Snapshot past = unscored("random", "time_limit_s=60")->snapshot();
        const auto engine = ranToEnd(projectOf(pond(), "random", "members.1.fails_at_s=30"), &past);
        QVERIFY(engine->snapshot().hasFailed(0));
        QCOMPARE(engine->snapshot().stop_reason, StopReason::Budget);
    }

    void theFileKeepsTheTeamItsFailuresAndWhatEachKnew() {
        const Folder folder;
        const Project project =
            projectOf(pond(), "random", "vary=true range_m=0 members.2.fails_at_s=50");
        QCOMPARE(parseScenario(scenarioText(project.scenario)), project.scenario);
        const auto engine = simulateToEnd(project, folder.path("a.transect"));
        const Replay replay{InputFile(folder.path("a.transect"))};
        QVERIFY(!replay.at(40).hasFailed(1) && replay.at(60).hasFailed(1));
        QCOMPARE(replay.end().truth->at({70, 70}, 0), project.world->truth->at({70, 70}, 0));
        const std::vector<Sample> known =
            KnownMap(replay.project().world, 2).samplesAt(replay.end());
        QCOMPARE(std::ssize(known), std::ranges::count(replay.end().samples, 2, &Sample::robot));
    }

    void badMembersAreRefusedByName() {
        VERIFY_REFUSED(parseScenario(R"({"format": 3, "fleet": {"members": [{}, {"speed": 1}]}})"),
                       "speed");
        VERIFY_REFUSED(parseScenario(R"({"format": 3, "fleet": {"members": [{"speed_mps": 0}]}})"),
                       "fleet.members[0].speed_mps");
        VERIFY_REFUSED(projectOf(pond(), "random", "members.0.speed_mps=1"), "a robot from 1");
        VERIFY_REFUSED(projectOf(pond(), "random", "members.1.speed_mps=0.3 current_east_mps=0.5"),
                       "cannot hold its track");
    }

    void theSeedDrawsTheSameProblemForEveryAlgorithmAndTeam() {
        Scenario open = pond();
        open.starts.resize(1);
        const auto worldOf = [&](const char* algorithm, const char* settings) {
            return projectOf(open, algorithm, settings).world;
        };
        const WorldPtr first = worldOf("random", "vary=true seed=1 robots=3");
        const WorldPtr same = worldOf("lawnmower", "vary=true seed=1 robots=2");
        const WorldPtr next = worldOf("random", "vary=true seed=2 robots=3");
        const auto fieldOf = [&](const WorldPtr& world) {
            return world->truth->at(first->points, 0);
        };
        QCOMPARE(fieldOf(same), fieldOf(first));
        QVERIFY(largestDifference(fieldOf(next), fieldOf(first)) > 1);
        QCOMPARE(fieldOf(worldOf("random", "seed=1")), fieldOf(worldOf("random", "seed=2")));
        QVERIFY(same->setup.starts[1] == first->setup.starts[1]);
        QVERIFY(next->setup.starts[1] != first->setup.starts[1]);
        QVERIFY(next->setup.starts[0] == open.starts[0]);
    }
};

QTEST_GUILESS_MAIN(TeamTest)
#include "team_test.moc"
