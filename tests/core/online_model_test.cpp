#include <Eigen/LU>

#include "core/geo/grid.h"
#include "core/gp/exact_gp.h"
#include "core/gp/information.h"
#include "core/gp/leave_one_out.h"
#include "core/gp/sparse_gp.h"
#include "core/model/online_map.h"
#include "tests/support.h"

namespace {

const Prior kPrior{{&squaredExponential(), 1, 20, 1.3}, 0.01, 0.2};
const std::vector<Point> kPoints = Grid{{{0, 0}, {100, 100}}, 15, 15}.centres();

double entropyOf(const Matrix& covariance, const std::vector<int>& members) {
    return members.empty() ? 0 : 0.5 * std::log(Matrix(covariance(members, members)).determinant());
}

}  // namespace

class OnlineModelTest : public QObject {
    Q_OBJECT

    /// Checks each site's term against entropies. `known` are the readings made before the choice.
    static void verifyTerms(const InformativeChoice& choice, const Matrix& readings,
                            std::vector<int> known) {
        std::vector<int> all(readings.rows());
        std::iota(all.begin(), all.end(), 0);
        for (std::size_t stage = 0; stage < choice.sites.size(); ++stage) {
            // I(x; rest | known) = H(x, known) - H(known) + H(rest, known) - H(all)
            const int site = static_cast<int>(choice.sites[stage]);
            std::vector<int> without_site = all;
            std::erase(without_site, site);
            const double before = entropyOf(readings, known);
            known.push_back(site);
            VERIFY_NEAR(choice.terms[stage],
                        entropyOf(readings, known) - before + entropyOf(readings, without_site) -
                            entropyOf(readings, all),
                        1e-8);
        }
    }

private slots:
    void equalsTheExactModelWhileEverySampleIsKept() {
        const Observations samples = scatteredSamples(40, 100);
        SparseGp sparse(kPrior, {100, 1e-10});
        for (const Observation& sample : samples) QVERIFY(sparse.add(sample));
        const Prediction exact = exactGp(kPrior, samples)->predict(kPoints);
        VERIFY_AT_MOST(largestDifference(sparse.predict(kPoints).mean, exact.mean), 1e-7);
        VERIFY_AT_MOST(largestDifference(sparse.predict(kPoints).variance, exact.variance), 1e-7);
    }

    void staysSoundOnADenseRepeatedTrack() {
        SparseGp sparse(kPrior, {40, 1e-6});
        Random random(1);
        std::vector<Point> track;
        for (int i = 0; i < 100'000; ++i) {
            const Point p = Point{50, 50} + 40 * direction(0.003 * i);
            sparse.add({p, waves(p) + 0.1 * random.normal()});
            if (i % 997 == 0) track.push_back(p);
        }
        // The same readings as an exact model sees them, merged by where on the ring they lie.
        Observations ring;
        for (int i = 0; i < 200; ++i)
            ring.push_back({Point{50, 50} + 40 * direction(2 * kPi * i / 200), 0, 500});
        const std::vector<double> exact = exactGp(kPrior, ring)->predict(kPoints).variance;
        VERIFY_AT_MOST(largestDifference(sparse.predict(kPoints).variance, exact), 0.05);
        const Spread on_track = spreadOf(sparse.predict(track).variance);
        QVERIFY(on_track.count == track.size() && on_track.min > 0 && on_track.max < 1e-3);
        VERIFY_AT_MOST(sparse.basis().size(), 40);
        VERIFY_AT_MOST(rmsError(sparse.predict(track), track, waves), 0.02);
    }

    void aBrokenVarianceIsAnErrorAndNotCertainty() {
        QCOMPARE(soundVariance(-1e-12, 1), 0.0);
        VERIFY_REFUSED(soundVariance(-0.2, 1), "variance");
        VERIFY_REFUSED(soundVariance(kNoValue, 1), "variance");
    }

    void relearningWithoutNoiseLosesNoSample() {
        Prior exact = kPrior;
        exact.noise_var = 0;
        SparseGp sparse(kPrior, {150, 1e-10});
        for (const Observation& sample : scatteredSamples(1500, 100, 0)) sparse.add(sample);
        sparse.setPrior(exact);
        VERIFY_AT_MOST(rmsError(sparse.predict(kPoints), kPoints, waves), 1e-3);
    }

