#include "core/model/cleaning/cleaning.h"

#include "core/geo/point_index.h"
#include "core/model/cleaning/quality.h"
#include "core/model/lag.h"
#include "core/model/levels.h"
#include "tests/made_surveys.h"

namespace {

using Faults = std::map<std::size_t, Fault>;

Faults faultsOf(const std::vector<RawSample>& readings, bool is_depth = true) {
    const Verdicts verdicts = findFaults(readings, is_depth);
    Faults faults;
    for (std::size_t i = 0; i < readings.size(); ++i) {
        if (verdicts.faults[i] != Fault::None) faults[i] = verdicts.faults[i];
    }
    return faults;
}

QString describe(const Faults& faults) {
    std::string text;
    for (const auto& [reading, fault] : faults)
        text += fmt::format("{}{} ", reading, nameOf(fault).substr(0, 2));
    return QString::fromStdString(text);
}

}  // namespace

class CleaningTest : public QObject {
    Q_OBJECT

private slots:
    void cleanReadingsStay() {
        QVERIFY(faultsOf(laneReadings()).empty());
        QVERIFY(faultsOf(laneReadings(gentleBed, 11, 0)).empty());
        // A sounder that reads to 10 cm holds each value for many metres.
        QVERIFY(faultsOf(
                    laneReadings([](Point p) { return std::round(10 * gentleBed(p)) / 10; }, 11, 0))
                    .empty());
    }

    void eachKindOfFalseReadingIsFoundAndNamed() {
        std::vector<RawSample> readings = laneReadings();
        Faults expected;
        const auto spoil = [&](std::size_t first, std::size_t count, Fault fault,
                               const std::function<double(double)>& change) {
            for (std::size_t i = first; i < first + count; ++i) {
                readings[i].value = change(readings[i].value);
                expected[i] = fault;
            }
        };
        Random random(2);
        spoil(50, 1, Fault::Spike, [](double depth) { return depth + 3; });
        spoil(52, 1, Fault::Spike, [](double depth) { return depth + 3; });
        spoil(200, 1, Fault::Spike, [](double) { return 30; });
        spoil(330, 12, Fault::Burst, [&](double) { return random.uniform(20, 90); });
        spoil(530, 25, Fault::Dropout, [](double) { return 0; });
        spoil(900, 6, Fault::DoubleEcho, [](double depth) { return 2 * depth; });
        // Across the turn from one lane to the next.
        spoil(1350, 90, Fault::Frozen, [held = readings[1350].value](double) { return held; });
        readings[1700].position.x += 4000;
        readings[1900].position.y += 60;
        expected[1700] = expected[1900] = Fault::StrayFix;
        QCOMPARE(describe(faultsOf(readings)), describe(expected));
    }

    void aRestoredReadingIsNeverFlagged() {
        std::vector<RawSample> readings = laneReadings();
        readings[50].value = readings[700].value = 0;
        readings[50].is_trusted = true;
        QVERIFY(faultsOf(readings) == (Faults{{700, Fault::Dropout}}));
    }

    void aZeroIsStillADropoutAfterADraftIsAdded() {
        std::vector<RawSample> readings = laneReadings();
        readings[50].value = 0;
        for (RawSample& reading : readings)
            reading.uncorrected = std::exchange(reading.value, reading.value + 0.3);
        QVERIFY(faultsOf(readings) == (Faults{{50, Fault::Dropout}}));
    }

    void whatOtherPassesConfirmSurvives() {
        const auto rock = [](Point centre, double radius_m) {
            return
                [=](Point p) { return gentleBed(p) - (distance(p, centre) < radius_m ? 2.5 : 0); };
        };
        QVERIFY(faultsOf(laneReadings(rock({100, 50}, 12))).empty());
        QVERIFY(faultsOf(laneReadings(rock({100, 55}, 5.5))).empty());
        const auto pipe = [](Point p) {
            return gentleBed(p) + (std::abs(p.x - 60 - 0.7 * p.y) < 0.6 ? 40 : 0);
        };
        QVERIFY(faultsOf(laneReadings(pipe), false).empty());
        const auto channel = [](Point p) {
            return gentleBed(p) + (std::abs(p.x - 100) < 15 ? 2 : 0);
        };
        QVERIFY(faultsOf(laneReadings(channel)).empty());
        const auto lake_in_land = [](Point p) {
            return p.x < 60 ? 3 : gentleBed(p) + 0.1 * std::sin(9 * p.x);
        };
        QVERIFY(faultsOf(laneReadings(lake_in_land, 11, 0), false).empty());
    }

