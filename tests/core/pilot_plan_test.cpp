#include "core/base/text.h"
#include "core/io/project/scenario_file.h"
#include "core/route/tour.h"
#include "core/workflow/examples.h"
#include "core/workflow/pilot_model.h"
#include "core/workflow/simulation.h"
#include "tests/support.h"

namespace {

/// Rough in the west, and smooth in the east, where it shoals.
constexpr const char* kBed = R"({"format": 2, "algorithm": {"name": "refine"},
  "area": {"boundary": [[0, 0], [200, 0], [200, 200], [0, 200]]},
  "fleet": {"starts": [[10, 10]], "budget_m": 9000}, "sensor": {"noise_sd": 0.03},
  "field": {"base": 8, "shapes": [{"type": "random", "value": 1.5, "length_scale_m": 14, "at": [30, 100], "radius_m": 45},
                                  {"type": "blob", "at": [200, 100], "value": -8, "radius_m": 45}]}})";

Project bed(const std::vector<std::string>& settings = {}) {
    Scenario scenario = parseScenario(kBed);
    Warnings warnings;
    for (const std::string& setting : settings) applySetting(scenario, setting, warnings);
    return loadProject(scenario);
}

PlanRequest fromPilot(const Project& project, int lanes, Findings& findings,
                      const std::string& unit = {}) {
    PlanRequest request = planRequestFor(project);
    request.unit = unit;
    Random random(1);
    for (int lane = 0; lane < lanes; ++lane) {
        for (int step = 0; step <= 65; ++step) {
            const Point p{2.0 + 3 * step, 200 * (lane + 0.5) / lanes};
            request.earlier.push_back({p, project.world->truth->at(p, 0) + 0.03 * random.normal()});
        }
    }
    request.max_var = square(0.25);
    learnFromPilot(project, {}, request, findings);
    return request;
}

}  // namespace

/// Plans and missions under the model that their own samples show.
class PilotPlanTest : public QObject {
    Q_OBJECT

private slots:
    void aPlansSitesGoWhereItIsRough() {
        // Without the shoal, whose steep flank needs sites too, the halves differ only in
        // roughness.
        Scenario scenario = parseScenario(kBed);
        scenario.field.value().shapes.pop_back();
        Findings findings;
        const Observations sites =
            makePlan(fromPilot(loadProject(scenario), 5, findings)).placement.sites;
        const auto in_west = std::ranges::count_if(
            sites, [](const Observation& site) { return site.position.x < 100; });
        const auto in_east = std::ssize(sites) - in_west;
        QVERIFY(in_west > 0);
        VERIFY_AT_MOST(3 * in_east, in_west);
    }

