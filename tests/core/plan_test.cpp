#include "core/plan/plan.h"

#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/geo/region_ops.h"
#include "core/geo/voronoi.h"
#include "core/gp/exact_gp.h"
#include "core/gp/variance_proof.h"
#include "core/io/json_reader.h"
#include "core/route/tour.h"
#include "tests/support.h"

namespace {

const Prior kPrior{{&squaredExponential(), 1, 25}, 0.01, 0};

Ring randomRing(Random& random, Point centre, double radius) {
    Ring ring;
    for (int i = 0; i < 9; ++i)
        ring.push_back(centre + radius * random.uniform(0.65, 1) * direction(2 * kPi * i / 9));
    return ring;
}

Region randomLake(std::uint64_t seed) {
    Random random(seed);
    const Ring shore = randomRing(random, {0, 0}, 70);
    const Ring west = randomRing(random, {-20, 0}, 12);
    return Region({{shore, {west, randomRing(random, {18, 8}, 10)}}});
}

PlanRequest requestFor(const Region& area, const std::string& method, double max_var,
                       double clearance_m = 0) {
    const Router router(area, clearance_m);
    return {.area = area,
            .router = router,
            .clearance_m = clearance_m,
            .depot = router.snap(area.bounds().min),
            .prior = kPrior,
            .max_var = max_var,
            .method = method,
            .robots = 2};
}

double largestVariance(const Prior& prior, const Observations& sites, const Region& area) {
    std::vector<Point> points = area.spreadPoints(4000);
    for (const Point p : area.shorePoints(1)) points.push_back(p);
    return spreadOf(exactGp(prior, sites)->predict(points).variance).max;
}

void verifyPlan(const PlanRequest& request) {
    const Plan plan = makePlan(request);
    QVERIFY2(plan.certified, request.method.c_str());
    VERIFY_AT_MOST(plan.max_variance, *request.max_var);
    VERIFY_AT_MOST(largestVariance(*request.prior, plan.placement.sites, request.area),
                   plan.max_variance);
    std::vector<Point> stops;
    for (const PlannedTour& tour : plan.tours) {
        QCOMPARE(tour.route.front().position, request.depot);
        QCOMPARE(tour.route.back().position, request.depot);
        if (tour.route.front().samples > 0) stops.push_back(request.depot);
        for (std::size_t i = 1; i < tour.route.size(); ++i) {
            for (int step = 0; step <= 20; ++step) {
                const Point p =
                    lerp(tour.route[i - 1].position, tour.route[i].position, step / 20.0);
                QVERIFY(request.area.contains(p));
                VERIFY_AT_MOST(0.999 * request.clearance_m,
                               distance(p, request.area.nearestEdgePoint(p)));
            }
            if (tour.route[i].samples > 0) stops.push_back(tour.route[i].position);
        }
    }
    if (plan.placement.on_the_move) return;
    QCOMPARE(stops.size(), plan.placement.sites.size());
    QVERIFY(std::ranges::is_permutation(stops, positionsOf(plan.placement.sites)));
}

}  // namespace

class PlanTest : public QObject {
    Q_OBJECT

private slots:
    void theRouterTakesTheShortestWayRoundAnIsland() {
        const Region area({{Box{{0, 0}, {100, 100}}.corners(), {Box{{40, 20}, {60, 90}}.corners()}},
                           {Box{{200, 0}, {210, 10}}.corners(), {}}});
        const Router router(area, 0);
        VERIFY_NEAR(pathLength(*router.path(Point{10, 50}, {90, 50})), 20 + 2 * std::hypot(30, 30),
                    0.05);
        QVERIFY(!router.path(Point{10, 50}, {205, 5}));
    }

    void voronoiCellsTileTheArea() {
        const Region lake = randomLake(1);
        const std::vector<Point> sites = lake.spreadPoints(13);
        const std::vector<Region> cells = voronoiCells(sites, lake);
        double area = 0;
        for (const Region& cell : cells) area += cell.area();
        VERIFY_NEAR(area, lake.area(), 1e-6);
        for (const Point p : lake.spreadPoints(211)) {
            const Point q = p + Point{1e-3, 2e-3};
            const auto nearest =
                std::ranges::min_element(sites, {}, [q](Point site) { return distance(site, q); });
            QVERIFY(cells[nearest - sites.begin()].contains(q) || !lake.contains(q));
        }
    }

    void shortToursEqualBruteForce() {
        for (std::uint64_t seed = 1; seed <= 10; ++seed) {
            const std::vector<Point> points = positionsOf(scatteredSamples(8, 100, 0, seed));
            const LegCost cost = [&](int a, int b) { return distance(points[a], points[b]); };
            std::vector<int> order{0, 1, 2, 3, 4, 5, 6, 7};
            double best = kInfinity;
            do best = std::min(best, tourCost(order, cost));
            while (std::next_permutation(order.begin() + 1, order.end()));
            VERIFY_NEAR(tourCost(shortTour(points), cost), best, 1e-9);
        }
    }

    void everyMethodKeepsItsPromisesOnRandomLakes() {
        std::uint64_t seed = 0;
        for (const PlanMethod& method : planMethods()) {
            if (!method.isForBound()) continue;
            verifyPlan(requestFor(randomLake(++seed), method.name, 0.3));
            verifyPlan(requestFor(randomLake(++seed), method.name, 0.2, 2));
        }
    }

