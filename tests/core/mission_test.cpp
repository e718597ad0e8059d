#include "core/algorithms/registry.h"
#include "core/base/parallel.h"
#include "core/io/project/scenario_file.h"
#include "core/io/sqlite.h"
#include "core/workflow/examples.h"
#include "core/workflow/log_replay.h"
#include "core/workflow/planning.h"
#include "core/workflow/replay.h"
#include "core/workflow/simulation.h"
#include "tests/support.h"

namespace {

constexpr const char* kLake = R"({"format": 1, "algorithm": {"name": "informative"},
  "area": {"boundary": [[0, 0], [200, 0], [200, 160], [0, 160]], "keep_outs": [[[80, 50], [130, 60], [110, 120]]]},
  "fleet": {"robots": 2, "budget_m": 900, "starts": [[10, 10]]}, "sensor": {"noise_sd": 0.1},
  "field": {"base": 5, "shapes": [{"type": "random", "value": 2, "length_scale_m": 35}]}})";

Project projectOf(Scenario scenario, const std::string& algorithm,
                  const std::vector<std::string>& settings = {}) {
    Warnings warnings;
    chooseAlgorithm(scenario, algorithm);
    for (const std::string& setting : settings) applySetting(scenario, setting, warnings);
    return loadProject(scenario);
}

Project lake(const std::string& algorithm, const std::vector<std::string>& settings = {}) {
    return projectOf(parseScenario(kLake), algorithm, settings);
}

Snapshot run(const Project& project, int map_updates = 0) {
    const auto engine = simulate(project, {map_updates});
    runToEnd(*engine);
    return engine->snapshot();
}

double deviationOf(const Project& project) {
    return spreadOf(project.world->truth->at(project.world->points, 0)).deviation();
}

/// Of the lake's deviation. A budget of 1,800 m pays for lanes 18 m apart, or half a length scale.
double mostErrorShareOf(const std::string& algorithm) {
    // Two robots that park at their cells' centres sample little more than the way there.
    if (algorithm == "coverage") return 0.9;
    if (algorithm == "refine" || algorithm == "dpart") return 0.08;
    const std::set<std::string> even{"diskcover", "greedy-mi", "hex", "random", "tight"};
    return even.contains(algorithm) ? 0.2 : 0.35;
}

bool staysInside(const Project& project, const Snapshot& end) {
    const Region& area = project.world->setup.area;
    for (const RobotLog& robot : end.robots) {
        for (std::size_t i = 1; i < robot.track.size(); ++i) {
            if (!area.contains(robot.track[i].position) ||
                !area.isClear(robot.track[i - 1].position, robot.track[i].position))
                return false;
        }
    }
    return true;
}

std::string errorWith(const std::string& from, const std::string& to) {
    std::string text = kLake;
    text.replace(text.find(from), from.size(), to);
    const Folder folder;
    return errorOf([&] { openProject(folder.write("lake.json", text)); });
}

}  // namespace

class MissionTest : public QObject {
    Q_OBJECT

private slots:
    void everyAlgorithmMapsALakeAndKeepsToTheWater() {
        for (const AlgorithmInfo& info : algorithms()) {
            const bool plans_ahead = findParameter(info.parameters, "kernel") != nullptr;
            const Project project =
                plans_ahead ? lake(info.name, {"length_scale=35", "signal_var=4", "max_var=1.5"})
                            : lake(info.name);
            const Snapshot end = run(project);
            QVERIFY2(staysInside(project, end), info.name.c_str());
            const double error_share = end.metrics.back().rmse / deviationOf(project);
            QVERIFY2(error_share < mostErrorShareOf(info.name),
                     fmt::format("{}: {}", info.name, error_share).c_str());
            for (const RobotLog& robot : end.robots)
                VERIFY_AT_MOST(robot.track.back().distance_m, 900.001);
        }
    }

    void aSeedRepeatsHoweverOftenTheMapIsDrawn() {
        const Snapshot first = run(lake("informative"), 0);
        const Snapshot second = run(lake("informative"), 20);
        QVERIFY(std::ranges::equal(first.samples, second.samples, {}, &Sample::position,
                                   &Sample::position));
        QVERIFY(first.metrics.back().rmse == second.metrics.back().rmse);
        QVERIFY(run(lake("informative", {"mission.seed=2"})).metrics.back().rmse !=
                first.metrics.back().rmse);
    }

    void informativeMapsLongLake() {
        PUBLIC_DATA(path, "rasters/longlake_depth.tif");
        const Project project = projectOf(scenarioFrom(InputFile(path)), "informative",
                                          {"fleet.robots=1", "fleet.budget_m=8000"});
        const Snapshot end = run(project);
        VERIFY_AT_MOST(end.metrics.back().rmse, 0.3 * deviationOf(project));
        QVERIFY(staysInside(project, end));
    }

