#include "core/model/posterior.h"

#include <Eigen/Dense>

#include "core/base/parallel.h"
#include "tests/made_surveys.h"

namespace {

using Eigen::MatrixXd;

/// The textbook's formula for the covariance at `points`, given readings at `sites`.
MatrixXd denseCovariance(const Prior& prior, const Observations& sites, const Path& points) {
    const auto between = [&](const Path& rows, const Path& columns) {
        MatrixXd matrix(rows.size(), columns.size());
        for (int i = 0; i < matrix.rows(); ++i) {
            for (int j = 0; j < matrix.cols(); ++j)
                matrix(i, j) = prior.kernel(rows[i], columns[j]);
        }
        return matrix;
    };
    const Path positions = positionsOf(sites);
    MatrixXd of_sites = between(positions, positions);
    for (int i = 0; i < of_sites.rows(); ++i) {
        of_sites(i, i) += prior.noise_var / sites[i].count;
        for (int j = 0; j < of_sites.cols() && prior.track.variance > 0; ++j)
            of_sites(i, j) +=
                prior.track.variance *
                std::exp(-std::abs(sites[i].along_m - sites[j].along_m) / prior.track.length_m);
    }
    const MatrixXd shared = between(positions, points);
    return between(points, points) - shared.transpose() * of_sites.llt().solve(shared);
}

MatrixXd asMatrix(const std::vector<double>& numbers, const Path& points) {
    return MatrixXd::Map(numbers.data(), std::ssize(points), std::ssize(points));
}

Path pointsOver(double side_m, double count) {
    return Region::of({{0, 0}, {side_m, side_m}}).spreadPoints(count);
}

/// Of the mean of each draw over the points that `counts`.
Spread spreadOfMeans(const Posterior::Draws& draws, const Path& points,
                     const std::function<bool(Point)>& counts) {
    std::vector<double> means;
    for (const std::vector<double>& draw : draws) {
        std::vector<double> values;
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (counts(points[i])) values.push_back(draw[i]);
        }
        means.push_back(spreadOf(values).mean);
    }
    return spreadOf(means);
}

}  // namespace

class PosteriorTest : public QObject {
    Q_OBJECT

private slots:
    void aSmallCovarianceIsTheTextbooks() {
        Observations samples = scatteredSamples(60, 100);
        measureAlongTracks(samples);
        const Path points = pointsOver(100, 30);
        for (const Covariance* family : covariances()) {
            const Prior prior{{family, 2, 20, 0.6, 1, {0.3, 5}}, 0.01, 0.5, {0.05, 80}};
            const MatrixXd ours =
                asMatrix(Posterior({{{prior}}}, samples).covariance(points), points);
            VERIFY_AT_MOST((ours - denseCovariance(prior, samples, points)).cwiseAbs().maxCoeff(),
                           1e-8);
        }
    }

