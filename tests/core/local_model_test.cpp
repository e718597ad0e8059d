#include "core/base/text.h"
#include "core/gp/exact_gp.h"
#include "core/gp/local_gp.h"
#include "core/model/mapper.h"
#include "core/model/posterior.h"
#include "tests/support.h"

namespace {

const ModelSpec kTextbook{.transform = TransformChoice::None, .stationary = true};

Observations samplesOf(const std::function<double(Point)>& field, const std::vector<Point>& points,
                       double noise_sd) {
    Random random(3);
    Observations samples;
    for (const Point p : points) samples.push_back({p, field(p) + noise_sd * random.normal()});
    return samples;
}

Prediction mapOf(const Observations& samples, const std::vector<Point>& points,
                 const ModelSpec& spec = {}, const Surroundings& surroundings = {}) {
    return SurveyMapper(spec, samples, surroundings).map({})->predict(points);
}

Region roundPond() {
    Ring ring;
    for (int i = 0; i < 72; ++i) ring.push_back(200 * direction(radians(5 * i)));
    return Region({Polygon{ring, {}}});
}

double bowl(Point p) {
    return 8 * (1 - std::pow(norm(p) / 200, 6));
}

Observations bowlSamples(double sign) {
    std::vector<Point> points = roundPond().spreadPoints(120);
    std::erase_if(points, [](Point p) { return norm(p) > 170; });
    return samplesOf([&](Point p) { return sign * bowl(p); }, points, 0.02);
}

Region twoArms() {
    return Region({Polygon{
        {{0, 0}, {420, 0}, {420, 600}, {220, 600}, {220, 100}, {200, 100}, {200, 600}, {0, 600}},
        {}}});
}

double salinityOfArms(Point p) {
    return 20 + std::max(0.0, p.y - 100) / (p.x < 210 ? -50 : 50);
}

/// The eastern arm's tip has none, and the western one's is 20 m from it.
std::vector<Point> sitesInArms() {
    std::vector<Point> points = twoArms().spreadPoints(250);
    std::erase_if(points, [](Point p) { return p.x > 210 && p.y > 480; });
    return points;
}

double plume(Point p) {
    return 300 * std::exp(-squaredDistance(p, {50, 50}) / 500);
}

std::shared_ptr<const LocalRoughness> roughnessOf(const std::function<double(Point)>& field) {
    Raster raster{{{{-50, -50}, {350, 350}}, 100, 100}};
    for (const Point p : raster.grid.centres()) raster.values.push_back(field(p));
    return std::make_shared<const LocalRoughness>(LocalRoughness{raster, 0.5, 10});
}

}  // namespace

class LocalModelTest : public QObject {
    Q_OBJECT

private slots:
    void oneLocalSampleHasItsClosedForm() {
        const Prior prior{{&matern32(), 4, 20}, 0.25, 1};
        const Setting setting{.roughness = roughnessOf([](Point p) { return p.x / 10; }),
                              .noise_ratio = prior.noise_var / prior.kernel.signal_var};
        const Observations sample{{{0, 0}, 3}};
        const std::vector<Point> at{{10, 0}};
        const Prediction local = localGp(prior, setting, sample, true)->predict(at);
        // Features under 10 m are those of a kernel of half the length, and an eighth of the
        // variance.
        const double rough = std::exp(0.5);
        const double covariance = 4 * matern32().at(0.5) + (rough - 1) * 0.5 * matern32().at(1);
        const double variance = 4 + (square(rough) - 1) * 0.5 + 0.25 * (std::exp(1) - 0.5);
        VERIFY_NEAR(local.mean[0], 1 + covariance / 4.25 * 2, 1e-9);
        VERIFY_NEAR(local.variance[0], variance - square(covariance) / 4.25, 1e-9);
    }

    void localTilesAgreeWithOneSolve() {
        const Prior prior{{&matern32(), 1, 40}, 0.01, 0};
        const Setting setting{.roughness = roughnessOf([](Point p) { return std::sin(p.x / 50); }),
                              .noise_ratio = prior.noise_var / prior.kernel.signal_var};
        const Observations samples = scatteredSamples(1000, 300);
        const std::vector<Point> points = Region::of({{0, 0}, {300, 300}}).spreadPoints(400);
        const Prediction whole = localGp(prior, setting, samples, true)->predict(points);
        const Prediction tiled = localGp(prior, setting, samples, false)->predict(points);
        // What tiles lose is slight beside what the map does not know.
        for (std::size_t i = 0; i < points.size(); ++i) {
            VERIFY_NEAR(tiled.mean[i], whole.mean[i], std::sqrt(whole.variance[i]) / 2);
            VERIFY_NEAR(tiled.variance[i] / whole.variance[i], 1, 0.25);
        }
    }

