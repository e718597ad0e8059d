#include "core/mission/position_error.h"

#include "core/mission/scoring.h"
#include "core/model/mapper.h"
#include "core/model/posterior.h"
#include "core/workflow/examples.h"
#include "tests/core/mission_support.h"

namespace {

const Prior kPrior{{&squaredExponential(), 400, 300}, 1e-4, 0};

/// Exact readings of the plane that rises by 0.3 to the east and by 0.4 to the north.
Observations slope(float position_sd_m) {
    Observations samples;
    for (const Point p : Region::of({{0, 0}, {100, 100}}).spreadPoints(300))
        samples.push_back(
            {.position = p, .value = 0.3 * p.x + 0.4 * p.y, .position_sd_m = position_sd_m});
    return samples;
}

double shareInside(const MapState& map, const World& world) {
    const std::vector<double> truth = world.truth->at(world.points, map.time_s);
    double inside = 0;
    for (std::size_t i = 0; i < truth.size(); ++i) {
        const std::size_t cell = world.cells[i];
        const double reach = kDeviationsFor95 * std::sqrt(map.variance.values[cell]);
        inside += std::abs(map.mean.values[cell] - truth[i]) <= reach ? 1 : 0;
    }
    return inside / real(truth.size());
}

}  // namespace

class PositionErrorTest : public QObject {
    Q_OBJECT

private slots:
    void aMapIsInDoubtByThePositionsErrorTimesItsSlope() {
        const std::vector<Point> points{{40, 50}, {60, 45}};
        const Posterior map({{{kPrior}}}, slope(2));
        const Prediction prediction = map.predict(points);
        VERIFY_NEAR(prediction.mean[0], 32, 0.1);
        VERIFY_NEAR(std::sqrt(prediction.variance[0]), 2 * 0.5, 0.03);
        // The whole slope moves as one.
        VERIFY_NEAR(map.covariance(points)[1], 1, 0.05);
        VERIFY_AT_MOST(Posterior({{{kPrior}}}, slope(0)).predict(points).variance[0], 1e-4);
    }

    void aMisplacedSampleCountsForLessThanAnExactOne() {
        Observations samples = slope(0);
        for (Observation sample : slope(5)) {
            sample.value += 0.3 * 5;
            sample.position.y += 0.01;
            samples.push_back(sample);
        }
        const std::vector<Point> middle{{50, 50}};
        VERIFY_NEAR(Posterior({{{kPrior}}}, samples).predict(middle).mean[0], 35, 0.05);
    }

    void aMissionsMapsHoldTheTruthDespiteItsNavigation_data() {
        QTest::addColumn<QString>("algorithm");
        QTest::addColumn<QString>("settings");
        QTest::newRow("noise") << "informative"
                               << "navigation.noise_m=3";
        QTest::newRow("outages") << "informative"
                                 << "navigation.drift=0.05 navigation.outage_s=200";
        QTest::newRow("no fix again") << "lawnmower"
                                      << "navigation.drift=0.02 navigation.outage_s=100000";
    }

    void aMissionsMapsHoldTheTruthDespiteItsNavigation() {
        QFETCH(QString, algorithm);
        QFETCH(QString, settings);
        const Project project = projectOf(exampleScenario("sf1"), algorithm.toStdString(),
                                          "fleet.budget_m=1000 " + settings.toStdString());
        const Snapshot end = ranToEnd(project)->snapshot();
        const World& world = *project.world;
        VERIFY_AT_MOST(0.85, shareInside(*end.map, world));
        VERIFY_AT_MOST(0.85, shareInside(bestMap(world, end).map, world));
    }

    void anOwnMapIsWidenedByItsSlopeAndByWhatItMisses() {
        const Project project =
            projectOf(exampleScenario("sf1"), "lawnmower", "navigation.noise_m=3 noise_sd=1");
        const auto meanAt = [](std::span<const Point> places) {
            std::vector<double> means;
            for (const Point place : places) means.push_back(0.5 * place.x);
            return means;
        };
        // The map lies 2 below the samples in the north, and on them in the south.
        std::vector<Sample> samples;
        for (const Point place : project.world->setup.area.spreadPoints(400))
            samples.push_back({0, 0, place, 0.5 * place.x + (place.y > 200 ? 2 : 0)});
        const std::vector<Point> points{{200, 80}, {200, 320}};
        Prediction map(points.size());
        map.mean = meanAt(points);
        widenByPositionErrors(map, points, meanAt, samples, project.world->setup, 0);
        VERIFY_NEAR(map.variance[0], square(0.5 * 3), 1e-9);
        VERIFY_NEAR(map.variance[1], square(0.5 * 3) + square(2.0) - 1, 1e-9);
    }

    void theFiguresOfACurveAreWidenedAsAWholeMapIs() {
        const Project project = projectOf(exampleScenario("sf1"), "lawnmower",
                                          "fleet.budget_m=1500 navigation.noise_m=10");
        const auto lateVariance = [&](bool is_for_curves) {
            const auto engine = simulate(
                project, {.map_updates = 4, .is_scored = false, .is_for_curves = is_for_curves});
            runToEnd(*engine);
            return engine->snapshot().metrics[3].mean_variance;
        };
        const double of_whole_map = lateVariance(false);
        VERIFY_NEAR(lateVariance(true), of_whole_map, 0.1 * of_whole_map);
    }

    void aBiasIsSaidNotToBeModelled() {
        const Project project =
            projectOf(exampleScenario("sf1"), "lawnmower", "navigation.bias_east_m=5");
        VERIFY_MENTIONS(findingOf(project.findings, "bias_not_modelled").text,
                        "do not allow for it");
    }

    void aFixThatIsShorterThanAStepIsStillTaken() {
        PositionError error({.drift = 0.1, .outage_s = 95, .fix_s = 5}, Random(1));
        std::vector<Correction> corrections;
        error.advance(70, 70, {70, 0});
        QVERIFY(!error.takeFix(70, corrections));
        error.advance(140, 70, {70, 0});
        QVERIFY(error.takeFix(140, corrections));
        QCOMPARE(error.value(), Point());
    }
};

QTEST_GUILESS_MAIN(PositionErrorTest)
#include "position_error_test.moc"