    void aPlanKeepsItsPromise() {
        const Project project = bed();
        Findings findings;
        const PlanRequest request = fromPilot(project, 5, findings);
        const Plan plan = makePlan(request);
        QVERIFY(plan.certified);
        const Prediction left = request.posterior->withSites(plan.placement.sites)
                                    .predict(request.area.spreadPoints(20'000));
        VERIFY_AT_MOST(std::sqrt(spreadOf(left.variance).max), 1.05 * 0.25);
        Observations all = request.earlier;
        for (const Observation& site : plan.placement.sites) {
            all.push_back({site.position, project.world->truth->at(site.position, 0)});
        }
        const std::vector<Point>& points = project.world->points;
        const Prediction map = SurveyMapper({}, all).map({})->predict(points);
        VERIFY_AT_MOST(
            rmsError(map, points, [&](Point p) { return project.world->truth->at(p, 0); }), 0.25);
    }

    void aBoundThatNoSiteCanMeetIsNotChased() {
        // The map takes the west for so rough that much of its noise is detail of the field.
        RoughnessSigns signs{{.surprise_power = 1}};
        for (const Point p : Region::of({{0, 0}, {200, 200}}).spreadPoints(400)) {
            signs.positions.push_back(p);
            signs.checks.push_back({p.x < 50 ? 3.0 : 1.0, 1, 1});
        }
        const Prior prior{{&matern32(), 1, 100}, 0.01, 0};
        const LearnedModel model{.priors = {{prior}},
                                 .kept_signs = std::make_shared<const RoughnessSigns>(signs)};
        PlanRequest request = planRequestFor(bed());
        request.earlier = {{{100, 100}}};
        request.prior = prior;
        request.posterior = model.fit(request.earlier);
        request.max_var = 0.04;
        const Plan plan = makePlan(request);
        QVERIFY(!plan.certified);
        VERIFY_AT_MOST(0.07, plan.max_variance);
        VERIFY_AT_MOST(Box::of(findingOf(plan.findings, "bound_out_of_reach").places).max.x, 70);
        VERIFY_AT_MOST(plan.placement.sites.size(), 600);
    }

    void positionsThatAreOffAreHeededOrSaidNotToBe() {
        const Project project = bed();
        const ModelSpec stated{.position_sd_m = 3, .stationary = true};
        Findings findings;
        PlanRequest request = planRequestFor(project);
        request.earlier = fromPilot(project, 5, findings).earlier;
        learnFromPilot(project, stated, request, findings);
        QVERIFY(request.posterior != nullptr);

        PlanRequest blind = planRequestFor(project);
        const ModelSpec given{.family = &matern32(),
                              .length_scale = 30,
                              .signal_var = 1,
                              .noise_var = 0.01,
                              .position_sd_m = 3};
        learnFromPilot(project, given, blind, findings);
        VERIFY_MENTIONS(textOf(findings), "does not allow for the positions' error");
    }

    void oneLinePromisesNothing() {
        Findings findings;
        PlanRequest request = fromPilot(bed(), 1, findings);
        VERIFY_MENTIONS(textOf(findings), "too thin to promise anything");
        request.max_var = request.prior.value().kernel.signal_var / 4;
        QVERIFY(!makePlan(request).certified);
    }

    void aPlanKeepsToWaterThatIsKnownToBeDeep() {
        const Project project = bed({"least_depth_m=3"});
        Findings findings;
        const PlanRequest request = fromPilot(project, 5, findings);
        VERIFY_MENTIONS(textOf(findings), "not known to be 3 m deep");
        VERIFY_AT_MOST(
            3, spreadOf(project.world->truth->at(request.router.navigable().spreadPoints(5000), 0))
                   .min);
        VERIFY_AT_MOST(0.6 * 200 * 200, request.area.area());
        const PlanRequest in_feet = fromPilot(bed({"least_depth_m=0.9144"}), 5, findings, "ft");
        VERIFY_NEAR(in_feet.area.area(), request.area.area(), 1);
    }

    void refineStopsWhenTheMapIsGoodEnough() {
        const auto engine = simulate(bed({"max_var=0.1"}), {0});
        runToEnd(*engine);
        const Metrics last = engine->snapshot().metrics.back();
        QCOMPARE(engine->snapshot().stop_reason, StopReason::Complete);
        VERIFY_AT_MOST(last.distance_m, 6000);
        VERIFY_AT_MOST(last.rmse, std::sqrt(0.1));
        VERIFY_AT_MOST(last.mean_variance, 0.1);
        QVERIFY(joined(engine->warnings()).find("before the map met") == std::string::npos);
    }

    void refineOnASmallBudgetInAWindingWaterDoesAsWellAsLanes() {
        const auto errorOf = [](const std::string& algorithm) {
            Scenario scenario = exampleScenario("strait");
            chooseAlgorithm(scenario, algorithm);
            scenario.settings["fleet.robots"] = 2.0;
            scenario.settings["fleet.budget_m"] = 300'000.0;
            return simulateToEnd(loadProject(scenario), {})->snapshot().metrics.back().rmse;
        };
        VERIFY_AT_MOST(errorOf("refine"), 1.1 * errorOf("lawnmower"));
    }

    void refineWarnsOfAnUnmetBoundOnlyAtItsEnd() {
        const auto engine = simulate(bed({"max_var=0.001", "budget_m=600"}), {0});
        engine->step();
        QVERIFY(engine->warnings().empty());
        runToEnd(*engine);
        VERIFY_MENTIONS(joined(engine->warnings()), "before the map met max_var");
    }

    void aTourGoesRoundTightClustersInTheirOrder() {
        // The clusters lie on a circle, and are so small that the shortest tour is all but its
        // polygon.
        constexpr int kClusters = 12;
        Random random(1);
        std::vector<Point> points;
        for (int i = 0; i < 40 * kClusters; ++i)
            points.push_back(1000 * direction(2 * kPi * (5 * i % kClusters) / kClusters) +
                             randomPoint(random, 0.2));
        const double length_m = tourCost(
            shortTour(points), [&](int a, int b) { return distance(points[a], points[b]); });
        VERIFY_AT_MOST(length_m, 1.005 * 2000 * kClusters * std::sin(kPi / kClusters));
    }
};

QTEST_GUILESS_MAIN(PilotPlanTest)
#include "pilot_plan_test.moc"