    void aDenseTrackLeavesNoSeamsBesideIt() {
        const Prior prior{{&matern32(), 1000, 1, 1, 0, {0.99999, 300}}, 3e-4, 0, {0.008, 20}};
        const Setting setting{.roughness = roughnessOf([](Point) { return 0; })};
        Observations samples;
        for (int i = 0; i < 6000; ++i) {
            const double x = 0.05 * i;
            // The boat rolls over a level bed, so its fixes and its readings swing together.
            const double roll = std::sin(3 * x);
            samples.push_back({.position = {x, 10 * std::sin(x / 100) + 0.1 * roll},
                               .value = 0.05 * roll * std::sin(x / 7),
                               .along_m = static_cast<float>(x)});
        }
        std::vector<Point> beside;
        for (int x = 0; x < 300; ++x) beside.push_back({real(x), 10 * std::sin(x / 100.0) + 8});
        const Prediction map = localGp(prior, setting, samples, false)->predict(beside);
        for (std::size_t i = 1; i < beside.size(); ++i)
            VERIFY_NEAR(map.mean[i], map.mean[i - 1], 0.02);
    }

    void closeLanesAmongWideOnesKeepTheirDetail() {
        const Prior prior{{&matern32(), 1, 5}, 1e-4, 0};
        const Setting setting{.roughness = roughnessOf([](Point) { return 0; })};
        std::vector<Point> points;
        for (int lane = 0; lane < 4; ++lane) {
            for (int y = 0; y < 900; ++y) points.push_back({300.0 * lane, real(y)});
        }
        for (int lane = 0; lane < 10; ++lane) {
            for (int y = 0; y < 40; ++y) points.push_back({140 + 2.0 * lane, 140 + 0.5 * y});
        }
        const std::vector<Point> top{{150, 150}};
        const auto rock = [&](Point p) { return std::exp(-squaredDistance(p, top[0]) / 18); };
        const ModelPtr model = localGp(prior, setting, samplesOf(rock, points, 0), false);
        VERIFY_NEAR(model->predict(top).mean[0], 1, 0.05);
    }

    void aModelGivenInFullIsTheTextbooks() {
        const Prior prior{{&matern52(), 900, 30}, 1, 20};
        const ModelSpec spec{prior.kernel.family, 30, 900, 1, 20};
        const Observations samples = samplesOf(plume, positionsOf(scatteredSamples(80, 100)), 0);
        const Region bay({Polygon{
            {{0, 0}, {100, 0}, {100, 100}, {51, 100}, {50, 10}, {49, 100}, {0, 100}}, {}}});
        const std::vector<Point> points = bay.spreadPoints(100);
        const Prediction ours = mapOf(samples, points, spec, {bay, {}, true});
        const Prediction textbook = exactGp(prior, samples)->predict(points);
        QVERIFY(ours.mean == textbook.mean && ours.variance == textbook.variance);
    }

    void valuesDoNotCrossAPeninsula() {
        const Region water = twoArms();
        const Observations samples = samplesOf(salinityOfArms, sitesInArms(), 0.05);
        const std::vector<Point> tip{{225, 560}};
        VERIFY_NEAR(mapOf(samples, tip, {}, {water}).mean[0], salinityOfArms(tip[0]), 1);
        VERIFY_NEAR(mapOf(samples, tip, {.exact = true}, {water}).mean[0], salinityOfArms(tip[0]),
                    1);
        VERIFY_AT_MOST(mapOf(samples, tip, kTextbook, {water}).mean[0], salinityOfArms(tip[0]) - 4);
    }

    void layersDoNotCrossAPeninsulaEither() {
        Random random(1);
        Observations samples = samplesOf(salinityOfArms, sitesInArms(), 0.05);
        for (Observation& sample : samples) {
            sample.depth_m = static_cast<float>(random.uniform(0, 5));
            sample.value += sample.depth_m;
        }
        Findings findings;
        const LearnedModel model = learnModel(samples, {}, {twoArms()}, findings, {});
        QVERIFY(model.hasDepth());
        const std::vector<Point> tip{{225, 560}};
        const Prediction map = model.fit(samples)->at({.depth_m = 2}).predict(tip);
        VERIFY_NEAR(map.mean[0], salinityOfArms(tip[0]) + 2, 1);
    }

    void theShoreHoldsTheWaterlineAndDepthsKeepTheirSign() {
        const std::vector<Point> points = roundPond().spreadPoints(1500);
        for (const double sign : {1.0, -1.0}) {
            const auto truth = [&](Point p) { return sign * bowl(p); };
            const ModelPtr model =
                SurveyMapper({.shore = 0}, bowlSamples(sign), {roundPond()}).map({});
            const Prediction map = model->predict(points);
            VERIFY_AT_MOST(
                rmsError(map, points, truth),
                0.5 * rmsError(mapOf(bowlSamples(sign), points, kTextbook), points, truth) + 0.1);
            double inside = 0;
            for (std::size_t i = 0; i < points.size(); ++i) {
                QVERIFY(sign * map.lowAt(i) >= 0 && sign * map.highAt(i) >= 0);
                inside +=
                    map.lowAt(i) <= truth(points[i]) && truth(points[i]) <= map.highAt(i) ? 1 : 0;
            }
            VERIFY_AT_MOST(0.85, inside / real(points.size()));
            const std::vector<Point> bank{{200, 0}, {0, 260}};
            VERIFY_AT_MOST(largestDifference(model->predict(bank).mean, std::vector{0.0, 0.0}),
                           1e-6);
        }
    }

