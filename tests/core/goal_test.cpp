#include "core/model/goals/goal.h"

#include "core/mission/scoring.h"
#include "core/workflow/examples.h"
#include "tests/core/mission_support.h"

namespace {

/// A slope that rises to 10 in the east, with a higher hill at (50, 150).
constexpr const char* kSlope = R"({"format": 3,
  "area": {"boundary": [[0, 0], [200, 0], [200, 200], [0, 200]]},
  "fleet": {"starts": [[10, 10]], "budget_m": 1500}, "sensor": {"noise_sd": 0.05, "period_s": 2},
  "field": {"shapes": [{"type": "blob", "at": [260, 100], "value": 12, "radius_m": 100},
                       {"type": "blob", "at": [50, 150], "value": 12, "radius_m": 20}]}})";

Project slope(const std::string& algorithm, std::string_view settings) {
    return projectOf(parseScenario(kSlope), algorithm, settings);
}

Prediction mapOf(std::vector<double> means, double variance) {
    Prediction map(means.size());
    map.mean = std::move(means);
    std::ranges::fill(map.variance, variance);
    return map;
}

const EngineOptions kUnscored{.map_updates = 0, .is_scored = false};

/// Of those after that time.
double shareOfSamples(const Snapshot& end, double after_s,
                      const std::function<bool(const Sample&)>& counts) {
    std::vector<Sample> later(end.samples.begin(), end.samples.end());
    std::erase_if(later, [&](const Sample& sample) { return sample.time_s <= after_s; });
    return real(std::ranges::count_if(later, counts)) / real(later.size());
}

std::size_t heaviestOf(const Goal::Weights& weights) {
    return std::ranges::max_element(weights) - weights.begin();
}

}  // namespace

class GoalTest : public QObject {
    Q_OBJECT

private slots:
    void eachGoalWeighsWhatItIsAbout() {
        const Prediction map = mapOf({0, 3, 5, 7, 10}, 1);
        QCOMPARE(goalWeights({"map"}, map), Goal::Weights(5, 1));
        QCOMPARE(goalWeights({"watch"}, map), Goal::Weights(5, 1));
        const Goal::Weights contour = goalWeights({"contour", 5}, map);
        QCOMPARE(heaviestOf(contour), 2U);
        VERIFY_NEAR(contour[1], contour[3], 1e-12);
        VERIFY_AT_MOST(contour[0], 0.02 * contour[2]);
        const Goal::Weights above = goalWeights({"above", 5}, map);
        QVERIFY(std::ranges::is_sorted(above));
        VERIFY_NEAR(above[3], above[4], 0.05 * above[4]);
        VERIFY_AT_MOST(above[0], 0.01 * above[4]);
        VERIFY_AT_MOST(goalWeights({"watch", 5}, map)[1], 0.1 * above[1]);
        const Goal::Weights peak = goalWeights({"peak"}, map);
        VERIFY_AT_MOST(5 * peak[3], peak[4]);
    }

    void aDensityMultipliesTheWeightsUnlessItIsBlank() {
        const Prediction map = mapOf({4, 5, 6}, 1);
        const Goal::Weights plain = goalWeights({"contour", 5}, map);
        const Goal::Weights painted = goalWeights({"contour", 5}, map, std::array{1.0, -2.0, 3.0});
        VERIFY_NEAR(painted[2] / painted[0], 3.0, 1e-12);
        QCOMPARE(painted[1], 0.0);
        VERIFY_AT_MOST(
            largestDifference(goalWeights({"contour", 5}, map, std::array{0.0, 0.0, 0.0}), plain),
            1e-12);
    }

    void aGoalWithoutItsLevelOrItsEndIsRefused() {
        for (const char* goal : {"goal=contour", "goal=above"})
            VERIFY_REFUSED(slope("lawnmower", goal), "needs a level");
        VERIFY_REFUSED(slope("refine", "goal=ridge"), "contour");
        Scenario endless = parseScenario(kSlope);
        endless.settings.erase("fleet.budget_m");
        VERIFY_REFUSED(projectOf(endless, "refine", "goal=watch"), "mission.time_limit_s");
    }

