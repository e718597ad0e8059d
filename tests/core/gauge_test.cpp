#include "core/io/any_file.h"
#include "core/io/table/level_file.h"
#include "tests/command_line.h"

/// Gauges' tables, their datums and their time zones.
class GaugeTest : public QObject, CommandLine {
    Q_OBJECT

    /// The true means of the two surveys, once their tides are taken off.
    static constexpr double kLakeMeanM = 4.382;
    static constexpr double kBowlMeanM = 5.000;
    /// 2024-05-01 10:30 UTC.
    static constexpr double kHalfPastTen = 1'714'559'400;

    double meanOf(const QString& arguments) const {
        return json("inspect " + arguments)["value"]["mean"];
    }
    WaterLevels levelsOf(const std::string& table) const {
        return readWaterLevels(folder_.write("own.csv", table), {});
    }

private slots:
    void initTestCase() { copyCases("levels"); }

    void tablesAreReadInTheirUsualLayouts() {
        for (const char* table :
             {"1714557600,0.25\n1714561200,0.75\n",
              "Gauge 7\nDate Time Level\n2024-05-01 10:00 0.25\n2024-05-01 11:00 0.75\n",
              "Gauge 7, north pier\ntime,level\n2024-05-01 10:00,0.25\n2024-05-01 11:00,0.75\n",
              "time\ttemp\tstage\r\n2024-05-01T11:00Z\t9\t0.75\r\n2024-05-01T10:00Z\t8\t0.25\r\n",
              "2024-05-01 10:00;0,25\n2024-05-01 10:20;-9999\n2024-05-01 11:00;0,75\n",
              ("Date Time, Water Level, Sigma, F\n2024-05-01 10:00,0.25,0.01,0\n2024-05-01 "
               "11:00,0.75,0.02,0\n"),
              "time,level\n2024-05-01 09:00,NaN\n2024-05-01 10:00,0.25\n2024-05-01 11:00,0.75\n",
              ("#,\"Date Time, GMT-04:00\",\"Level, m (LGR S/N: 7)\"\n1,2024-05-01 "
               "06:00,0.25\n2,2024-05-01 07:00,0.75\n"),
              "time,level\n2024-05-01 10:00,0.25 m\n2024-05-01 11:00,0.75 m\n",
              "time,level\n2024-05-01 12:00 CEST,0.25\n2024-05-01 13:00 CEST,0.75\n",
              "time,level\n2024-05-01 10:00,0.25\nlevel,time\n0.75,2024-05-01 11:00\n"}) {
            const double level = levelsOf(table).at(kHalfPastTen);
            QVERIFY2(std::abs(level - 0.5) < 1e-12, table);
        }
        VERIFY_NEAR(levelsOf("0,0.25\n600,0.75\n").at(300), 0.5, 1e-12);
        VERIFY_MENTIONS(textOf(levelsOf("1714557600,0.25,9\n").findings), "The value is column 2");
        VERIFY_REFUSED(levelsOf("no,data\n"), "no row has a time");
        VERIFY_REFUSED(levelsOf("time,predicted,verified\n2024-05-01 10:00,1,2\n"),
                       "<level_value>");
    }

    void everyFormOfOneGaugeGivesTheSameDepths() {
        for (const char* gauge :
             {"gauge.csv", "gauge_swapped.csv", "gauge_serial.csv", "gauge_mdy.csv",
              "gauge_unitsrow.csv", "gauge_asl.csv --datum 312"})
            VERIFY_NEAR(meanOf(QString("tidal.csv --water-level ") + gauge), kLakeMeanM, 2e-3);
        QVERIFY(json("inspect tidal.csv --water-level gauge_mdy.csv")["findings"].empty());
    }

