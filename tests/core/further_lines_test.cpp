#include "core/plan/further_lines.h"

#include "core/workflow/pilot_model.h"
#include "core/workflow/planning.h"
#include "tests/core/mission_support.h"

namespace {

Project pond(std::string_view settings = {}) {
    return projectOf(parseScenario(R"({"format": 3, "fleet": {"depot": [10, 10]},
        "area": {"boundary": [[0, 0], [300, 0], [300, 200], [0, 200]]}})"),
                     "refine", settings);
}

/// After four lanes in the west, which leave all east of 160 m unseen.
PlanRequest afterWesternLanes(const Project& project, const Settings& parameters) {
    PlanRequest request = planRequestFor(project);
    Random random(1);
    for (int lane = 0; lane < 4; ++lane) {
        for (int step = 0; step < 66; ++step) {
            const Point p{20.0 + 40 * lane, 2.0 + 3 * step};
            request.earlier.push_back({p, waves(p / 2) + 0.02 * random.normal()});
        }
    }
    request.method = "refine";
    request.parameters = parameters;
    Findings findings;
    learnFromPilot(project, {.family = &matern32()}, request, findings);
    return request;
}

double shareOfSites(const Plan& plan, const std::function<bool(Point)>& counts) {
    double counted = 0;
    for (const Observation& site : plan.placement.sites)
        counted += counts(site.position) ? site.count : 0;
    return counted / plan.samples();
}

/// Half a ring, with its middle 200 m from the origin, and 40 m wide.
Region bend() {
    Ring outline;
    for (int step = 0; step <= 60; ++step) outline.push_back(220 * direction(kPi * step / 60));
    for (int step = 60; step >= 0; --step) outline.push_back(180 * direction(kPi * step / 60));
    return Region({Polygon{outline, {}}});
}

Plan lanesIn(const Region& water, const Settings& parameters) {
    const Router router(water, 1);
    return makePlan({.area = water,
                     .router = router,
                     .clearance_m = 1,
                     .depot = router.snap({200, 5}),
                     .method = "lawnmower",
                     .parameters = parameters});
}

}  // namespace

class FurtherLinesTest : public QObject {
    Q_OBJECT

private slots:
    void theLinesGoWhereTheSurveyWasNotAndKeepTheirForecast() {
        const PlanRequest request = afterWesternLanes(pond(), {{"budget_m", 1200.0}});
        const Plan plan = makePlan(request);
        QCOMPARE(plan.tours.size(), 1U);
        const Path line = pathOf(plan.tours[0].route);
        QCOMPARE(line.front(), request.depot);
        QCOMPARE(line.back(), request.depot);
        VERIFY_NEAR(pathLength(line), 1180.0, 20);
        VERIFY_AT_MOST(0.6, shareOfSites(plan, [](Point p) { return p.x > 150; }));
        for (std::size_t i = 2; i < line.size(); ++i) {
            const double turn = angleOf(line[i] - line[i - 1]) - angleOf(line[i - 1] - line[i - 2]);
            VERIFY_AT_MOST(std::abs(std::remainder(turn, 2 * kPi)), radians(60));
        }

        const std::vector<Point> points = request.area.spreadPoints(2000);
        const auto errorOf = [&](const Posterior& map) {
            return std::sqrt(spreadOf(map.predict(points).variance).mean);
        };
        const Forecast& forecast = plan.forecast.value();
        const double after = errorOf(request.posterior->withSites(plan.placement.sites));
        VERIFY_NEAR(forecast.error_before, errorOf(*request.posterior),
                    0.05 * forecast.error_before);
        VERIFY_NEAR(forecast.error_after, after, 0.15 * after);
        QVERIFY(
            std::ranges::is_sorted(forecast.other_plans, std::greater(), &Forecast::Step::error));
        VERIFY_NEAR(forecast.stopping_early.back().hours, pathLength(line) / 2 / 3600, 1e-9);
    }

    void hoursAreKeptInACurrentInSortiesAndWithWideTurns() {
        const PlanRequest request =
            afterWesternLanes(pond("robots=2 current_east_mps=0.5 turn_radius_m=4"),
                              {{"hours", 0.25}, {"endurance_s", 500.0}});
        const Plan plan = makePlan(request);
        QCOMPARE(plan.tours.size(), 4U);
        for (const PlannedTour& tour : plan.tours) VERIFY_NEAR(tour.time_s, 425.0, 25);
    }

    void aContourDrawsTheLinesToItsLevel() {
        const auto shareNearLevel = [](const Settings& parameters) {
            const Plan plan = makePlan(afterWesternLanes(pond(), parameters));
            return shareOfSites(
                plan, [](Point p) { return p.x < 150 && std::abs(waves(p / 2) - 1.2) < 0.2; });
        };
        VERIFY_AT_MOST(
            1.5 * shareNearLevel({{"budget_m", 1500.0}}),
            shareNearLevel(
                {{"budget_m", 1500.0}, {"goal", std::string("contour")}, {"level", 1.2}}));
    }

    void whatCannotBePlannedIsRefused() {
        PlanRequest request = afterWesternLanes(pond(), {{"budget_m", 900.0}, {"hours", 1.0}});
        VERIFY_REFUSED(makePlan(request), "not both");
        request.parameters = {{"goal", std::string("above")}};
        VERIFY_REFUSED(makePlan(request), "needs a level");
        request = planRequestFor(pond());
        request.method = "refine";
        VERIFY_REFUSED(makePlan(request), "<from>");
    }

    void lanesAlongABendKeepTheirDistanceFromItsBanks() {
        const Plan plan = lanesIn(bend(), {{"spacing_m", 21.0}});
        // The two lanes are arcs of 190 m and of 210 m.
        VERIFY_NEAR(plan.lengthM(), kPi * (190 + 210), 60);
        for (const Observation& site : plan.placement.sites) {
            if (site.position.y > 60) VERIFY_NEAR(std::abs(norm(site.position) - 200), 10.0, 1.5);
        }
    }

    void lanesAcrossABendPointAtItsCentre() {
        const LanePattern pattern{.spacing_m = 30,
                                  .river = std::make_shared<const River>(River::of(bend()).value()),
                                  .runs_along = false};
        const std::vector<Segment> lanes = laneSegments(Router(bend(), 0), 0, pattern);
        QCOMPARE(lanes.size(), 21U);
        for (const Segment& lane : lanes) {
            VERIFY_NEAR(lane.length(), 40.0, 1.5);
            VERIFY_AT_MOST(std::abs(angleOf(lane.from) - angleOf(lane.to)), 0.05);
        }
    }

    void onlyARiverHasLanesThatFollowIt() {
        const Region square = Region::of({{0, 0}, {300, 200}});
        VERIFY_REFUSED(lanesIn(square, {{"spacing_m", 20.0}, {"lanes", std::string("across")}}),
                       "four times as long");
        VERIFY_REFUSED(
            lanesIn(bend(),
                    {{"spacing_m", 20.0}, {"lanes", std::string("along")}, {"bearing_deg", 0.0}}),
            "bearing_deg");
    }
};

QTEST_GUILESS_MAIN(FurtherLinesTest)
#include "further_lines_test.moc"