    void thePeakOfAPlumeSurvivesOnOnePass() {
        for (const double width_m : {0.8, 2.0, 6.0}) {
            const auto plume = [&](Point p) {
                return 1 + 300 * std::exp(-squaredDistance(p, {100, 50}) / (2 * square(width_m)));
            };
            QVERIFY(faultsOf(laneReadings(plume), false).empty());
        }
    }

    void aShoalOnOnePassIsReported() {
        const auto bed = [](Point p) { return distance(p, {120, 30}) < 2.5 ? 0.8 : gentleBed(p); };
        const std::vector<RawSample> readings = laneReadings(bed);
        const std::vector<Shoal> shoals = findFaults(readings, true).shoals;
        QCOMPARE(shoals.size(), 1U);
        VERIFY_AT_MOST(distance(readings[shoals[0].reading].position, {120, 30}), 2.5);
        VERIFY_NEAR(shoals[0].around, gentleBed({120, 30}), 0.2);
    }

    void spikesAreFoundInNoOrderToo() {
        std::vector<RawSample> readings = laneReadings();
        readings = pick(readings, Random(1).permutation(readings.size()));
        for (RawSample& reading : readings) reading.time_s = kNoValue;
        readings[7].value += 2;
        readings[800].value = 0;
        QVERIFY(faultsOf(readings) == (Faults{{7, Fault::Spike}, {800, Fault::Dropout}}));
    }

    void aHotSpotAmongLaboratorySamplesSurvives() {
        Random random(1);
        std::vector<RawSample> readings;
        while (readings.size() < 400)
            readings.push_back({randomPoint(random, 1000), std::exp(1.5 * random.normal())});
        QVERIFY(faultsOf(readings, false).empty());
    }

    void aSmallSecondSiteIsNoStray() {
        std::vector<RawSample> readings = laneReadings();
        for (int i = 0; i < 30; ++i)
            readings.push_back({{3000.0 + i, 0}, 4 + 0.01 * i, readings[2199].time_s + 3600 + i});
        QVERIFY(faultsOf(readings).empty());
    }

    void aLowConfidenceIsPoorAndACodeIsJudgedByItsReadings() {
        std::vector<double> values;
        for (const RawSample& reading : laneReadings()) values.push_back(reading.value);
        const auto poorCount = [&](double usual, double other) {
            std::vector<double> marks(values.size(), usual);
            std::fill_n(marks.begin() + 100, 20, other);
            return std::ranges::count(poorByQuality(values, marks), true);
        };
        QCOMPARE(poorCount(100, 20), 20);
        QCOMPARE(poorCount(0.98, 0.2), 20);
        QCOMPARE(poorCount(100, 70), 0);
        QCOMPARE(poorCount(1, 4), 0);
        QCOMPARE(poorCount(0, 0), 0);
        std::fill_n(values.begin() + 100, 20, 60.0);
        QCOMPARE(poorCount(100, 70), 20);
        QCOMPARE(poorCount(1, 4), 20);
        QCOMPARE(poorCount(1, 0), 20);
    }

    void theLevelsOfDaysAndBoatsAreFound() {
        std::vector<RawSample> readings = laneReadings();
        for (RawSample& reading : readings) {
            const int outing = roundToInt(reading.position.y / 10) % 3;
            reading.time_s += outing == 1 ? 86'400 : 0;
            reading.sensor = outing == 2 ? 1 : 0;
            reading.value += std::array{0.0, -0.6, 0.0}[outing];
        }
        readings.push_back({{9000, 0}, 1, 0, 2});
        std::vector<Outing> outings = outingsOf(readings);
        estimateLevels(readings, crossingsOf(readings), outings);
        QCOMPARE(outings.size(), 4U);
        VERIFY_NEAR(outings[1].level, -0.6, 0.02);
        QVERIFY(outings[1].standsOut(1) && !outings[2].standsOut(1));
        QVERIFY(outings[3].level == 0 && std::isinf(outings[3].error));
    }

    void aLagIsFoundOnlyWhereThereIsOne() {
        const std::vector<RawSample> prompt = laneReadings();
        QVERIFY(!estimateLag(prompt, crossingsOf(prompt)));
        for (const std::size_t lag_s : {3U, 12U}) {
            std::vector<RawSample> late = prompt;
            for (std::size_t i = lag_s; i < late.size(); ++i)
                late[i].value = prompt[i - lag_s].value;
            VERIFY_NEAR(estimateLag(late, crossingsOf(late)).value_or(0), real(lag_s), 0.6);
        }
    }
};

QTEST_GUILESS_MAIN(CleaningTest)
#include "cleaning_test.moc"
