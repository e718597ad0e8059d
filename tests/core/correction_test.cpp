#include "core/model/correction.h"

#include "app/papers/qureshi_cases.h"
#include "core/gp/exact_gp.h"
#include "core/gp/taylor_tensors.h"
#include "tests/support.h"

using namespace transect::papers;

namespace {

/// Seven samples in three dimensions.
CorrectionCase spaceCase(double shift) {
    return {normalMatrix(7, 3, 1, 1), normalMatrix(7, 3, shift, 2), normalMatrix(5, 3, 1, 3),
            normalMatrix(7, 1, 1, 4)};
}

Matrix covarianceOf(const FirstFit& fit, const Matrix& queries) {
    const Matrix cross = fit.kernelMatrix(fit.positions(), queries);
    return fit.kernelMatrix(queries, queries) - cross.transpose() * fit.solveMany(cross);
}

Vector seriesMean(const CorrectionCase& problem, int order,
                  const Covariance* family = &squaredExponential()) {
    const FirstFit fit = problem.fitAt(problem.believed, family);
    TaylorSeries series(fit, problem.shifts);
    series.extendTo(order);
    return series.mean(problem.queries, fit.kernelMatrix(problem.queries, problem.believed), order);
}

double errorSaved(const CorrectionCase& problem) {
    return 1 - (seriesMean(problem, 2) - problem.truth).norm() /
                   (seriesMean(problem, 0) - problem.truth).norm();
}

std::vector<Point> jittered(const Observations& samples, double deviation, std::size_t count) {
    Random random(5);
    std::vector<Point> positions = positionsOf(samples);
    for (Point& p : std::span(positions).first(count))
        p += deviation * random.normal() * direction(random.uniform(0, kPi));
    return positions;
}

double distanceFromRefit(const CorrectedModel& corrected, const Prior& prior, Observations samples,
                         const std::vector<Point>& better) {
    const std::vector<Point> queries = positionsOf(samples);
    for (std::size_t i = 0; i < samples.size(); ++i) samples[i].position = better[i];
    const Prediction ours = corrected.model->predict(queries);
    const Prediction refit = exactGp(prior, samples)->predict(queries);
    return std::max(largestDifference(ours.mean, refit.mean),
                    largestDifference(ours.variance, refit.variance));
}

const Prior kPrior{{&squaredExponential(), 1, 25}, 0.01, 0.3};

}  // namespace

class CorrectionTest : public QObject {
    Q_OBJECT

private slots:
    void derivativesMatchFiniteDifferences() {
        constexpr double kStep = 1e-4;
        const CorrectionCase problem = spaceCase(0);
        const TaylorTensors tensors(problem.fitAt(problem.believed), problem.queries);
        // The mean in the first column, and the covariance in the rest.
        const auto moments = [&](Index p, double dp, Index q, double dq) {
            Matrix positions = problem.believed;
            positions(p / 3, p % 3) += dp;
            positions(q / 3, q % 3) += dq;
            const FirstFit fit = problem.fitAt(positions);
            return Matrix((Matrix(5, 6) << problem.meanOf(fit), covarianceOf(fit, problem.queries))
                              .finished());
        };
        for (Index p = 0; p < 21; p += 2) {
            const Matrix slope = (moments(p, kStep, 0, 0) - moments(p, -kStep, 0, 0)) / (2 * kStep);
            VERIFY_AT_MOST((tensors.meanJacobian(p) * problem.values - slope.col(0)).norm(), 1e-5);
            VERIFY_AT_MOST((tensors.covarianceJacobian(p) - slope.rightCols(5)).norm(), 1e-5);
            for (Index q = 0; q < 21; q += 3) {
                const Matrix curve =
                    (moments(p, kStep, q, kStep) - moments(p, kStep, q, -kStep) -
                     moments(p, -kStep, q, kStep) + moments(p, -kStep, q, -kStep)) /
                    square(2 * kStep);
                VERIFY_AT_MOST((tensors.meanHessian(p, q) * problem.values - curve.col(0)).norm(),
                               1e-4);
                VERIFY_AT_MOST((tensors.covarianceHessian(p, q) - curve.rightCols(5)).norm(), 1e-4);
            }
        }
    }