    void aDamIsLeftFree() {
        const Region water = Region::of({{0, 0}, {300, 200}});
        const auto bed = [](Point p) {
            return 10 * std::tanh(std::min({p.x, p.y, 200 - p.y}) / 30);
        };
        const Observations samples =
            samplesOf(bed, Region::of({{15, 15}, {280, 185}}).spreadPoints(100), 0.02);
        const Surroundings dammed{water, {{{300, 0}, {0, 0}, {0, 200}, {300, 200}}}};
        const Prediction edges = mapOf(samples, {{299.9, 100}, {0.01, 100}}, {.shore = 0}, dammed);
        VERIFY_NEAR(edges.mean[0], 10, 1);
        VERIFY_NEAR(edges.mean[1], 0, 0.05);
        VERIFY_REFUSED(mapOf(samples, {}, {.shore = 0}, {water, {{{900, 0}, {900, 200}}}}),
                       "nowhere along the outline");
        VERIFY_REFUSED(mapOf(samples, {}, {.shore = 0}), "needs an outline");
    }

    void depthsInAnOutlineAreOfferedTheShore() {
        SurveyMapper mapper({}, bowlSamples(1), {roundPond(), {}, true});
        mapper.map({});
        QVERIFY(findingOf(mapper.findings(), "no_shore").remedy->value == Value(0.0));
    }

    void theIntervalIsWideWhereItIsRoughAndNarrowWhereItIsCalm() {
        const auto field = [](Point p) {
            const double roughness = std::clamp((p.x - 280) / 30, 0.02, 1.0);
            return std::sin(p.y / 90) + roughness * (waves(3 * p) + 0.5 * waves(rotated(7 * p, 1)));
        };
        const Observations samples =
            samplesOf(field, positionsOf(scatteredSamples(500, 400)), 0.01);
        const auto errorOverStated = [&](const ModelSpec& spec, const Box& box) {
            const std::vector<Point> points = Region::of(box).spreadPoints(500);
            const Prediction map = mapOf(samples, points, spec);
            return rmsError(map, points, field) / std::sqrt(spreadOf(map.variance).mean);
        };
        const Box rough{{320, 0}, {400, 400}};
        const Box calm{{0, 0}, {200, 400}};
        QVERIFY(errorOverStated(kTextbook, rough) > 1.6 && errorOverStated(kTextbook, calm) < 0.2);
        VERIFY_NEAR(errorOverStated({}, rough), 1, 0.4);
        VERIFY_NEAR(errorOverStated({}, calm), 1, 0.6);
    }

    void anEvenFieldKeepsTheStationaryModel() {
        const Observations samples = scatteredSamples(400, 200);
        const std::vector<Point> points = Region::of({{0, 0}, {200, 200}}).spreadPoints(50);
        const Prediction ours = mapOf(samples, points);
        const Prediction textbook = mapOf(samples, points, kTextbook);
        QVERIFY(ours.mean == textbook.mean && ours.variance == textbook.variance);
    }

    void aPlumeIsMappedByItsLogarithmInItsOwnUnit() {
        const std::vector<Point> points = Region::of({{10, 10}, {90, 90}}).spreadPoints(300);
        for (const double sign : {1.0, -1.0}) {
            const auto truth = [&](Point p) { return sign * plume(p); };
            const Observations samples =
                samplesOf(truth, positionsOf(scatteredSamples(30, 100)), 0);
            SurveyMapper mapper({}, samples);
            const Prediction map = mapper.map({})->predict(points);
            QVERIFY(mapper.learned().transform.kind() == Transform::Kind::Log);
            VERIFY_AT_MOST(rmsError(map, points, truth),
                           rmsError(mapOf(samples, points, kTextbook), points, truth));
            for (std::size_t i = 0; i < points.size(); ++i)
                QVERIFY(sign * map.mean[i] >= 0 && map.lowAt(i) <= map.mean[i] &&
                        map.mean[i] <= map.highAt(i));
        }
        VERIFY_REFUSED(
            mapOf(scatteredSamples(30, 100), points, {.transform = TransformChoice::Log}),
            "one side of 0");
    }

    void aNonDetectHoldsTheMapBelowItsLimit() {
        Observations samples =
            samplesOf(plume, Region::of({{0, 0}, {120, 120}}).spreadPoints(36), 0);
        std::vector<Point> clean_wells;
        for (Observation& sample : samples) {
            if (sample.value >= 5) continue;
            sample = {sample.position, 5, 1, Limit::Below};
            clean_wells.push_back(sample.position);
        }
        const Spread at_wells = spreadOf(mapOf(samples, clean_wells).mean);
        QVERIFY(at_wells.count > 10 && at_wells.min >= 0 && at_wells.max < 5);
    }
};

QTEST_GUILESS_MAIN(LocalModelTest)
#include "local_model_test.moc"
