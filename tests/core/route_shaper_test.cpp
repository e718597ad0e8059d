#include "core/plan/shaping/route_shaper.h"

#include "core/base/parallel.h"
#include "core/plan/shaping/drafts.h"
#include "core/plan/shaping/paced_readings.h"
#include "core/plan/shaping/relief.h"
#include "tests/support.h"

namespace {

Region squareWater() {
    return Region::of({{0, 0}, {200, 200}});
}

LearnedModel plainModel() {
    return {{{{{&matern32(), 1, 60}, 1e-3, 0}}}};
}

/// With a bank, and so with a covariance that differs from place to place.
LearnedModel bankedModel() {
    LearnedModel model = plainModel();
    model.priors[0].prior.kernel.aspect = 0.6;
    model.priors[0].setting = {.shore = std::make_shared<const Shore>(squareWater(), Paths(), 0),
                               .bank_shape = BankShape::Trough,
                               .bank_width_m = 25,
                               .bank_variation = 2};
    return model;
}

LearnedModel driftingModel() {
    const Part part{.length_m = 60, .duration_s = 400, .drift_mps = Point{0.2, 0.1}};
    return {.priors = {{}}, .sum = KernelSum{{part}, 1e-3}};
}

/// One each second.
Observations timedSamples(std::size_t count, double from_s, std::uint64_t seed) {
    Observations samples = scatteredSamples(count, 200, 0.1, seed);
    for (Observation& sample : samples) sample.time_s = from_s++;
    return samples;
}

/// A water, its samples, and a team that is to add to them.
struct Task {
    Task(const Region& area, Observations earlier, double range_m, Density density = {})
        : samples(std::move(earlier)),
          posterior(model, samples),
          router(area, 0),
          needs(Needs::of({.model = model,
                           .posterior = posterior,
                           .samples = samples,
                           .area = area,
                           .density = std::move(density),
                           .planned_m = range_m})) {}

    Paths shaped(std::vector<Errand> errands) const {
        const ShapingProblem problem{router, needs, std::move(errands)};
        return RouteShaper(problem).best(draftsFor(problem, true, nullptr)).paths;
    }

    /// By the posterior itself, with a reading every 4 m.
    double varianceLeftBy(const Paths& paths) const {
        Observations sites;
        for (const Path& path : paths) {
            for (double along_m = 0; along_m < pathLength(path); along_m += 4)
                sites.push_back({shortenedTo(path, along_m).back()});
        }
        return varianceWith(sites);
    }

    double varianceWith(const Observations& sites) const {
        return spreadOf(posterior.withSites(sites).predict(needs.points).variance).mean;
    }

    LearnedModel model = plainModel();
    Observations samples;
    Posterior posterior;
    Router router;
    Needs needs;
};

double shareEastOf(double x, const Path& path) {
    double east_m = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
        if (lerp(path[i - 1], path[i], 0.5).x > x) east_m += distance(path[i - 1], path[i]);
    }
    return east_m / pathLength(path);
}

/// Four lanes, 790 m long in all.
Paths fourLanes() {
    return {
        {{25, 20}, {25, 180}, {75, 180}, {75, 20}, {125, 20}, {125, 180}, {175, 180}, {175, 20}}};
}

}  // namespace

class RouteShaperTest : public QObject {
    Q_OBJECT

private slots:
    void theOutlookIsThePosteriorsVarianceWithTheSites() {
        const std::vector<Point> points = squareWater().spreadPoints(600);
        for (const LearnedModel& model : {plainModel(), bankedModel(), driftingModel()}) {
            const Observations taken = timedSamples(60, 0, 1);
            const Observations sites = timedSamples(90, 100, 2);
            const Posterior now = Posterior(model, taken).at({200});
            const std::vector<double> before = now.predict(points).variance;
            std::vector<Outlook::Target> targets;
            for (std::size_t i = 0; i < points.size(); ++i)
                targets.push_back({points[i], 200, before[i] / real(points.size())});
            const Outlook outlook(model, taken, targets);
            const double after = spreadOf(now.withSites(sites).predict(points).variance).mean;
            VERIFY_NEAR(outlook.costAfter({}), spreadOf(before).mean, 1e-9);
            VERIFY_NEAR(outlook.costAfter(sites), after, 0.03 * after);
        }
    }