    void everyMapperGivesMapsThatStayAndCanBeCleared() {
        SurveyMapper survey;
        StatedMapper stated(kPrior);
        OnlineMap online(kPrior, {100, 1e-4}, 0.6, false);
        for (Mapper* mapper : std::initializer_list<Mapper*>{&survey, &stated, &online}) {
            const Observations samples = scatteredSamples(200, 100);
            for (const Observation& sample : samples) mapper->add(sample, 0);
            const ModelPtr first = mapper->map({});
            mapper->clear();
            for (const Observation& sample : samples)
                mapper->add({sample.position, -sample.value}, 0);
            const auto flipped = [](Point p) { return -waves(p); };
            VERIFY_AT_MOST(rmsError(mapper->map({})->predict(kPoints), kPoints, flipped), 0.1);
            VERIFY_AT_MOST(rmsError(first->predict(kPoints), kPoints, waves), 0.1);
        }
    }

    void leaveOneOutEqualsRefittingWithoutEachSample() {
        const Observations samples = scatteredSamples(20, 100);
        double expected = 0;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            Observations others = samples;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
            const Prediction p = exactGp(kPrior, others)->predict({&samples[i].position, 1});
            const double variance = p.variance[0] + kPrior.noise_var;
            expected -= 0.5 * (std::log(2 * kPi * variance) +
                               square(samples[i].value - p.mean[0]) / variance);
        }
        VERIFY_NEAR(leaveOneOut(logParametersOf(kPrior), kPrior.mean, samples).log_likelihood,
                    expected, 1e-7);
    }

    void gradientsMatchFiniteDifferences() {
        const Observations samples = scatteredSamples(30, 100);
        const LogParameters at = logParametersOf(kPrior);
        for (std::size_t k = 0; k < at.size(); ++k) {
            const auto moved = [&](double step) {
                LogParameters parameters = at;
                parameters[k] += step;
                return leaveOneOut(parameters, 0.2, samples).log_likelihood;
            };
            VERIFY_NEAR(leaveOneOut(at, 0.2, samples).gradient[k],
                        (moved(1e-5) - moved(-1e-5)) / 2e-5, 1e-5);
        }
    }

    void eachTermOfEquation26MatchesItsDeterminants() {
        const std::vector<Point> grid = Grid{{{0, 0}, {80, 80}}, 4, 4}.centres();
        const Matrix field = covariance(kPrior.kernel, grid, grid);
        const Matrix readings = field + 0.05 * Matrix::Identity(16, 16);
        const InformativeChoice choice = chooseInformativeSites(field, 0.05, 4);
        QCOMPARE(choice.sites.size(), 4U);
        verifyTerms(choice, readings, {});
    }

    void takenSitesCountAsMeasured() {
        const std::vector<Point> grid = Grid{{{0, 0}, {80, 80}}, 4, 4}.centres();
        // Two robots may be bound for one site, which is then read twice.
        const std::vector<std::size_t> taken{5, 10, 5, 3};
        std::vector<Point> places = grid;
        for (const std::size_t site : taken) places.push_back(grid[site]);
        const Matrix readings =
            covariance(kPrior.kernel, places, places) + 0.05 * Matrix::Identity(20, 20);
        const InformativeChoice choice =
            chooseInformativeSites(covariance(kPrior.kernel, grid, grid), 0.05, 3, taken);
        QCOMPARE(choice.sites.size(), 3U);
        for (const std::size_t site : choice.sites) QCOMPARE(std::ranges::count(taken, site), 0);
        verifyTerms(choice, readings, {16, 17, 18, 19});
    }

    void withTimeInTheModelItFollowsAFlip() {
        SparseGp sparse(kPrior, {120, 1e-3, 2000});
        Random random(2);
        double time_s = 0;
        const auto errorAfterPass = [&](double sign) {
            for (const Point p : Grid{{{0, 0}, {100, 100}}, 40, 10}.centres()) {
                sparse.advanceTo(time_s += 1);
                sparse.add({p, sign * waves(p) + 0.1 * random.normal()});
            }
            return rmsError(sparse.predict(kPoints), kPoints,
                            [&](Point p) { return sign * waves(p); });
        };
        errorAfterPass(1);
        const double before = errorAfterPass(1);
        const double after = errorAfterPass(-1);
        std::vector<double> truth(kPoints.size());
        std::ranges::transform(kPoints, truth.begin(), waves);
        VERIFY_AT_MOST(after, 2 * before);
        VERIFY_AT_MOST(std::max(before, after), 0.3 * spreadOf(truth).deviation());
        sparse.advanceTo(1e6);
        VERIFY_NEAR(spreadOf(sparse.predict(kPoints).variance).min, 1, 1e-6);
    }
};

QTEST_GUILESS_MAIN(OnlineModelTest)
#include "online_model_test.moc"
