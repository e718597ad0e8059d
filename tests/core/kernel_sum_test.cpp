#include <Eigen/LU>

#include "core/gp/sum_gp.h"
#include "core/gp/sum_learning.h"
#include "core/gp/sum_summary.h"
#include "tests/support.h"

namespace {

const KernelSum kKnown{
    .parts = {{.name = "layers", .variance = 2, .length_m = 40, .thickness_m = 5},
              {.name = "fading",
               .variance = 1,
               .length_m = 25,
               .duration_s = 600,
               .drift_mps = Point{0.05, -0.02}},
              {.name = "track", .variance = 0.1, .duration_s = 20, .is_of_track = true}},
    .noise_var = 0.01,
    .mean = 3,
    .mean_var = 0.5};

double matern(double r) {
    return (1 + std::sqrt(3) * r) * std::exp(-std::sqrt(3) * r);
}

/// The covariance of kKnown's field, written out by hand.
Matrix knownCovariance(const Matrix& rows, const Matrix& columns) {
    return Matrix::NullaryExpr(rows.rows(), columns.rows(), [&](Index i, Index j) {
        const Eigen::RowVectorXd d = rows.row(i) - columns.row(j);
        const double drifted_m = std::hypot(d[kX] - 0.05 * d[kTime], d[kY] + 0.02 * d[kTime]);
        return 0.5 + 2 * matern(std::hypot(d[kX] / 40, d[kY] / 40, d[kDepth] / 5)) +
               matern(std::hypot(drifted_m / 25, d[kTime] / 600));
    });
}

Matrix knownReadings(const Matrix& inputs) {
    const Matrix errors = Matrix::NullaryExpr(inputs.rows(), inputs.rows(), [&](Index i, Index j) {
        const bool is_one_sensor = inputs(i, kSensor) == inputs(j, kSensor);
        const double track = 0.1 * matern(std::abs(inputs(i, kTime) - inputs(j, kTime)) / 20);
        return (is_one_sensor ? track : 0) + (i == j ? 0.01 : 0);
    });
    return knownCovariance(inputs, inputs) + errors;
}

Matrix randomInputs(Index count, std::uint64_t seed) {
    Random random(seed);
    Matrix inputs(count, kFirstCovariate);
    for (auto row : inputs.rowwise())
        row << random.uniform(0, 100), random.uniform(0, 100), random.uniform(0, 1500),
            random.uniform(0, 10), real(random.below(2));
    return inputs;
}

SumData drawnData(Index count) {
    const Matrix inputs = randomInputs(count, 1);
    Random random(2);
    Vector normals(count);
    for (double& normal : normals) normal = random.normal();
    const Vector drawn = knownReadings(inputs).llt().matrixL() * normals;
    return {inputs, drawn.array() + 3, Vector::Ones(count)};
}

struct DenseSolve {
    Vector mean;
    Matrix covariance;

    DenseSolve(const SumData& data, const Matrix& at) {
        const Matrix cross = knownCovariance(data.inputs, at);
        const Matrix weights = knownReadings(data.inputs).llt().solve(cross);
        mean = (weights.transpose() * (data.values.array() - 3).matrix()).array() + 3;
        covariance = knownCovariance(at, at) - cross.transpose() * weights;
    }
};

}  // namespace

class KernelSumTest : public QObject {
    Q_OBJECT

private slots:
    void itsPosteriorIsThatOfADenseSolve() {
        const SumData data = drawnData(120);
        const Matrix at = randomInputs(40, 3);
        const DenseSolve exact(data, at);
        const SumGp gp(kKnown, data);
        const Prediction prediction = gp.predict(at);
        for (Index i = 0; i < at.rows(); ++i) {
            VERIFY_NEAR(prediction.mean[i], exact.mean[i], 1e-7);
            VERIFY_NEAR(prediction.variance[i], exact.covariance(i, i), 1e-7);
        }
        const Matrix root = gp.errors(at, Matrix::Identity(40, 40));
        VERIFY_AT_MOST((root.transpose() * root - exact.covariance).cwiseAbs().maxCoeff(), 1e-7);
    }

