#include <nlohmann/json.hpp>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/gp/dense_solve.h"
#include "core/gp/exact_gp.h"
#include "core/gp/local_gp.h"
#include "core/gp/t_test.h"
#include "core/io/any_file.h"
#include "core/io/geodata/contour_file.h"
#include "core/io/geodata/raster_file.h"
#include "core/model/fit.h"
#include "core/workflow/relief.h"
#include "tests/support.h"

namespace {

Json answers() {
    return Json::parse(InputFile(TRANSECT_TEST_DATA "/answers.json").head(1 << 20));
}

const Prior kPrior{{&squaredExponential(), 1, 25}, 0.01, 0};

std::vector<Point> gridOver(double side, int cells) {
    return Grid{{{0, 0}, {side, side}}, cells, cells}.centres();
}

FittedSurvey fitted(Observations samples) {
    FittedSurvey survey{.observations = std::move(samples)};
    fitSurvey(survey, {}, true);
    return survey;
}

}  // namespace

class SurveyModelTest : public QObject {
    Q_OBJECT

private slots:
    void exactModelAgreesWithScikitLearn() {
        const Json expected = answers();
        Observations samples;
        std::vector<Point> queries;
        for (const Json& row : expected["samples"]) samples.push_back({{row[0], row[1]}, row[2]});
        for (const Json& row : expected["queries"]) queries.push_back({row[0], row[1]});
        for (const Covariance* family : covariances()) {
            const Json& answer = expected["kernels"][std::string(family->name())];
            const Prior prior{{family, 4, 20}, 0.09, 0};
            const Prediction ours = fitModel(prior, samples, true)->predict(queries);
            VERIFY_AT_MOST(largestDifference(ours.mean, answer["mean"].get<std::vector<double>>()),
                           2e-8);
            VERIFY_AT_MOST(
                largestDifference(ours.variance, answer["variance"].get<std::vector<double>>()),
                4e-8);
        }
    }

    void tTestAgreesWithSciPy() {
        const Json expected = answers();
        for (const Json& answer : expected["t_tests"]) {
            const TTest ours = studentTTest(answer["a"].get<std::vector<double>>(),
                                            answer["b"].get<std::vector<double>>());
            VERIFY_NEAR(ours.t, answer["t"].get<double>(), 1e-10);
            VERIFY_NEAR(ours.p, answer["p"].get<double>(), 1e-10);
        }
    }

    void fastMapIsCloseToExact() {
        const Observations samples = scatteredSamples(600, 200);
        const std::vector<Point> points = gridOver(200, 100);
        Prediction fast = fitModel(kPrior, samples)->predict(points);
        Prediction exact = exactGp(kPrior, samples)->predict(points);
        for (Prediction* prediction : {&fast, &exact}) {
            for (double& variance : prediction->variance) variance = std::sqrt(variance);
        }
        VERIFY_AT_MOST(largestDifference(fast.mean, exact.mean), 0.002);
        VERIFY_AT_MOST(largestDifference(fast.variance, exact.variance), 0.002);
    }

    void tilesLeaveNoSeams() {
        const Observations samples = scatteredSamples(3000, 600);
        std::vector<Point> line;
        for (int i = 0; i < 6000; ++i) line.push_back({0.1 * i, 0.07 * i + 50});
        const Prediction tiled = localGp(kPrior, {}, samples, false)->predict(line);
        VERIFY_AT_MOST(largestDifference(tiled.mean, exactGp(kPrior, samples)->predict(line).mean),
                       0.05);
        const std::span mean(tiled.mean);
        VERIFY_AT_MOST(largestDifference(mean.first(5999), mean.last(5999)), 0.015);
    }

    void learnsTheNoiseWithHonestIntervals() {
        const FittedSurvey survey = fitted(scatteredSamples(700, 300, 0.2));
        VERIFY_NEAR(survey.typicalPrior().noise_var, 0.04, 0.008);
        VERIFY_NEAR(survey.validation->coverage95, 0.95, 0.03);
        const std::vector<Point> points = gridOver(300, 30);
        VERIFY_AT_MOST(rmsError(survey.model->predict(points), points, waves), 0.1);
    }