    void lanesLeaveNoStripUncovered() {
        const Project project = lake("lawnmower", {"spacing_m=23", "fleet.budget_m=9000"});
        const Snapshot end = run(project);
        for (const Point p : project.world->setup.area.spreadPoints(1500))
            QVERIFY(std::ranges::any_of(end.samples, [p](const Sample& sample) {
                return distance(sample.position, p) < 23 / std::sqrt(2) + 2;
            }));
    }

    void aGoalBeyondASharpTipLandsInsideIt() {
        const Router router(Region({Polygon{{{0, 0}, {90, 0}, {0, 3574}}, {}}}), 0);
        const Point tip = router.snap({0, 4000});
        QVERIFY(router.path({10, 10}, tip).has_value());
        VERIFY_AT_MOST(distance(tip, {0, 3574}), 10);
    }

    void ragModelsEveryNodeWithOrWithoutRadio() {
        for (const char* radio : {"radio.loss=0", "radio.loss=1"}) {
            const Snapshot end = run(projectOf(exampleScenario("sf4"), "rag",
                                               {"max_var=1", "navigation.noise_m=0.5", radio}));
            QCOMPARE(end.stop_reason, StopReason::Complete);
            VERIFY_AT_MOST(10, end.map->overlay.nodes.size());
            for (const Overlay::Node& node : end.map->overlay.nodes)
                QCOMPARE(node.state, "MODELED");
            VERIFY_AT_MOST(end.metrics.back().mean_variance, 1);
        }
    }

    void dpartBeatsRandomGoalsOverTheSameDistance() {
        const Metrics dpart = run(lake("dpart")).metrics.back();
        const Metrics random = run(lake("random")).metrics.back();
        QCOMPARE(dpart.distance_m, random.distance_m);
        VERIFY_AT_MOST(dpart.own_rmse, 0.5 * random.own_rmse);
        VERIFY_AT_MOST(dpart.max_variance, 0.5 * random.max_variance);
    }

    void dpartStopsOnceItsBoundIsMet() {
        const Snapshot end = run(lake("dpart", {"max_var=0.5", "fleet.budget_m=9000"}));
        QCOMPARE(end.stop_reason, StopReason::Complete);
        VERIFY_AT_MOST(end.metrics.back().max_variance, 0.5);
        VERIFY_AT_MOST(end.metrics.back().distance_m, 4000);
    }

    void aMissionIsTheSameOnOneThreadAndOnTwo() {
        for (const char* name : {"informative", "refine", "tight"}) {
            std::array<Snapshot, 2> ends;
            for (const int threads : {1, 2})
                withThreads(threads, [&] {
                    ends.at(threads - 1) = run(lake(name, {"fleet.budget_m=400"}));
                });
            QVERIFY2(std::ranges::equal(ends[0].samples, ends[1].samples, {}, &Sample::position,
                                        &Sample::position),
                     name);
            QVERIFY2(ends[0].metrics.back().rmse == ends[1].metrics.back().rmse, name);
        }
    }

    void aGivenPlanIsDrivenAsItIsWithItsEarlierSamples() {
        const Project project = lake("tight", {"sensor.mode=at_sites"});
        PlanRequest request = planRequestFor(project);
        request.prior = Prior{{&matern52(), 4, 50, 0.6, 1}, 0.01, 5};
        request.max_var = 1.5;
        for (const Point p : Region::of({{0, 0}, {70, 160}}).spreadPoints(40))
            request.earlier.push_back({p, project.world->truth->at(p, 0)});
        const Plan plan = makePlan(request);
        const auto engine = simulatePlan(project, request, plan);
        runToEnd(*engine);
        const Snapshot end = engine->snapshot();
        QCOMPARE(real(end.samples.size()), real(request.earlier.size()) + plan.samples());
        for (const Observation& site : plan.placement.sites)
            QVERIFY(std::ranges::any_of(end.samples, [&](const Sample& sample) {
                return distance(sample.position, site.position) < 1e-6;
            }));
        VERIFY_AT_MOST(end.metrics.back().max_variance, plan.max_variance);
    }

    void lloydsCostNeverRises() {
        Scenario scenario = parseScenario(kLake);
        scenario.density =
            FieldSpec{.base = 0.02, .shapes = {{.points = {{160, 120}}, .size_m = 20}}};
        const Snapshot end = run(projectOf(scenario, "coverage", {"fleet.robots=6"}), 400);
        std::vector<double> costs;
        for (const Metrics& update : end.metrics)
            costs.push_back(
                std::ranges::find(update.readouts, "locational_cost", &Readout::key)->value);
        for (std::size_t i = 1; i < costs.size(); ++i)
            VERIFY_AT_MOST(costs[i], costs[i - 1] * (1 + 1e-9));
        VERIFY_AT_MOST(costs.back(), 0.2 * costs.front());
    }

    void refineBeatsTheLawnmowerOnABloom() {
        const auto errorOfMethod = [](const char* name) {
            return run(projectOf(exampleScenario("sf3"), name,
                                 {"fleet.robots=2", "fleet.budget_m=3000"}))
                .metrics.back()
                .rmse;
        };
        VERIFY_AT_MOST(errorOfMethod("refine"), 0.8 * errorOfMethod("lawnmower"));
    }

