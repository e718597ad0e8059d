#include <set>
#include <sstream>

#include "core/geo/point_index.h"
#include "core/io/any_file.h"
#include "core/workflow/project.h"
#include "tests/command_line.h"
#include "tests/made_surveys.h"

/// Cleaning, corrections and the shore, as the command line has them.
class RealSurveyTest : public QObject, CommandLine {
    Q_OBJECT

    /// A quick model that still cleans.
    static QString quick(const QString& arguments) {
        return "map --kernel matern32 --stationary --no-validate " + arguments;
    }
    std::vector<SurveyPoint> cellsOf(const std::string& name,
                                     const std::string& column = "mean") const {
        return readSurvey(InputFile(folder_.path(name)), {.value = column, .crs = "none"}).samples;
    }
    double errorOfMap() const {
        std::vector<double> squares;
        for (const SurveyPoint& cell : cellsOf("map.csv"))
            squares.push_back(square(cell.value - gentleBed(cell.position)));
        return std::sqrt(spreadOf(squares).mean);
    }
    /// The kinds of the findings that name the cause of a poor map.
    std::string causesOf(const QString& arguments) const {
        std::string causes;
        const auto result =
            json("map --kernel matern32 --stationary --cell-m 20 -o map.csv " + arguments);
        for (const auto& finding : result["findings"]) {
            const std::string kind = finding["kind"];
            if (kind.starts_with("cause_")) causes += kind;
        }
        return causes;
    }
    double meanRead(const QString& arguments) const {
        return json("inspect " + arguments)["value"]["mean"];
    }

private slots:
    void falseReadingsAreCountedListedAndCanBeKept() {
        std::vector<RawSample> readings = laneReadings();
        for (std::size_t i = 530; i < 560; ++i) readings[i].value = 0;
        readings[900].value = 40;
        folder_.write("a.csv", tableOf(readings));
        const auto result = json(quick("a.csv --cleaned false.csv -o map.csv"));
        QVERIFY(result["cleaned"] == (nlohmann::json{{"spike", 1}, {"zero dropout", 30}}));
        VERIFY_AT_MOST(errorOfMap(), 0.03);
        VERIFY_MENTIONS(folder_.read("false.csv"), "100,40,40,spike,1,901,1");
        QVERIFY(json("inspect a.csv")["samples"] == 2200);
        QVERIFY(json(quick("a.csv --no-clean -o map.csv"))["samples"] == 2200);
        const QString stated =
            quick("a.csv -o map.csv --length-scale 60 --signal-var 1 --noise-var 0.01");
        QVERIFY(json(stated)["samples"] == 2200);
        QVERIFY(json(stated + " --clean on")["samples"] == 2169);
    }

    void theFalseReadingsGoAndTheFieldStays_data() {
        QTest::addColumn<QString>("arguments");
        QTest::addColumn<int>("cleaned");
        QTest::addColumn<double>("least");
        QTest::addColumn<double>("greatest");
        QTest::newRow("channel") << "channel.csv --cell-m 3" << 0 << 3.0 << 7.0;
        QTest::newRow("lost bottom") << "lost_bottom.csv --cell-m 4" << 15 << 3.0 << 7.0;
        QTest::newRow("error code") << "error_code.csv --cell-m 5" << 72 << 4.0 << 7.7;
        QTest::newRow("on deck") << "on_deck.csv --value oxygen_mg_l --cell-m 10" << 250 << 2.4
                                 << 3.6;
    }
    void theFalseReadingsGoAndTheFieldStays() {
        QFETCH(QString, arguments);
        QFETCH(int, cleaned);
        QFETCH(double, least);
        QFETCH(double, greatest);
        copyCases(arguments.section(' ', 0, 0).toStdString());
        const auto result = json(quick(arguments + " -o map.csv"));
        int count = 0;
        for (const auto& of_reason : result["cleaned"]) count += of_reason.get<int>();
        QCOMPARE(count, cleaned);
        std::vector<double> values;
        for (const SurveyPoint& cell : cellsOf("map.csv")) values.push_back(cell.value);
        VERIFY_NEAR(spreadOf(values).min, least, 0.45);
        VERIFY_NEAR(spreadOf(values).max, greatest, 0.45);
    }

    void sortedRowsLoseNothing() {
        copyCases("sorted.csv");
        QVERIFY(json(quick("sorted.csv --cell-m 50 -o map.csv"))["samples"] == 2700);
    }