    void drawsAtManyPointsHaveTheVarianceOfEachAndOfTheirMean() {
        const SumData data = drawnData(60);
        Matrix at = randomInputs(1500, 3);
        at.col(kTime).setConstant(1500);
        at.col(kDepth).setConstant(2);
        const Matrix exact = DenseSolve(data, at).covariance;
        const Matrix root = SumGp(kKnown, data).errors(at, Matrix::Identity(1500, 1500));
        VERIFY_AT_MOST(
            (root.colwise().squaredNorm().transpose() - exact.diagonal()).cwiseAbs().maxCoeff(),
            1e-6);
        VERIFY_NEAR(root.rowwise().mean().squaredNorm() / exact.mean(), 1, 0.01);
    }

    void itsLikelihoodIsTheTextbooks() {
        const SumData data = drawnData(80);
        const Eigen::PartialPivLU<Matrix> readings(knownReadings(data.inputs));
        const Vector centred = data.values.array() - 3;
        const double exact =
            -(centred.dot(readings.solve(centred)) + std::log(readings.determinant())) / 2;
        VERIFY_NEAR(SumLikelihood(data, 4, 100).of(kKnown), exact, 1e-6);
    }

    void learningFindsTheScalesAndTheDriftThatMadeTheReadings() {
        KernelSum start = kKnown;
        start.parts[0].length_m = 15;
        start.parts[0].thickness_m = 12;
        start.parts[1].length_m = 50;
        start.parts[1].drift_mps = Point();
        const KernelSum learned = SumLikelihood(drawnData(500), 2, 250).learn(start, 40);
        VERIFY_NEAR(learned.parts[0].length_m, 40, 15);
        VERIFY_NEAR(learned.parts[0].thickness_m, 5, 2);
        VERIFY_NEAR(learned.parts[1].length_m, 25, 10);
        VERIFY_AT_MOST(distance(*learned.parts[1].drift_mps, {0.05, -0.02}), 0.02);
    }

    void heldOutErrorsAreThoseOfSolvingWithoutEachGroup() {
        const SumData data = drawnData(30);
        std::vector<std::vector<Index>> groups(3);
        for (Index i = 0; i < data.size(); ++i) groups[i % 3].push_back(i);
        const Matrix readings = knownReadings(data.inputs);
        const Vector centred = data.values.array() - 3;
        double squares = 0;
        for (const std::vector<Index>& held : groups) {
            std::vector<Index> kept;
            for (Index i = 0; i < data.size(); ++i) {
                if (i % 3 != held.front()) kept.push_back(i);
            }
            const Vector weights = Matrix(readings(kept, kept)).llt().solve(Vector(centred(kept)));
            squares +=
                (Matrix(readings(held, kept)) * weights - Vector(centred(held))).squaredNorm();
        }
        VERIFY_NEAR(heldOutErrors(kKnown, data, groups).squaredNorm(), squares, 1e-8);
    }

    void aSummaryMapsItsFocusBetterThanAsManyReadingsAndKnowsItsError() {
        const SumData data = drawnData(1200);
        Matrix at = randomInputs(100, 3);
        at.col(kTime).setConstant(1500);
        at.col(kDepth).setConstant(2);
        const DenseSolve exact(data, at);
        const auto squaredErrorOf = [&](const SumData& some) {
            return (SumGp(kKnown, some).mean(at) - exact.mean).squaredNorm() +
                   exact.covariance.trace();
        };
        const SumData summary = summaryOf(kKnown, data, Focus::on(at), 400);
        QCOMPARE(summary.size(), 400);
        const SumData as_many{data.inputs.topRows(400), data.values.head(400),
                              data.counts.head(400)};
        VERIFY_AT_MOST(squaredErrorOf(summary), squaredErrorOf(as_many));
        const double stated = 100 * spreadOf(SumGp(kKnown, summary).predict(at).variance).mean;
        VERIFY_NEAR(std::sqrt(squaredErrorOf(summary) / stated), 1, 0.25);
    }
};

QTEST_GUILESS_MAIN(KernelSumTest)
#include "kernel_sum_test.moc"