    void aReadingTellsLittleOfWaterAcrossASpit() {
        const Region bays({Polygon{
            {{0, 0}, {95, 0}, {95, 170}, {105, 170}, {105, 0}, {200, 0}, {200, 200}, {0, 200}},
            {}}});
        LearnedModel model = plainModel();
        model.priors[0].setting.waterway = Waterway::of(bays);
        const Path target{{90, 20}};
        const Observations across{{{110, 20}}};
        const Outlook outlook(model, {}, std::array{Outlook::Target{target[0], 0, 1}});
        VERIFY_NEAR(outlook.costAfter(across), Posterior(model, across).predict(target).variance[0],
                    1e-3);
        VERIFY_AT_MOST(0.9, outlook.costAfter(across));
        VERIFY_AT_MOST(outlook.costAfter(Observations{{{70, 20}}}), 0.5);
    }

    void itsSlopesAreThoseOfItsCost() {
        std::vector<Outlook::Target> targets;
        for (const Point p : squareWater().spreadPoints(200)) targets.push_back({p, 200, p.x});
        for (const LearnedModel& model : {plainModel(), bankedModel(), driftingModel()}) {
            const Outlook outlook(model, timedSamples(30, 0, 1), targets);
            const Observations sites = timedSamples(12, 100, 2);
            const std::vector<Point> slopes = outlook.slopesAt(sites).slopes;
            for (std::size_t i = 0; i < sites.size(); ++i) {
                const auto costWith = [&](Point move) {
                    Observations moved = sites;
                    moved[i].position += move;
                    return outlook.costAfter(moved);
                };
                const Point expected = Point{costWith({0.01, 0}) - costWith({-0.01, 0}),
                                             costWith({0, 0.01}) - costWith({0, -0.01})} /
                                       0.02;
                VERIFY_AT_MOST(distance(slopes[i], expected), 0.01 * norm(expected));
            }
        }
    }

    void aLaterReadingDoesNotHelpAnEarlierMoment() {
        const Outlook outlook(driftingModel(), {}, std::array{Outlook::Target{{50, 50}, 100, 1}});
        VERIFY_AT_MOST(outlook.costAfter(Observations{{.position = {50, 50}, .time_s = 99}}), 0.01);
        QCOMPARE(outlook.costAfter(Observations{{.position = {50, 50}, .time_s = 101}}), 1.0);
    }

    void eachRouteSpendsItsOwnRangeEndsWhereItMustAndKeepsOffAnIsland() {
        const Region area({Polygon{{{0, 0}, {200, 0}, {200, 200}, {0, 200}},
                                   {{{70, 60}, {70, 140}, {130, 140}, {130, 60}}}}});
        const std::vector<Errand> errands{{{10, 10}, Point{190, 10}, 600}, {{190, 190}, {}, 300}};
        const Paths paths = Task(area, {}, 900).shaped(errands);
        QCOMPARE(paths.size(), 2U);
        QCOMPARE(paths[0].back(), (Point{190, 10}));
        for (std::size_t robot = 0; robot < paths.size(); ++robot) {
            const Path& path = paths[robot];
            QCOMPARE(path.front(), errands[robot].start);
            VERIFY_AT_MOST(pathLength(path), errands[robot].range_m);
            VERIFY_AT_MOST(0.97 * errands[robot].range_m, pathLength(path));
            for (std::size_t i = 1; i < path.size(); ++i)
                QVERIFY(area.isClear(path[i - 1], path[i]));
        }
    }

    void inACurrentTheRangeIsSpentThroughTheWater() {
        const Errand errand{{10, 10}, Point{10, 10}, 900, {2, {{1, 0}}}, true};
        const Path path = Task(squareWater(), {}, 900).shaped({errand})[0];
        VERIFY_NEAR(errand.motion.timeS(path), 440.0, 10);
        VERIFY_AT_MOST(pathLength(path), 780);
    }