    void tensorsAndSeriesAgree() {
        for (const CorrectionCase& problem :
             {spaceCase(0.1), lineCase(1),
              CorrectionCase{normalMatrix(9, 2, 2, 1), normalMatrix(9, 2, 0.1, 2), squareGrid(3, 2),
                             normalMatrix(9, 1, 1, 3)}}) {
            const FirstFit fit = problem.fitAt(problem.believed);
            const TaylorTensors tensors(fit, problem.queries);
            VERIFY_AT_MOST(
                (tensors.mean(problem.values, problem.shifts) - seriesMean(problem, 2)).norm(),
                1e-9);
            VERIFY_AT_MOST((tensors.covariance(problem.shifts) -
                            TaylorSeries(fit, problem.shifts).covariance(problem.queries, 2))
                               .norm(),
                           1e-9);
        }
    }

    void theRemainderFallsWithTheNextPowerOfTheShift() {
        VERIFY_REFUSED(seriesMean(spaceCase(0.1), 2, &exponential()), "not smooth enough");
        for (const Covariance* family : std::span(covariances()).first(3)) {
            for (int order = 0; order <= std::min(4, family->highestOrder()); ++order) {
                const auto remainder = [&](double shift) {
                    const CorrectionCase problem = spaceCase(shift);
                    return (seriesMean(problem, order, family) -
                            problem.meanOf(
                                problem.fitAt(problem.believed + problem.shifts, family)))
                        .norm();
                };
                VERIFY_NEAR(std::log2(remainder(0.004) / remainder(0.002)), order + 1.0, 0.1);
            }
        }
    }

    void tableOneIsMet() {
        double saved = 0;
        for (std::uint64_t seed = 1; seed <= 100; ++seed) saved += errorSaved(lineCase(seed)) / 100;
        qInfo("Error saved: %.1f %% in 1D, %.1f %% in 2D", 100 * saved,
              100 * errorSaved(planeCase()));
        VERIFY_AT_MOST(0.65, saved);
        VERIFY_AT_MOST(0.75, errorSaved(planeCase()));
    }

    void largeTensorsAreRefusedWithTheirSize() {
        const CorrectionCase large{
            normalMatrix(300, 2, 9, 1), {}, normalMatrix(400, 2, 9, 2), normalMatrix(300, 1, 1, 3)};
        VERIFY_REFUSED(TaylorTensors(large.fitAt(large.believed), large.queries), "GB");
    }

    void smallShiftsUseTheSeriesWithinItsEstimate() {
        const Observations samples = scatteredSamples(200, 200);
        const std::vector<Point> better = jittered(samples, 0.3, 200);
        const CorrectedModel corrected = correctPositions(kPrior, samples, better);
        QVERIFY(corrected.method == CorrectionMethod::Taylor);
        VERIFY_AT_MOST(corrected.estimated_error, 1e-3);
        VERIFY_AT_MOST(distanceFromRefit(corrected, kPrior, samples, better), 1e-3);
    }

    void theLowRankUpdateIsExact() {
        const Observations samples = scatteredSamples(200, 200);
        const std::vector<Point> better = jittered(samples, 30, 5);
        const CorrectedModel corrected = correctPositions(kPrior, samples, better);
        QVERIFY(corrected.method == CorrectionMethod::Update);
        VERIFY_AT_MOST(distanceFromRefit(corrected, kPrior, samples, better), 1e-8);
    }

    void theDivergingCaseGivesTheRefitsAnswer() {
        const Prior prior{{&squaredExponential(), 1, 0.1}, 1e-4, 2};
        Random random(1);
        Observations samples;
        std::vector<Point> better;
        for (int i = 0; i <= 100; ++i) {
            better.push_back({i / 100.0, 0});
            samples.push_back(
                {{i / 100.0 + 0.03 * random.normal(), 0}, 2 + std::sin(0.02 * kPi * i)});
        }
        const CorrectedModel corrected = correctPositions(prior, samples, better);
        QVERIFY(corrected.method == CorrectionMethod::Refit);
        VERIFY_AT_MOST(distanceFromRefit(corrected, prior, samples, better), 1e-8);
        QVERIFY(
            !correctPositions(prior, samples, better, {CorrectionMethod::Taylor}).findings.empty());
    }
};

QTEST_GUILESS_MAIN(CorrectionTest)
#include "correction_test.moc"