    void learnsAGrainAndItsDirection() {
        // Squeezed fourfold across a direction 30° north of east.
        Observations samples = scatteredSamples(250, 400, 0.05);
        for (Observation& sample : samples) {
            const Point along = sample.position;
            sample.value += std::sin(along.x / 40) * std::cos(along.y / 40) - waves(along);
            sample.position = rotated({along.x, along.y / 4}, radians(30));
        }
        const Kernel kernel = fitted(samples).typicalPrior().kernel;
        VERIFY_NEAR(kernel.aspect, 0.25, 0.07);
        VERIFY_NEAR(degrees(kernel.angle), 30, 3);
    }

    void theMapIsTheSameOnOneThreadAndOnTwo() {
        const auto mapWith = [](int threads) {
            Prediction map;
            withThreads(threads, [&] {
                map = fitted(scatteredSamples(1200, 300)).model->predict(gridOver(300, 40));
            });
            return map;
        };
        const Prediction one = mapWith(1);
        const Prediction two = mapWith(2);
        QVERIFY(one.mean == two.mean && one.variance == two.variance);
    }

    void aMapIsWrittenAsAGeoTiffAndAsContours() {
        // A plane that rises by 1 in 100 m to the east, and by 1 in 50 m to the north.
        const Point corner{500'000, 6'000'000};
        const auto depthAt = [&](Point p) { return dot(p - corner, {0.01, 0.02}); };
        Survey survey{.crs = Crs::parse("EPSG:32631"), .quantity = {"Depth", "m"}};
        for (const Point p : gridOver(200, 12))
            survey.samples.push_back({corner + p, depthAt(corner + p)});
        FittedSurvey plane = placeSurvey(survey, {});
        fitSurvey(plane, {}, false);
        const SurveyMap map = mapSurvey(plane, {.cell_m = 5});
        const Folder folder;
        writeSurveyMap(plane, map, folder.path("a.tif"));
        const Relief relief = reliefOf(
            plane,
            {.bounds = Box{corner, corner + Point{200, 200}}, .cell_m = 5, .contour_interval = 1});
        writeContourFile({plane.frame, plane.quantity, relief.contours, relief.bands}, {},
                         folder.path("a.geojson"));

        const SourceRaster mean = readRaster(InputFile(folder.path("a.tif")), "1");
        QVERIFY(mean.crs == survey.crs && mean.quantity.unit == "m");
        for (int row = 0; row < mean.rows; ++row) {
            for (int column = 0; column < mean.columns; ++column)
                VERIFY_NEAR(mean.frames[0][row * mean.columns + column],
                            depthAt(mean.position({column + 0.5, row + 0.5})), 0.01);
        }
        const SourceRaster deviation = readRaster(InputFile(folder.path("a.tif")), "2");
        QCOMPARE(spreadOf(deviation.frames[0]).max, std::sqrt(spreadOf(map.variance.values).max));
        const Json contours = Json::parse(folder.read("a.geojson"))["features"];
        QCOMPARE(contours.size(), 5U);
        for (const Json& contour : contours) {
            for (const Json& vertex : contour["geometry"]["coordinates"]) {
                const Point p = plane.frame.fromLonLat({{vertex[0], vertex[1]}}).front();
                VERIFY_NEAR(depthAt(p), contour["properties"]["level"].get<double>(), 0.06);
            }
        }
    }

    void tracksAreValidatedInBlocks() {
        Observations samples;
        for (int lane = 0; lane < 8; ++lane) {
            for (int step = 0; step < 100; ++step)
                samples.push_back({{2.0 * step, 28.0 * lane}, waves({2.0 * step, 28.0 * lane})});
        }
        VERIFY_NEAR(fitted(samples).validation->block_m, 28, 1);
    }

    void aPlainSurveyHasNoFindings() {
        QVERIFY(fitted(scatteredSamples(200, 100)).findings.empty());
    }

    void groundFarFromEverySampleIsNotPainted() {
        Observations samples = scatteredSamples(200, 100);
        for (std::size_t i = 0; i < 100; ++i) samples[i].position.x += 1000;
        const FittedSurvey survey = fitted(samples);
        const Grid grid = surveyGrid(survey);
        const Raster mean = mapSurvey(survey, {}).mean;
        QVERIFY(std::isnan(mean.values[grid.cellAt({550, 50})]));
        for (const Point p : gridOver(100, 10)) QVERIFY(std::isfinite(mean.values[grid.cellAt(p)]));
        QCOMPARE(spreadOf(mapSurvey(survey, {.reach_m = 600}).mean.values).count, grid.size());
    }

    void roundedVariancesAgreeWithExactOnes() {
        const Observations samples = scatteredSamples(280, 100);
        const std::vector<Point> points = gridOver(100, 15);
        for (const Covariance* family : covariances()) {
            const Prior prior{{family, 1, 25}, 0.002, 0};
            const Prediction exact = exactGp(prior, samples)->predict(points);
            const Matrix factor = observationFactor(prior, samples);
            const DenseSolve solve(prior, factor, centredValues(prior, samples), true);
            const Matrix shared = covariance(prior.kernel, positionsOf(samples), points);
            const Prediction rounded = solve.at(shared, Vector::Ones(shared.cols()));
            VERIFY_AT_MOST(largestDifference(rounded.mean, exact.mean), 1e-9);
            VERIFY_AT_MOST(largestDifference(rounded.variance, exact.variance), 1e-5);
        }
    }

    void flagsASpike() {
        Observations samples = scatteredSamples(400, 150);
        samples[123].value += 5;
        QCOMPARE(findOutliers({.priors = {{kPrior}}}, samples), std::vector<std::size_t>{123});
    }

    void degenerateSurveysGiveSaneMaps() {
        Observations constant = scatteredSamples(30, 100);
        Observations collinear = constant;
        Observations repeated = constant;
        for (std::size_t i = 0; i < constant.size(); ++i) {
            constant[i].value = 1;
            collinear[i] = {{collinear[i].position.x, 5}, waves({collinear[i].position.x, 5})};
            repeated[i].position = repeated[i % 4].position;
        }
        for (const Observations& samples :
             {constant, collinear, repeated, scatteredSamples(2, 100)}) {
            const Prediction map = fitted(samples).model->predict(gridOver(100, 10));
            QCOMPARE(spreadOf(map.mean).count, 100U);
            // No cell is at a sample, so none is certain.
            QVERIFY(spreadOf(map.variance).count == 100 && spreadOf(map.variance).min > 0);
            VERIFY_AT_MOST(spreadOf(map.mean).max - spreadOf(map.mean).min,
                           3 * (spreadOf(samples).max - spreadOf(samples).min) + 1e-9);
        }
        QVERIFY(!fitted(constant).findings.empty());
    }

    void longWorkCanBeCancelled() {
        FittedSurvey survey{.observations = scatteredSamples(500, 100)};
        QVERIFY_THROWS_EXCEPTION(
            Cancelled,
            fitSurvey(survey, {}, true, Progress([](std::string_view, double) { return false; })));
    }

    void vassiviereHoldOutBeatsGstat() {
        PUBLIC_DATA(path, "surveys/vassiviere_soundings.csv");
        const Survey survey = readSurvey(InputFile(path));
        std::vector<Point> positions = survey.samplePositions();
        reproject(positions, survey.crs, Crs::parse("EPSG:32631"));
        FittedSurvey training;
        Observations held;
        for (std::size_t i = 0; i < positions.size(); ++i) {
            const bool out =
                (floorToInt(positions[i].x / 100) + 2 * floorToInt(positions[i].y / 100)) % 5 == 0;
            (out ? held : training.observations).push_back({positions[i], survey.samples[i].value});
        }
        fitSurvey(training, {}, false);
        const Prediction prediction = training.model->predict(positionsOf(held));
        double squares = 0;
        double inside = 0;
        for (std::size_t i = 0; i < held.size(); ++i) {
            const double error2 = square(prediction.mean[i] - held[i].value);
            squares += error2;
            inside += error2 <= square(1.96) *
                                    (prediction.variance[i] + training.typicalPrior().noise_var)
                          ? 1
                          : 0;
        }
        VERIFY_AT_MOST(std::sqrt(squares / real(held.size())), 2.33);
        VERIFY_NEAR(inside / real(held.size()), 0.94, 0.04);
    }
};

QTEST_GUILESS_MAIN(SurveyModelTest)
#include "survey_model_test.moc"