    void tightAndLanesWorkForEveryKernel() {
        for (const Covariance* family : covariances()) {
            for (const char* method : {"tight", "lawnmower"}) {
                PlanRequest request = requestFor(randomLake(20), method, 0.45);
                request.prior->kernel.family = family;
                verifyPlan(request);
            }
        }
    }

    void theProofHoldsUnderAKernelWithAGrain() {
        const Region lake = randomLake(3);
        Observations sites;
        for (const Point p : lake.spreadPoints(45)) sites.push_back({p});
        for (const Covariance* family : covariances()) {
            const Prior prior{{family, 1, 60, 0.25, radians(35)}, 0.01, 0};
            const double found = largestVariance(prior, sites, lake);
            const double bound = proveVariance(prior, sites, lake, kInfinity).bound;
            VERIFY_AT_MOST(found, bound);
            VERIFY_AT_MOST(bound, 1.05 * found);
        }
    }

    void aKernelWithNoBoundsOfItsOwnIsPlannedAndProved() {
        struct Cauchy final : Covariance {
            std::string_view name() const override { return "cauchy"; }
            double at(double r) const override { return 1 / (1 + r * r); }
            double slope(double r) const override { return -2 * square(at(r)); }
        };
        const Cauchy cauchy;
        PlanRequest request = requestFor(Region::of({{0, 0}, {60, 60}}), "hex", 0.45);
        request.prior->kernel.family = &cauchy;
        verifyPlan(request);
    }

    void lemmaOneIsFalse() {
        // The lemma says that a place further than r_max from every site cannot reach Δ.
        constexpr double kBound = 0.3;
        const double r_max = kPrior.kernel.length_scale * std::sqrt(-std::log(1 - kBound));
        Observations ring;
        for (int i = 0; i < 6; ++i) ring.push_back({1.2 * r_max * direction(kPi * i / 3)});
        const Point centre;
        VERIFY_AT_MOST(kBound,
                       exactGp(kPrior, {ring.data(), 1})->predict({&centre, 1}).variance[0]);
        VERIFY_AT_MOST(exactGp(kPrior, ring)->predict({&centre, 1}).variance[0], kBound / 2);
    }

    void theSquaredErrorConvergesToTheVariance() {
        constexpr int kFields = 3000;
        constexpr int kWaves = 60;
        Observations sites = scatteredSamples(15, 100);
        const std::vector<Point> places{{20, 30}, {75, 50}, {99, 99}};
        std::vector<double> squares(places.size());
        Random random(3);
        for (int field = 0; field < kFields; ++field) {
            // Random cosines whose covariance is exactly the kernel's.
            std::vector<std::pair<Point, double>> cosines(kWaves);
            for (auto& cosine : cosines)
                cosine = {Point{random.normal(), random.normal()} / 25, random.uniform(0, 2 * kPi)};
            const auto truth = [&](Point p) {
                double sum = 0;
                for (const auto& cosine : cosines)
                    sum += std::cos(dot(cosine.first, p) + cosine.second);
                return sum * std::sqrt(2.0 / kWaves);
            };
            for (Observation& site : sites)
                site.value = truth(site.position) + 0.1 * random.normal();
            const Prediction map = exactGp(kPrior, sites)->predict(places);
            for (std::size_t i = 0; i < places.size(); ++i)
                squares[i] += square(map.mean[i] - truth(places[i])) / map.variance[i] / kFields;
        }
        for (const double ratio : squares) VERIFY_NEAR(ratio, 1, 0.08);
    }

    void earlierSamplesAreCounted() {
        PlanRequest request = requestFor(Region::of({{0, 0}, {200, 100}}), "tight", 0.3);
        const std::size_t whole = makePlan(request).placement.sites.size();
        request.earlier = scatteredSamples(300, 100);
        const Plan rest = makePlan(request);
        VERIFY_AT_MOST(rest.placement.sites.size(), 0.65 * real(whole));
        request.earlier.insert(request.earlier.end(), rest.placement.sites.begin(),
                               rest.placement.sites.end());
        VERIFY_AT_MOST(largestVariance(kPrior, request.earlier, request.area), 0.3);
    }

    void aSeparatePondIsNamedAndLeftOut() {
        const Plan plan = makePlan(requestFor(Region({{Box{{0, 0}, {80, 80}}.corners(), {}},
                                                      {Box{{200, 0}, {230, 30}}.corners(), {}}}),
                                              "hex", 0.3));
        QVERIFY(plan.certified);
        VERIFY_NEAR(plan.proven.area(), 6400, 1);
        QCOMPARE(plan.findings.size(), 1U);
        QCOMPARE(findingOf(plan.findings, "unreachable_water").places, (Path{{215, 15}}));
    }

    void anAbsurdBoundIsRefused() {
        VERIFY_REFUSED(makePlan(requestFor(Region::of({{0, 0}, {9000, 9000}}), "tight", 0.01)),
                       "sites");
    }

    void aRangeCutsToursIntoSorties() {
        PlanRequest request = requestFor(Region::of({{0, 0}, {100, 100}}), "hex", 0.3);
        request.parameters["range_m"] = 320.0;
        const Plan plan = makePlan(request);
        VERIFY_AT_MOST(3, plan.tours.size());
        for (const PlannedTour& tour : plan.tours) VERIFY_AT_MOST(tour.length_m, 320);
    }
};

QTEST_GUILESS_MAIN(PlanTest)
#include "plan_test.moc"