    void drawsHaveThatMeanAndThatCovariance() {
        const Prior prior{{&matern32(), 2, 30}, 0.01, 0.5};
        const Observations samples = scatteredSamples(20, 100);
        const Path points{{10, 10}, {14, 12}, {60, 70}, {130, 130}};
        const Posterior posterior({{{prior}}}, samples);
        const Posterior::Draws draws = posterior.draws(points, 20'000, 1);
        const Prediction map = posterior.predict(points);
        const MatrixXd exact = denseCovariance(prior, samples, points);
        for (int i = 0; i < 4; ++i) {
            for (int j = 0; j < 4; ++j) {
                double sum = 0;
                for (const std::vector<double>& draw : draws)
                    sum += (draw[i] - map.mean[i]) * (draw[j] - map.mean[j]);
                VERIFY_NEAR(sum / real(draws.size()), exact(i, j),
                            0.04 * std::sqrt(exact(i, i) * exact(j, j)));
            }
        }
        QCOMPARE(posterior.draws(points, 3, 1).back().size(), points.size());
        VERIFY_AT_MOST(largestDifference(posterior.draws(points, 3, 1).back(), draws[2]), 1e-9);
        QVERIFY(posterior.draws(points, 3, 2).back() != draws[2]);
    }

    void manyPointsAreDrawnInBlocksWithNearlyTheSameLaw() {
        const Observations samples = scatteredSamples(150, 200);
        const Path points = pointsOver(200, 1500);
        const auto isInWest = [](Point p) { return p.x < 100; };
        for (const Covariance* family : covariances()) {
            const Prior prior{{family, 1, 25}, 0.01, 0};
            const Posterior posterior({{{prior}}}, samples);
            const Posterior::Draws draws = posterior.draws(points, 1000, 1);
            const Prediction map = posterior.predict(points);
            std::vector<double> squares;
            for (const std::vector<double>& draw : draws) {
                for (std::size_t i = 0; i < points.size(); ++i)
                    squares.push_back(square(draw[i] - map.mean[i]) / map.variance[i]);
            }
            VERIFY_NEAR(spreadOf(squares).mean, 1, 0.05);
            Path west = points;
            std::erase_if(west, std::not_fn(isInWest));
            const double exact_sd = std::sqrt(denseCovariance(prior, samples, west).mean());
            VERIFY_NEAR(spreadOfMeans(draws, points, isInWest).deviation(), exact_sd,
                        0.1 * exact_sd);
        }
    }

    void theDrawsOfASmoothFieldAmongManyNoisySamplesKeepTheirVariance() {
        const Path points = pointsOver(200, 4000);
        for (const double length_m : {8.0, 25.0, 150.0}) {
            const Prior prior{{&squaredExponential(), 1, length_m}, 0.1, 0};
            const Posterior posterior({{{prior}}}, scatteredSamples(4000, 200));
            const Prediction map = posterior.predict(points);
            std::vector<double> squares;
            for (const std::vector<double>& draw : posterior.draws(points, 400, 1)) {
                for (std::size_t i = 0; i < points.size(); ++i)
                    squares.push_back(square(draw[i] - map.mean[i]) / map.variance[i]);
            }
            VERIFY_NEAR(spreadOf(squares).mean, 1, 0.1);
        }
    }

    void aCovarianceBetweenManyReadingsOnLanesIsNearlyTheTextbooks() {
        const Prior prior{{&matern32(), 1, 15}, 0.001, 0};
        Observations samples;
        Path points;
        for (int lane = 0; lane < 10; ++lane) {
            for (int step = 0; step < 130; ++step) samples.push_back({{10.0 * lane, 0.8 * step}});
            for (int step = 0; step < 50; ++step) points.push_back({2.0 * step, 11.0 * lane});
        }
        const MatrixXd exact = denseCovariance(prior, samples, points);
        const MatrixXd ours = asMatrix(Posterior({{{prior}}}, samples).covariance(points), points);
        VERIFY_NEAR(std::sqrt(ours.mean() / exact.mean()), 1, 0.05);
        VERIFY_AT_MOST((ours - exact).norm(), 0.05 * exact.norm());
    }

    void drawsAreTheSameOnOneThreadAndOnTwo() {
        const Posterior posterior({{{{{&matern32(), 1, 25}, 0.01, 0}}}},
                                  scatteredSamples(150, 200));
        std::array<Posterior::Draws, 2> draws;
        for (const int threads : {1, 2})
            withThreads(threads, [&] {
                draws.at(threads - 1) = posterior.draws(pointsOver(200, 2000), 2, 1);
            });
        QVERIFY(draws[0] == draws[1]);
    }

    void landPartsTheDrawsToo() {
        // Two arms, 10 m apart, that meet 400 m away.
        const Region water({Polygon{
            {{0, 0}, {400, 0}, {400, 90}, {0, 90}, {0, 50}, {360, 50}, {360, 40}, {0, 40}}, {}}});
        const Prior prior{{&matern32(), 1, 40}, 0.01, 0};
        const Posterior posterior({{{prior, 1, {.waterway = Waterway::of(water)}}}},
                                  Observations{{{390, 45}, 0}});
        const Path points{{20, 35}, {20, 55}, {20, 15}};
        const MatrixXd covariance = asMatrix(posterior.covariance(points), points);
        VERIFY_NEAR(covariance(0, 1), 0, 0.02);
        VERIFY_NEAR(covariance(0, 2), matern32().at(0.5), 0.02);
    }

    void banksThatAreFarApartShareSomeOfTheirError() {
        const Region water = Region::of({{0, 0}, {2000, 2000}});
        const Setting setting{.shore = std::make_shared<const Shore>(water, std::vector<Path>(), 0),
                              .bank_width_m = 10,
                              .bank_variation = 1};
        const Posterior posterior({{{{{&matern32(), 1, 20}, 0.01, 5}, 1, setting}}},
                                  Observations{{{1000, 500}, 5}});
        const Path points{{10, 1000}, {1990, 1000}, {1000, 1000}};
        const MatrixXd covariance = asMatrix(posterior.covariance(points), points);
        // Halfway down a bank, a tenth of a deviation is shared.
        VERIFY_NEAR(covariance(0, 1) / covariance(0, 0), square(0.1), 0.002);
        VERIFY_NEAR(covariance(0, 2), 0, 0.001);
    }

    void priorsThatDisagreeMoveTheWholeFieldTogether() {
        const Prior low{{&matern32(), 1, 1}, 0.01, -2};
        const Prior high{low.kernel, 0.01, 2};
        const Posterior posterior({{{low, 0.5}, {high, 0.5}}}, Observations{{{1e4, 0}, 0}});
        const Path points{{0, 0}, {500, 0}};
        VERIFY_AT_MOST(
            largestDifference(posterior.covariance(points), std::array<double, 4>{5, 4, 4, 5}),
            1e-6);
    }

    void sitesLowerTheVarianceAsReadingsWouldAndLeaveTheMean() {
        const Prior prior{{&matern52(), 2, 30}, 0.04, 0.5};
        Observations samples = scatteredSamples(30, 100);
        const Path points = pointsOver(100, 40);
        const Observations sites{{{20, 20}}, {{70, 40}, 0, 3}, {{20, 20}}};
        const Posterior before({{{prior}}}, samples);
        const Prediction after = before.withSites(sites).predict(points);
        samples.insert(samples.end(), sites.begin(), sites.end());
        const Eigen::VectorXd exact = denseCovariance(prior, samples, points).diagonal();
        VERIFY_AT_MOST(largestDifference(after.variance, {exact.data(), points.size()}), 1e-9);
        VERIFY_AT_MOST(largestDifference(after.mean, before.predict(points).mean), 1e-9);
    }
};

QTEST_GUILESS_MAIN(PosteriorTest)
#include "posterior_test.moc"