    void theGoalIsSavedWithItsScenario() {
        const Scenario scenario = slope("refine", "goal=above level=4.5").scenario;
        const GoalSpec read = loadProject(parseScenario(scenarioText(scenario))).world->setup.goal;
        QVERIFY(read == GoalSpec({"above", 4.5}));
    }

    void theScoresOfAKnownMapAreThoseOfItsShift() {
        const Project project = slope("lawnmower", "goal=peak level=8");
        const World& world = *project.world;
        // The truth, moved 6 m to the east.
        std::vector<double> moved;
        for (const Point p : world.points) moved.push_back(world.truth->at(p - Point{6, 0}, 0));
        const std::vector<Readout> scores =
            goalScoresOf({0, world.raster(moved)}, world, {.truth = world.truth});
        VERIFY_NEAR(scoreAmong(scores, kPeakError), 6.0, 0.1);
        // Each edge of the ground over 8 sweeps 6 m times its height. The hill's two are 42 m high,
        // and the slope's one is 134 m.
        VERIFY_NEAR(scoreAmong(scores, kWrongSide), 6 * (2 * 42 + 134) / square(200), 0.003);
    }

    void anyAlgorithmIsScoredForTheGoal() {
        const Project project = slope("lawnmower", "goal=contour level=5");
        const Snapshot end = ranToEnd(project)->snapshot();
        const Json figures = summarise(end);
        const World& world = *project.world;
        const MapState best = bestMap(world, end).map;
        double inside = 0;
        double wrong = 0;
        double loss = 0;
        for (std::size_t i = 0; i < world.cells.size(); ++i) {
            const double truth = world.truth->at(world.points[i], 0);
            const double mean = best.mean.values[world.cells[i]];
            const double deviation = std::sqrt(best.variance.values[world.cells[i]]);
            inside += std::abs(mean - truth) <= 1.96 * deviation ? 1 : 0;
            wrong += (mean - 5) * (truth - 5) < 0 ? 1 : 0;
            loss +=
                std::log(deviation * std::sqrt(2 * kPi)) + square((mean - truth) / deviation) / 2;
        }
        const double cells = real(world.cells.size());
        VERIFY_NEAR(figures["coverage95"].get<double>(), inside / cells, 0.01);
        VERIFY_NEAR(figures["wrong_side"].get<double>(), wrong / cells, 1e-12);
        VERIFY_NEAR(figures["log_loss"].get<double>(), loss / cells, 1e-6);
        // For most of the time, much of the area has not been seen.
        VERIFY_AT_MOST(5 * figures["rmse"].get<double>(), figures["mean_rmse"].get<double>());
        QVERIFY(!figures.contains("peak_error_m"));
    }

    void refineGathersItsTracksAtTheRoughEndsOfALake() {
        const Project project =
            projectOf(exampleScenario("sf4"), "refine", "robots=2 budget_m=3000");
        const auto engine = simulate(project, kUnscored);
        runToEnd(*engine);
        // They are 36 % of its length.
        VERIFY_AT_MOST(0.65, shareOfSamples(engine->snapshot(), 1000, [](const Sample& sample) {
                           return sample.position.x < 150 || sample.position.x > 673;
                       }));
    }

    void refineTracesAContourBetterThanLanes() {
        const auto wrongSideOf = [](const char* algorithm) -> double {
            const Project project = projectOf(exampleScenario("sf3"), algorithm,
                                              "robots=1 budget_m=3000 goal=contour level=5");
            return summarise(ranToEnd(project)->snapshot())["wrong_side"];
        };
        VERIFY_AT_MOST(wrongSideOf("refine"), 0.8 * wrongSideOf("lawnmower"));
    }