    void shufflingRowsWithoutTimesGivesTheSameMap() {
        std::vector<RawSample> readings = laneReadings(gentleBed, 4);
        for (std::size_t i = 300; i < 310; ++i) readings[i].value = 0;
        readings[500].value = 20;
        std::set<std::string> maps;
        for (const std::uint64_t seed : {1, 2, 3}) {
            std::string table = "x,y,depth\n";
            for (const RawSample& reading :
                 pick(readings, Random(seed).permutation(readings.size())))
                table += fmt::format("{},{},{:.3f}\n", reading.position.x, reading.position.y,
                                     reading.value);
            folder_.write("a.csv", table);
            QVERIFY(json("map a.csv --no-validate --cell-m 10 -o map.csv")["samples"] == 789);
            maps.insert(folder_.read("map.csv"));
        }
        QCOMPARE(maps.size(), 1U);
    }

    void aConductivityShowsWhenTheSondeWasLiftedOut() {
        std::string table = "time,x,y,temperature,Cond (uS/cm)\n";
        for (const RawSample& reading : laneReadings(gentleBed, 3)) {
            const bool is_out = reading.position.y == 10 && std::abs(reading.position.x - 100) < 20;
            table += fmt::format("{},{},{},{},{}\n", reading.time_s, reading.position.x,
                                 reading.position.y, reading.value, is_out ? 0.4 : 310);
        }
        folder_.write("a.csv", table);
        QVERIFY(json(quick("a.csv --value temperature -o map.csv"))["cleaned"] ==
                (nlohmann::json{{"out of the water", 39}}));
    }

