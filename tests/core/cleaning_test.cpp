#include "core/model/cleaning/cleaning.h"

#include "core/geo/point_index.h"
#include "core/model/cleaning/out_of_water.h"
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

    void patchesOfRainStayWhereBubblesGo() {
        // About every sixtieth reading begins a run of twelve, whose values have this correlation.
        const auto withRuns = [](double correlation) {
            std::vector<RawSample> readings = laneReadings([](Point) { return 0.0; }, 6, 0.2);
            Random random(1);
            for (std::size_t first = 20; first + 12 < readings.size();
                 first += 30 + random.below(60)) {
                double state = random.normal();
                for (std::size_t i = first; i < first + 12; ++i) {
                    state =
                        correlation * state + std::sqrt(1 - square(correlation)) * random.normal();
                    readings[i].value = 20 + 7 * state;
                }
            }
            return faultsOf(readings, false).size();
        };
        QCOMPARE(withRuns(0.7), 0U);
        VERIFY_AT_MOST(100, withRuns(0));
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
        const Verdicts verdicts = findFaults(readings, true);
        QCOMPARE(verdicts.doubts.size(), 1U);
        const Doubt& shoal = verdicts.doubts.front();
        QVERIFY(shoal.is_shoal && shoal.readings.size() == 5);
        VERIFY_AT_MOST(distance(readings[shoal.peak].position, {120, 30}), 2.5);
        VERIFY_NEAR(shoal.around, gentleBed({120, 30}), 0.2);
        // The sounder has shown no fault, so this is likelier a wreck than its first.
        QCOMPARE(verdicts.sound().size(), readings.size());
    }

    void aBedIsFollowedWhereMostReadingsAreFalse() {
        const std::vector<RawSample> clean = laneReadings();
        std::vector<RawSample> readings = clean;
        Random random(3);
        for (std::size_t i = 620; i < 1000; ++i) {
            const double draw = random.uniform(0, 1);
            if (draw < 0.6) readings[i].value = random.uniform(0.2, 0.4);
            if (draw > 0.9) readings[i].value = random.uniform(10, 60);
        }
        const Verdicts verdicts = findFaults(readings, true);
        std::size_t lost = 0;
        for (std::size_t i = 0; i < readings.size(); ++i) {
            const bool is_false = readings[i].value != clean[i].value;
            if (is_false) QVERIFY(verdicts.faults[i] != Fault::None && verdicts.chances[i] > 0.5);
            if (readings[i].value < 1) QVERIFY(verdicts.faults[i] == Fault::NearSurface);
            if (!is_false && verdicts.faults[i] != Fault::None) ++lost;
        }
        VERIFY_AT_MOST(lost, 3U);
    }

    void aFifthInRunsGoesAndMostOfAChannelAmongThemStays() {
        const auto bed = [](Point p) {
            return gentleBed(p) + (std::abs(p.x - 60 - 0.5 * p.y) < 6 ? 2 : 0);
        };
        const std::vector<RawSample> clean = laneReadings(bed);
        for (const std::uint64_t seed : {1, 2, 3}) {
            std::vector<RawSample> readings = clean;
            Random random(seed);
            for (std::size_t first = 30; first + 30 < readings.size(); first += 73) {
                const int kind = floorToInt(random.uniform(0, 3));
                const auto end = first + static_cast<std::size_t>(random.uniform(5, 26));
                for (std::size_t i = first; i < end; ++i)
                    readings[i].value =
                        std::array{0.0, 2 * clean[i].value, random.uniform(10, 30)}[kind];
            }
            const Faults faults = faultsOf(readings);
            // The shares that are taken, of the false readings, the channel's and the others.
            std::array<std::vector<double>, 3> taken;
            for (std::size_t i = 0; i < readings.size(); ++i) {
                const bool is_in_channel = bed(clean[i].position) != gentleBed(clean[i].position);
                const int sort = readings[i].value != clean[i].value ? 0 : is_in_channel ? 1 : 2;
                taken[sort].push_back(faults.contains(i) ? 1 : 0);
            }
            VERIFY_AT_MOST(0.95, spreadOf(taken[0]).mean);
            // A piece may go where false readings hide the channel from the passes beside it.
            VERIFY_AT_MOST(spreadOf(taken[1]).mean, 0.4);
            VERIFY_AT_MOST(spreadOf(taken[2]).mean, 0.01);
        }
    }

    void aFillValueOfAnySizeIsTaken() {
        for (const double fill : {-9999.0, 3.4e38, -1.7e308}) {
            std::vector<RawSample> readings = laneReadings();
            readings[0].value = readings[700].value = readings[701].value = fill;
            readings[1500].value = 0;
            QCOMPARE(faultsOf(readings).size(), 4U);
        }
    }

    void aLongLogLosesNoCertainty() {
        const Verdicts verdicts = findFaults(laneReadings(gentleBed, 150), true);
        VERIFY_AT_MOST(median({verdicts.chances.begin(), verdicts.chances.begin() + 200}), 0.001);
    }

    void theOrderOfRowsWithoutTimesDecidesNothing() {
        std::vector<RawSample> readings = laneReadings();
        for (RawSample& reading : readings) reading.time_s = kNoValue;
        for (std::size_t i = 900; i < 912; ++i) readings[i].value *= 2;
        Sequence by_value = everyOneOf(readings);
        std::ranges::sort(by_value, {}, [&](std::size_t i) { return readings[i].value; });
        Sequence across_lanes = everyOneOf(readings);
        std::ranges::stable_sort(across_lanes, {},
                                 [&](std::size_t i) { return readings[i].position.x; });
        for (const Sequence& order :
             {by_value, across_lanes, Random(1).permutation(readings.size())}) {
            const Faults faults = faultsOf(pick(readings, order));
            QCOMPARE(faults.size(), 12U);
            for (const auto& [k, fault] : faults)
                QVERIFY(order[k] >= 900 && order[k] < 912 && fault == Fault::DoubleEcho);
        }
    }

    void aDrawnShoreIsNoDropout() {
        const auto bowl = [](Point p) { return 8 * (1 - squaredDistance(p, {}) / square(100.0)); };
        Random random(1);
        std::vector<RawSample> readings;
        while (readings.size() < 600) {
            const Point p = randomPoint(random, 200) - Point{100, 100};
            if (norm(p) < 88) readings.push_back({p, bowl(p)});
        }
        for (int k = 0; k < 60; ++k) readings.push_back({100 * direction(radians(6 * k)), 0});
        QVERIFY(faultsOf(readings).empty());
    }

    void castsAreNotJudgedAsPings() {
        std::vector<RawSample> readings;
        Random random(1);
        for (int station = 0; station < 25; ++station) {
            const Point place = randomPoint(random, 500);
            for (int metre = 0; metre < 20; ++metre) {
                const double salinity = metre < 2 ? 8 : 33;
                readings.push_back(
                    {place, salinity + 0.05 * random.normal(), 600.0 * station + metre});
            }
        }
        QVERIFY(faultsOf(readings, false).empty());
    }

    void theDeckAndTheRoadAreOutOfTheWater() {
        const auto dryOf = [](double before_launch, double road_mps) {
            std::vector<RawSample> readings = laneReadings();
            const RawSample first = readings.front();
            const RawSample last = readings.back();
            Random random(1);
            for (int second = 1; second <= 100; ++second) {
                readings.push_back({randomPoint(random, 0.5),
                                    before_launch + 0.05 * random.normal(), first.time_s - second});
                readings.push_back({last.position + Point{road_mps * second, 0},
                                    last.value + 0.05 * random.normal(), last.time_s + second});
            }
            return std::ranges::count(findFaults(readings, false).faults, Fault::OutOfWater);
        };
        QCOMPARE(dryOf(9, 1), 100);
        // A boat that waits in the water reads what it reads once it is under way.
        QCOMPARE(dryOf(5, 1), 0);
        VERIFY_NEAR(real(dryOf(5, 22)), 100, 5);
    }

    void anAircraftThatWaitsIsNotOnARoad() {
        std::vector<RawSample> readings = laneReadings();
        const RawSample first = readings.front();
        for (RawSample& reading : readings) reading.time_s = (reading.time_s - first.time_s) / 30;
        const std::size_t flown = readings.size();
        Random random(1);
        for (std::size_t second = 1; second <= flown; ++second)
            readings.push_back(
                {first.position, first.value + 0.05 * random.normal(), -real(second)});
        QCOMPARE(std::ranges::count(findFaults(readings, false).faults, Fault::OutOfWater), 0);
    }

    void aRiverIsNotTakenForAir() {
        const Sequence way = everyOneOf(laneReadings(gentleBed, 1));
        std::vector<double> conductivities;
        for (const std::size_t k : way)
            conductivities.push_back(0.1 + 48 / (1 + std::exp((60 - real(k)) / 5)));
        QVERIFY(dryByConductivity(way, conductivities).empty());
        std::fill_n(conductivities.begin() + 150, 3, 0.01);
        QVERIFY(dryByConductivity(way, conductivities) == (Sequence{150, 151, 152}));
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