    void aGaugeAboveSeaLevelAsksForItsDatum() {
        const auto result = json("inspect tidal.csv --water-level gauge_asl.csv");
        QCOMPARE(result["findings"][0]["gravity"].get<std::string>(), "grave");
        QCOMPARE(remedyIn(result, "sign_changed")["setting"].get<std::string>(), "datum");
        QVERIFY(
            json("inspect tidal.csv --offset 312 --water-level gauge_asl.csv")["findings"].empty());
        VERIFY_MENTIONS(run("inspect tidal.csv --datum 312").errors, "use --water-level");
        folder_.write(
            "saved.json",
            R"({"format": 2, "area": {"file": "lake.wkt"}, "surveys": [{"file": "tidal.csv",
            "recipe": [{"step": "water_level", "file": "gauge_asl.csv", "set": {"datum": 300}}]}]})");
        VERIFY_NEAR(meanOf("saved.json --datum 312"), kLakeMeanM, 2e-3);
    }

    void aLongGapIsNotBridged() {
        VERIFY_MENTIONS(run("inspect tidal.csv --water-level gauge_outage.csv").errors,
                        "a gap from 2025-06-10 03:20 to 13:40");
        const WaterLevels levels =
            levelsOf("0,1\n600,2\n1200,3\n4200,8\n4800,9\n5400,9\n20000,0\n");
        VERIFY_NEAR(levels.at(1800), 4, 1e-12);
        QCOMPARE(levels.at(5900), 9.0);
        QVERIFY(std::isnan(levels.at(6100)));
        QCOMPARE(levels.at(19'500), 0.0);
    }

    void aTableWithNoZoneBesideASurveyWithOneIsDoubted() {
        QVERIFY(json("inspect tide_survey.csv --water-level tide_offset.csv")["findings"].empty());
        const QString local = "tide_survey.csv --water-level tide_local.csv";
        QCOMPARE(remedyIn(json("inspect " + local), "zone_unknown")["setting"].get<std::string>(),
                 "level_zone");
        for (const char* zone : {"+02:00", "+2", "UTC+2", "Europe/Oslo"})
            VERIFY_NEAR(meanOf(local + " --level-zone " + zone), kBowlMeanM, 1e-3);
        VERIFY_MENTIONS(run("inspect " + local + " --level-zone Mars").errors, "is no time zone");
        VERIFY_MENTIONS(run("inspect tide_survey.csv --zone +02:00").errors, "has no effect");
        // The zone of a survey is that of its gauge too, if neither names one.
        VERIFY_NEAR(meanOf("tidal.csv --zone=-05:00 --water-level gauge.csv"), kLakeMeanM, 2e-3);
    }

    void localTimesRunOnWhenTheClocksGoBack() {
        std::string table = "time,x,y,depth\n";
        for (const char* clock : {"01:30", "02:00", "02:30", "02:00", "02:30", "03:00"})
            table += fmt::format("2024-10-27 {},1,2,3\n", clock);
        const Survey survey = readSurvey(folder_.write("own.csv", table), {.zone = "Europe/Oslo"});
        // 2024-10-26 23:30 UTC.
        constexpr double kFirstS = 1'729'985'400;
        for (std::size_t i = 0; i < survey.samples.size(); ++i)
            QCOMPARE(survey.samples[i].utc_s - kFirstS, 1800 * real(i));
    }

    void aUsgsTableHasItsZoneAndItsUnit() {
        const WaterLevels levels = readWaterLevels(caseFile("levels/tide_gauge.rdb"), {});
        QCOMPARE(levels.entries.size(), 80U);
        VERIFY_NEAR((levels.at(1'717'236'000) - 1200) * 0.3048, -0.847, 2e-3);
        VERIFY_NEAR(meanOf("tide_survey.csv --water-level tide_gauge.rdb --datum 1200"), kBowlMeanM,
                    2e-3);
        const WaterLevels of_two = levelsOf(
            "#  11  00060  Discharge, cubic feet per second\n#  12  00072  Stream stage, meters\n"
            "agency_cd\tsite_no\tdatetime\ttz_cd\t11_00060\t11_00060_cd\t12_00072\t12_00072_cd\n"
            "5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n"
            "USGS\t01\t2024-05-01 03:00\tPDT\t629\tP\t0.25\tP\n"
            "USGS\t01\t2024-05-01 03:15\tPDT\t629\tP\tEqp\tP\n"
            "USGS\t01\t2024-05-01 04:00\tPDT\t640\tP\t0.75\tP\n");
        QCOMPARE(of_two.unit, "meters");
        VERIFY_NEAR(of_two.at(kHalfPastTen), 0.5, 1e-12);
    }

    void theUnitOfAGaugeCanBeGiven() {
        folder_.write("feet.csv", "time,x,y,depth_ft\n2024-05-01 10:30,0,0,10\n");
        folder_.write("own.csv", "time,level\n2024-05-01 10:00,1\n2024-05-01 11:00,1\n");
        QCOMPARE(remedyIn(json("inspect feet.csv --water-level own.csv"), "unit_assumed")["value"]
                     .get<std::string>(),
                 "ft");
        VERIFY_NEAR(meanOf("feet.csv --water-level own.csv --level-unit ft"), 9, 1e-12);
    }
};

QTEST_GUILESS_MAIN(GaugeTest)
#include "gauge_test.moc"