    void oneLaneDownACanalLiesInItsMiddle() {
        const Path path =
            Task(Region::of({{0, 0}, {400, 40}}), {}, 385).shaped({{{5, 5}, {}, 385}})[0];
        VERIFY_AT_MOST(360, path.back().x);
        for (const Point p : path) {
            if (p.x > 80) VERIFY_NEAR(p.y, 20, 8);
        }
    }

    void itBeatsLanesWhereTheNeedIsEvenAndFollowsADensity() {
        const Errand errand{.start = {25, 20}, .range_m = 790, .reading_every_m = 4};
        const Task even(squareWater(), {}, 790);
        VERIFY_AT_MOST(even.varianceLeftBy(even.shaped({errand})),
                       even.varianceLeftBy(fourLanes()));
        const Task eastern(squareWater(), {}, 790, [](std::span<const Point> points, double) {
            std::vector<double> density;
            for (const Point p : points) density.push_back(p.x > 100 ? 100 : 1);
            return density;
        });
        VERIFY_AT_MOST(0.7, shareEastOf(100, eastern.shaped({errand})[0]));
    }

    void itLeavesAloneWhatEarlierSamplesCover() {
        Observations west;
        for (const Point p : Region::of({{0, 0}, {100, 200}}).spreadPoints(200))
            west.push_back({p});
        const Path path = Task(squareWater(), west, 500).shaped({{{100, 10}, {}, 500}})[0];
        VERIFY_AT_MOST(0.95, shareEastOf(100, path));
    }

    void sparseReadingsFallNearlyAsWellAsOnALattice() {
        const Task task(squareWater(), {}, 2020);
        const Errand errand{{10, 10}, Point{190, 190}, 2020, {}, false, 80, 80};
        const ShapingProblem problem{task.router, task.needs, {errand}};
        QVERIFY(hasPacedReadings(problem));
        const Path path = placePacedReadings(problem, task.shaped({errand}), {}).paths[0];
        QCOMPARE(path.back(), (Point{190, 190}));
        VERIFY_AT_MOST(pathLength(path), 2020);
        // The lattice's places are half a pace apart.
        Observations readings;
        Observations lattice;
        for (int i = 0; i < 25; ++i) {
            readings.push_back({shortenedTo(path, 80 * (i + 1)).back()});
            const auto [row, column] = std::div(i, 5);
            lattice.push_back({{20 + 40.0 * column, 20 + 40.0 * row}});
        }
        VERIFY_AT_MOST(task.varianceWith(readings), 1.1 * task.varianceWith(lattice));
    }

    void aSlopeThatIsTwiceAsSteepHasFourTimesTheRelief() {
        Path points = squareWater().spreadPoints(10'000);
        points.insert(points.begin(), {{50, 100}, {150, 100}});
        std::vector<double> mean;
        for (const Point p : points) mean.push_back(1e6 + p.x + std::max(0.0, p.x - 100));
        const std::vector<double> factors = reliefFactors(points, mean, {}, 40);
        VERIFY_NEAR(factors[1] / factors[0], std::pow(4, 0.8), 0.15);
        const std::vector<double> flat(points.size(), 7);
        QCOMPARE(reliefFactors(points, flat, {}, 40), std::vector<double>(points.size(), 1));
    }

    void placesWhoseReadingsHaveSwungTwiceAsFarHaveFourTimesTheUnrest() {
        Observations samples;
        for (const Point p : squareWater().spreadPoints(1000)) {
            for (const double sign : {-1, 1}) samples.push_back({p, sign * (p.x < 100 ? 1 : 2)});
        }
        const std::vector<double> factors = unrestFactors(Path{{50, 100}, {150, 100}}, samples, 10);
        VERIFY_NEAR(factors[1] / factors[0], std::pow(4, 0.8), 0.25);
    }

    void itIsTheSameOnOneThreadAndOnTwo() {
        const Task task(squareWater(), {}, 790);
        std::array<Paths, 2> paths;
        for (const int threads : {1, 2})
            withThreads(threads, [&] {
                paths.at(threads - 1) = task.shaped({{{25, 20}, {}, 790}});
            });
        QVERIFY(paths[0] == paths[1]);
    }
};

QTEST_GUILESS_MAIN(RouteShaperTest)
#include "route_shaper_test.moc"
