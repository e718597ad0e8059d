#include "core/gp/likelihood.h"

#include "core/base/json.h"
#include "tests/support.h"

namespace {

/// The textbook's formula, by a Cholesky factor of the whole matrix of a Matérn 3/2 kernel.
double exactLogLikelihood(const Observations& samples, double length_m, double signal_var,
                          double noise_var, double mean) {
    const std::size_t count = samples.size();
    std::vector<double> factor(count * count);
    std::vector<double> whitened(count);
    double sum = real(count) * std::log(2 * kPi);
    for (std::size_t i = 0; i < count; ++i) {
        double* row = &factor[i * count];
        whitened[i] = samples[i].value - mean;
        for (std::size_t j = 0; j <= i; ++j) {
            const double* other = &factor[j * count];
            const double r =
                std::sqrt(3) * distance(samples[i].position, samples[j].position) / length_m;
            double rest = signal_var * (1 + r) * std::exp(-r);
            if (i == j) rest += noise_var / samples[i].count;
            for (std::size_t k = 0; k < j; ++k) rest -= row[k] * other[k];
            row[j] = i == j ? std::sqrt(rest) : rest / other[j];
            if (j < i) whitened[i] -= row[j] * whitened[j];
        }
        whitened[i] /= row[i];
        sum += square(whitened[i]) + 2 * std::log(row[i]);
    }
    return -sum / 2;
}

Kernel maternOf(double length_m) {
    return {&covarianceNamed("matern32"), 1, length_m};
}

}  // namespace

class LikelihoodTest : public QObject {
    Q_OBJECT

private slots:
    void everyKernelAgreesWithScikitLearn() {
        const Json answers =
            Json::parse(InputFile(TRANSECT_TEST_DATA "/answers.json").head(1 << 20));
        Observations samples;
        for (const Json& row : answers["samples"]) samples.push_back({{row[0], row[1]}, row[2]});
        const Likelihood likelihood(samples, 1);
        for (const Covariance* family : covariances()) {
            const Json& answer = answers["kernels"][std::string(family->name())];
            VERIFY_NEAR(likelihood({family, 1, 20}, 0.09 / 4, 0.0, 4.0).log_likelihood,
                        answer["log_likelihood"].get<double>(), 1e-5);
        }
    }

    void aMeanOfSeveralReadingsHasLessNoise() {
        Observations samples = scatteredSamples(60, 100);
        for (std::size_t i = 0; i < samples.size(); ++i) samples[i].count = real(1 + i % 4);
        VERIFY_NEAR(Likelihood(samples, 1)(maternOf(30), 0.05, 0.3, 2.0).log_likelihood,
                    exactLogLikelihood(samples, 30, 2, 0.1, 0.3), 1e-5);
    }

    void theMeanAndTheVarianceThatItChoosesAreTheLikeliest() {
        const Observations samples = scatteredSamples(80, 150);
        const Likelihood::Value best = Likelihood(samples, 1)(maternOf(40), 0.01, {}, {});
        const auto exactAt = [&](double mean, double variance) {
            return exactLogLikelihood(samples, 40, variance, 0.01 * variance, mean);
        };
        VERIFY_NEAR(best.log_likelihood, exactAt(best.mean, best.signal_var), 1e-5);
        for (const double step : {-0.01, 0.01}) {
            QVERIFY(exactAt(best.mean + step, best.signal_var) < best.log_likelihood);
            QVERIFY(exactAt(best.mean, best.signal_var * (1 + step)) < best.log_likelihood);
        }
    }

    void manySamplesComeCloseToTheExactValue() {
        const Observations samples = scatteredSamples(500, 250);
        for (const double length_m : {20.0, 50.0, 100.0}) {
            const double exact = exactLogLikelihood(samples, length_m, 1, 0.01, 0);
            for (const std::uint64_t seed : {1, 2})
                VERIFY_NEAR(
                    Likelihood(samples, seed)(maternOf(length_m), 0.01, 0.0, 1.0).log_likelihood,
                    exact, 0.03 * real(samples.size()));
        }
    }
};

QTEST_GUILESS_MAIN(LikelihoodTest)
#include "likelihood_test.moc"