    void refineFindsTheNarrowestAndHighestOfThreePeaks() {
        const Project project =
            projectOf(readScenario(caseFile("missions/peak.json")), "refine", "goal=peak");
        const Snapshot end = ranToEnd(project)->snapshot();
        VERIFY_AT_MOST(summarise(end)["peak_error_m"].get<double>(), 10);
        VERIFY_NEAR(spreadOf(bestMap(*project.world, end).map.mean.values).max, 13.0, 1);
    }

    void paintingWhileItPlaysDrawsTheRobotThere() {
        const Project project = slope("refine", "");
        const auto engine = simulate(project, kUnscored);
        while (engine->snapshot().time_s < 300) engine->step();
        const Shape spot{.points = {{150, 40}}, .size_m = 15};
        engine->setFields(project.world->truth,
                          std::make_shared<const Field>(FieldRecipe{
                              .shapes = {spot}, .bounds = project.world->setup.area.bounds()}));
        runToEnd(*engine);
        // That is a sixth of the area.
        VERIFY_AT_MOST(0.7, shareOfSamples(engine->snapshot(), 300, [](const Sample& sample) {
                           return distance(sample.position, {150, 40}) < 45;
                       }));
    }

    void aWatchFollowsTheBloomAndNoBoatEverWaits() {
        const Project project = projectOf(exampleScenario("bloom"), "refine", "time_limit_s=1500");
        const auto engine = simulate(project, kUnscored);
        int idle_steps = 0;
        runToEnd(*engine, {}, [&](const Snapshot& now) {
            for (const RobotLog& robot : now.robots)
                idle_steps += now.time_s < 1400 && robot.routeAhead().empty() ? 1 : 0;
        });
        QCOMPARE(idle_steps, 0);
        // The bloom covers less than a tenth of the area.
        VERIFY_AT_MOST(0.4, shareOfSamples(engine->snapshot(), 700,
                                           [](const Sample& sample) { return sample.value > 4; }));
    }

    void aStatedModelEndsAtTheDepotWithAllOfItsBudgetSpent() {
        Scenario scenario = parseScenario(kSlope);
        scenario.depot = {190, 190};
        scenario.fieldwork.model = {{"kernel", std::string("matern32")},
                                    {"length_scale", 90.0},
                                    {"signal_var", 20.0},
                                    {"noise_var", 0.01}};
        const Snapshot end =
            ranToEnd(projectOf(scenario, "refine",
                               "goal=above level=5 reserve=0 period_s=20 hit_radius_m=0"))
                ->snapshot();
        VERIFY_AT_MOST(distance(end.robots[0].track.back().position, {190, 190}), 0.01);
        VERIFY_NEAR(end.metrics.back().distance_m, 1475.0, 25);
        QCOMPARE(summarise(end)["length_scale_x"].get<double>(), 90.0);
    }

    void everyGoalKeepsToTheLimitsOfItsBoats() {
        for (const char* goal :
             {"goal=contour level=4", "goal=above level=4", "goal=peak", "goal=watch"}) {
            const Project project =
                projectOf(readScenario(caseFile("missions/all_limits.json")), "refine", goal);
            const auto engine = simulate(project, kUnscored);
            runToEnd(*engine);
            QVERIFY2(engine->warnings().empty(), (goal + joined(engine->warnings())).c_str());
        }
    }

    void inALongCanalItReachesTheFarEnd() {
        Scenario scenario = parseScenario(kSlope);
        scenario.boundary = {{Box{{0, 0}, {1400, 20}}.corners(), {}}};
        const auto engine = simulate(projectOf(scenario, "refine"), kUnscored);
        runToEnd(*engine);
        VERIFY_AT_MOST(1350, Box::of(pathOf(engine->snapshot().robots[0])).max.x);
    }
};

QTEST_GUILESS_MAIN(GoalTest)
#include "goal_test.moc"