    void aReturningFixCorrectsTheSamples() {
        const Project project = loadProject(exampleScenario("drift"));
        const Snapshot end = run(project);
        const auto misfit = [&](std::span<const Sample> samples) {
            double squares = 0;
            for (const Sample& sample : samples)
                squares += square(sample.value - end.truth->at(sample.position, 0));
            return std::sqrt(squares / real(samples.size()));
        };
        VERIFY_AT_MOST(misfit(end.correctedSamples()), 0.6 * misfit(end.samples.span()));
        VERIFY_AT_MOST(end.metrics.back().own_rmse, 2 * end.metrics.back().rmse);
    }

    void aReplayShowsWhatWasShownLive() {
        const Folder folder;
        const Project project = lake("rag");
        std::vector<Snapshot> live;
        {
            MissionWriter writer(folder.path("a.transect"), project.scenario, *project.ground);
            runToEnd(*simulate(project, {15}), {},
                     [&](const Snapshot& now) { writer.record(live.emplace_back(now)); });
        }
        const Replay replay{InputFile(folder.path("a.transect"))};
        QCOMPARE(scenarioText(replay.project().scenario), scenarioText(project.scenario));
        for (std::size_t i = 9; i < live.size(); i += 17) {
            const Snapshot again = replay.at(live[i].time_s);
            QCOMPARE(again.samples.size(), live[i].samples.size());
            QCOMPARE(again.robots[1].track.back().position,
                     live[i].robots[1].track.back().position);
            QVERIFY(again.metrics.back().rmse == live[i].metrics.back().rmse);
            QCOMPARE(again.map->overlay.nodes.size(), live[i].map->overlay.nodes.size());
            VERIFY_NEAR(again.map->mean.at({30, 30}), live[i].map->mean.at({30, 30}), 1e-3);
        }

        remap({lake("random"), replay.end()}, {}, folder.path("b.transect"));
        const Snapshot other = Replay(InputFile(folder.path("b.transect"))).end();
        QCOMPARE(other.samples.size(), live.back().samples.size());
        QCOMPARE(other.metrics.back().rmse, live.back().metrics.back().rmse);
        QVERIFY(other.metrics.back().own_rmse != live.back().metrics.back().own_rmse);

        Database(folder.path("a.transect"), Database::Mode::Write)
            .execute("PRAGMA user_version = 99");
        const std::string bytes = folder.read("a.transect");
        VERIFY_REFUSED(Replay(InputFile(folder.path("a.transect"))), "99");
        QVERIFY(folder.read("a.transect") == bytes);
    }

    void filesOfFormatOneOpenWhole() {
        const Project project = openProject(InputFile(TRANSECT_TEST_DATA "/format1.json"));
        const Replay replay{InputFile(TRANSECT_TEST_DATA "/format1.transect")};
        QCOMPARE(scenarioText(replay.project().scenario), scenarioText(project.scenario));
        VERIFY_NEAR(project.world->setup.area.area(), 5800, 1e-6);
        QCOMPARE(project.scenario.field->shapes.size(), 5U);
        const Snapshot end = replay.end();
        QCOMPARE(end.samples.size(), std::size_t{39});
        QVERIFY(!end.corrections.empty() && !end.map->overlay.nodes.empty() && end.robots[1].route);
        for (const Sample& sample : end.correctedSamples())
            VERIFY_NEAR(sample.value, project.world->truth->at(sample.position, sample.time_s), 1);
    }

    void everyExampleSurvivesSaving() {
        for (const std::string& name : exampleNames()) {
            const Scenario scenario = exampleScenario(name);
            QVERIFY2(parseScenario(scenarioText(scenario)) == scenario, name.c_str());
            VERIFY_AT_MOST(1, loadProject(scenario).world->setup.reachable.area());
        }
    }

    void badScenariosNameTheFileTheFieldAndTheRule() {
        VERIFY_MENTIONS(errorWith("\"robots\": 2", "\"robots\": 200"), "lake.json");
        VERIFY_MENTIONS(errorWith("\"robots\": 2", "\"robots\": 200"), "fleet.robots");
        VERIFY_MENTIONS(errorWith("\"robots\": 2", "\"robots\": 200"), "1 to 100");
        VERIFY_MENTIONS(errorWith("\"robots\"", "\"boats\""), "boats");
        VERIFY_MENTIONS(errorWith("informative", "magic"), "lawnmower");
        VERIFY_MENTIONS(errorWith("[[10, 10]]", "[[105, 80]]"), "starts");
        VERIFY_MENTIONS(errorWith("[200, 160], [0, 160]", "[100, 0]"), "area");
        VERIFY_MENTIONS(errorWith("\"fleet\":", "\"fleet\""), "line 3");
        VERIFY_MENTIONS(errorWith("\"format\": 1", "\"format\": 7"), "7");
    }
};

QTEST_GUILESS_MAIN(MissionTest)
#include "mission_test.moc"