    void aPoorMapIsBlamedOnWhatMendsIt() {
        const QString with_codes = TRANSECT_TEST_DATA "/cases/error_code.csv";
        QCOMPARE(causesOf(with_codes + " --no-clean"), "cause_false_readings");
        QCOMPARE(causesOf(with_codes), "");
        const auto withSecondDay = [&](const std::function<double(double)>& change) {
            std::vector<RawSample> readings = laneReadings(gentleBed, 3);
            for (const RawSample& first : laneReadings(gentleBed, 3))
                readings.push_back(
                    {first.position + Point{0.5, 0}, change(first.value), first.time_s + 86'400});
            folder_.write("a.csv", tableOf(readings, "reading"));
            return causesOf("a.csv");
        };
        QCOMPARE(withSecondDay([](double value) { return value + 4; }), "cause_levels");
        QCOMPARE(withSecondDay([](double value) { return 100 * value; }), "cause_units");
    }

    void aPoorMapIsBlamedOnALagThatMendsIt() {
        const auto ridges = [](Point p) { return std::sin(p.x / 6 + p.y / 40); };
        const std::vector<RawSample> on_time = laneReadings(ridges, 8);
        std::vector<RawSample> late = on_time;
        constexpr std::size_t kLag = 6;
        for (std::size_t i = kLag; i < late.size(); ++i) late[i].value = on_time[i - kLag].value;
        folder_.write("a.csv", tableOf(late, "reading"));
        QCOMPARE(causesOf("a.csv --length-scale 30 --signal-var 1 --noise-var 0.0025"),
                 "cause_lag");
    }

    void aPoorMapIsBlamedOnAFewWildReadings() {
        Random random(1);
        std::string table = "x,y,reading\n";
        for (int i = 0; i < 300; ++i) {
            const Point p = randomPoint(random, 200);
            table += fmt::format("{},{},{}\n", p.x, p.y, gentleBed(p) + (i % 50 == 0 ? 25 : 0));
        }
        folder_.write("a.csv", table);
        QCOMPARE(causesOf("a.csv --transform none"), "cause_wild_readings");
    }

    void theSpacingOrTheNoiseIsBlamedOnlyWhenNothingHelps() {
        const auto ripples = [](Point p) { return std::sin(p.x / 2 + square(p.y)); };
        folder_.write("a.csv", tableOf(laneReadings(ripples, 6), "reading"));
        QCOMPARE(causesOf("a.csv"), "cause_spacing");
        folder_.write("a.csv", tableOf(laneReadings(gentleBed, 4, 4), "reading"));
        QCOMPARE(causesOf("a.csv"), "cause_noise");
    }

    void aConfidenceColumnIsUsed() {
        std::string table = "x,y,Distance (cm),Confidence (%)\n";
        for (const RawSample& reading : laneReadings(gentleBed, 3)) {
            const bool is_lost = reading.position.y == 20;
            table += fmt::format("{},{},{},{}\n", reading.position.x, reading.position.y,
                                 is_lost ? 9000 : 100 * reading.value, is_lost ? 10 : 100);
        }
        folder_.write("ping.csv", table);
        QVERIFY(json(quick("ping.csv -o map.csv"))["cleaned"]["low confidence"] == 200);
    }

    void aLoneShoalIsNamedByItsPlace() {
        folder_.write("a.csv", tableOf(laneReadings([](Point p) {
                          return p == Point{120, 30} ? 0.8 : gentleBed(p);
                      })));
        VERIFY_MENTIONS(run(quick("a.csv -o map.csv")).errors, "It is at 120, 30.");
    }

    void aDoubtfulStretchWidensTheIntervalAndTheDraws() {
        folder_.write("a.csv", tableOf(laneReadings([](Point p) {
                          return distance(p, {120, 30}) < 2.5 ? gentleBed(p) + 2 : gentleBed(p);
                      })));
        folder_.write("at.csv", "x,y\n120,30\n60,30\n");
        const auto doubt = json(quick("a.csv --at at.csv --draws 400 -o map.csv"))["doubts"].at(0);
        const double chance = doubt["chance_real"];
        const std::vector<SurveyPoint> variances = cellsOf("map.csv", "variance");
        // That of a choice between two beds that are 2 m apart.
        VERIFY_NEAR(variances[0].value, chance * (1 - chance) * square(2.0), 0.12);
        QVERIFY(variances[0].value > 0.5 && variances[1].value < 0.01);
        std::istringstream table(folder_.read("map.csv"));
        std::string row;
        std::getline(std::getline(table, row), row);
        std::vector<double> draws;
        for (const QString& cell : QString::fromStdString(row).split(',').mid(4))
            draws.push_back(cell.toDouble());
        VERIFY_NEAR(spreadOf(draws).variance / variances[0].value, 1, 0.25);
    }

    void aStepInLevelIsWarnedOfAndMatched() {
        std::vector<RawSample> readings = laneReadings();
        for (RawSample& reading : readings) {
            if (roundToInt(reading.position.y / 10) % 2 == 0) continue;
            reading.time_s += 7 * 86'400;
            reading.value -= 0.6;
        }
        folder_.write("a.csv", tableOf(readings));
        VERIFY_MENTIONS(run(quick("a.csv -o map.csv")).errors, "m less than the first");
        const auto result = json(quick("a.csv --match-levels -o map.csv"));
        VERIFY_NEAR(result["corrections"]["levels"][1]["shift"].get<double>(), 0.6, 0.01);
        VERIFY_AT_MOST(errorOfMap(), 0.03);
    }

    void aLagIsWarnedOfAndCorrected() {
        const std::vector<RawSample> prompt = laneReadings();
        std::vector<RawSample> late = prompt;
        for (std::size_t i = 8; i < late.size(); ++i) late[i].value = prompt[i - 8].value;
        folder_.write("a.csv", tableOf(late));
        VERIFY_MENTIONS(run(quick("a.csv -o map.csv")).errors, "s late");
        for (const char* lag : {"auto", "8"}) {
            const auto result = json(quick(QString("a.csv -o map.csv --lag-s ") + lag));
            VERIFY_NEAR(result["corrections"]["lag_s"].get<double>(), 8, 0.5);
            VERIFY_AT_MOST(errorOfMap(), 0.03);
        }
        folder_.write("b.csv", "x,y,depth\n0,0,1\n5,0,2\n");
        VERIFY_MENTIONS(run("inspect b.csv --lag-s 2").errors, "no times");
    }

    void unitOffsetAndWaterLevelApplyInThatOrder() {
        folder_.write("a.csv",
                      "time,x,y,depth (ft)\n2024-05-01 10:15,0,0,10\n2024-05-01 "
                      "10:45,5,0,10\n2024-05-02 10:00,9,0,10\n");
        folder_.write("gauge.csv", "time;level (cm)\n2024-05-01 10:00;20\n2024-05-01 11:00;60,0\n");
        VERIFY_NEAR(meanRead("a.csv --unit m"), 3.048, 1e-12);
        VERIFY_NEAR(meanRead("a.csv --unit m --offset 0.25 --water-level gauge.csv"),
                    3.048 + 0.25 - 0.4, 1e-12);
        VERIFY_NEAR(meanRead("a.csv --water-level gauge.csv"), 10 - 0.4 / 0.3048, 1e-12);
        QVERIFY(
            json(
                "inspect a.csv --water-level gauge.csv")["skipped"]["no water level at its time"] ==
            1);
        folder_.write("down.csv", "time,x,y,z\n2024-05-01 10:30,0,0,-3\n");
        VERIFY_NEAR(meanRead("down.csv --water-level gauge.csv"), -2.6, 1e-12);
        folder_.write("old.csv", "2020-05-01 10:00,0.2\n2020-05-01 11:00,0.3\n");
        VERIFY_MENTIONS(run("inspect a.csv --water-level old.csv").errors, "cover none");
        folder_.write("salt.csv", "x,y,salinity (psu)\n0,0,30\n");
        VERIFY_MENTIONS(run("inspect salt.csv --unit m").errors, "no unit of length");
    }

    void aShorelineAndIntervalsReachTheFile() {
        folder_.write("a.csv", tableOf(laneReadings(gentleBed, 3)));
        folder_.write("lake.wkt", "POLYGON ((-20 -20, 210 -20, 210 40, -20 40, -20 -20))");
        folder_.write("bank.wkt", "LINESTRING (-20 -20, -20 40)");
        folder_.write("at.csv", "x,y\n-20,10\n209,10\n");
        const auto result =
            json(quick("a.csv --boundary lake.wkt --shore 0 --shoreline bank.wkt --at at.csv "
                       "--intervals -o map.csv"));
        QVERIFY(result["model"]["shore"] == 0);
        QVERIFY(folder_.read("map.csv").starts_with("x,y,mean,variance,low,high\n"));
        VERIFY_NEAR(cellsOf("map.csv")[0].value, 0, 1e-6);
        VERIFY_AT_MOST(cellsOf("map.csv", "low")[1].value, gentleBed({209, 10}));
        VERIFY_AT_MOST(gentleBed({209, 10}), cellsOf("map.csv", "high")[1].value);
        VERIFY_MENTIONS(
            run(quick("a.csv --boundary lake.wkt --shoreline bank.wkt -o map.csv")).errors,
            "needs --shore");
    }

    void nonDetectsAreSamples() {
        folder_.write(
            "wells.csv",
            "well,x,y,benzene\nA,0,0,180\nB,40,0,<1\nC,80,0,< 1\nD,0,40,≤0.5\nE,40,40,>200\n");
        const std::vector<SurveyPoint> wells = cellsOf("wells.csv", "benzene");
        QCOMPARE(wells.size(), 5U);
        QVERIFY(wells[0].limit == Limit::None && wells[2].limit == Limit::Below &&
                wells[4].limit == Limit::Above);
        QCOMPARE(wells[3].value, 0.5);
        QVERIFY(json("map wells.csv -o map.csv")["model"]["transform"] == "log");
    }

    void aContinentIsCoveredAndTheGlobeRefused() {
        folder_.write(
            "wide.csv",
            "lon,lat,value\n-124,26,7\n-96,26,8\n-68,26,9\n-124,49,15\n-96,49,16\n-68,49,17\n");
        const auto bounds = json("map wide.csv -o map.csv")["grid"]["bounds"];
        QVERIFY(bounds[0] < -124 && bounds[1] < 26 && bounds[2] > -68 && bounds[3] > 49);
        folder_.write("globe.csv", "lon,lat,value\n-170,-50,1\n-60,0,2\n40,50,3\n145,0,4\n");
        VERIFY_MENTIONS(run("map globe.csv -o map.csv").errors, "too much of the globe");
    }

    void aMissionIsScoredWithItsShoreAndKeepsIt() {
        const QString mission =
            "run --example strait --algorithm lawnmower --robots 1 --budget-m 300000";
        const double without = json(mission)["rmse"];
        const double with_shore = json(mission + " --set shore=0 -o m.transect")["rmse"];
        VERIFY_AT_MOST(with_shore, 0.9 * without);
        QVERIFY(
            openProject(InputFile(folder_.path("m.transect"))).world->setup.survey_model.shore ==
            0.0);
    }

    void realSurveysGiveSaneMaps() {
        PUBLIC_DATA(kona, "surveys/ping_kona.csv");
        json(QString("map %1 --unit m --no-validate -o map.csv").arg(kona.c_str()));
        for (const SurveyPoint& cell : cellsOf("map.csv"))
            QVERIFY(cell.value >= 0 && cell.value < 45);
        PUBLIC_DATA(ela, "surveys/ela227_soundings.csv");
        QVERIFY(json(quick(QString("%1 --crs EPSG:4326 -o map.csv")
                               .arg(ela.c_str())))["cleaned"]["stray fix"] == 6);
        // Several lines cross its narrow anomalies.
        PUBLIC_DATA(soil, "surveys/soil_emi_trimpley.csv");
        VERIFY_AT_MOST(
            3880, json(quick(QString("%1 --value HCP0.71 -o map.csv").arg(soil.c_str())))["samples"]
                      .get<int>());
    }
};

QTEST_GUILESS_MAIN(RealSurveyTest)
#include "real_survey_test.moc"
