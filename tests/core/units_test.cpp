#include "core/base/time_in_words.h"
#include "core/field/length_unit.h"
#include "core/io/any_file.h"
#include "core/io/table/heading.h"
#include "tests/command_line.h"
#include "tests/made_surveys.h"

/// Units and signs, on one lake whose volume is known from its plain file.
class UnitsTest : public QObject, CommandLine {
    Q_OBJECT

    static constexpr double kLakeM3 = 301'000;
    static constexpr const char* kLake = " --boundary lake.wkt --shore 0";

    nlohmann::json mapOf(const QString& arguments) const {
        return json("map --no-validate --cell-m 20 --kernel matern32 --stationary -o out.csv " +
                    arguments);
    }
    static void verifyVolume(const nlohmann::json& result, double volume_m3) {
        REQUIRE(result.contains("volume_m3"));
        VERIFY_NEAR(result["volume_m3"].get<double>(), volume_m3, 0.01 * volume_m3);
    }
    /// The second half of the lake, with each depth multiplied.
    void writeSecondHalf(const std::string& heading, double factor) const {
        std::string text = "time,x,y," + heading + "\n";
        for (const SurveyPoint& sample : readSurvey(caseFile("levels/sign_b.csv")).samples)
            text += fmt::format("{},{},{},{}\n", sample.time_s, sample.position.x,
                                sample.position.y, -factor * sample.value);
        folder_.write("b.csv", text);
    }

private slots:
    void aTimeInWordsNamesItsUnits() {
        QCOMPARE(timeInWords(45), "45 s");
        QCOMPARE(timeInWords(527), "9 min");
        QCOMPARE(timeInWords(7190), "2 h 0 min");
        QCOMPARE(timeInWords(10 * 86'400), "10 days");
    }

    void initTestCase() { copyCases("levels"); }

    void aHeadingGivesItsUnitInAnyUsualWay() {
        for (const char* heading :
             {"DepthFt", "DEPTHFT", "depthft", "depth-ft", "Depth/ft", "Depth (ft) (123456)",
              "depth_ft_corrected", "Depth (ft below NAVD88)", "Depth (in feet)",
              "Depth, feet (LGR S/N: 20391)", "Depth (ft) (port)", "Depth in foot", "ElevFeet"})
            QVERIFY2(metresIn(Heading(heading).quantity.unit) == 0.3048, heading);
        for (const char* heading : {"Depth", "DepthRateFtPerMin", "Speed (m s-1)", "Flow (ft/s)",
                                    "depth_in_lake", "Depth (123456)", "hh_mm_ss", "Zoom"})
            QVERIFY2(!metresIn(Heading(heading).quantity.unit), heading);
        QCOMPARE(Heading("DepthFt").quantity.label(), "Depth (ft)");
        QCOMPARE(Heading("Temp, °C (LGR S/N: 1, SEN S/N: 1)").quantity.label(), "Temp (°C)");
        const auto range = json("inspect serial_unit.csv --unit m")["value"];
        VERIFY_NEAR(range["min"].get<double>(), 4.563, 1e-3);
        VERIFY_NEAR(range["max"].get<double>(), 6.828, 1e-3);
    }

    void aSecondRowOrAColumnGivesTheUnit() {
        for (const char* table :
             {"x,y,depth\nm,m,ft\n1,2,3\n4,5,6\n", "x,y,depth\n,,[ft]\n1,2,3\n4,5,6\n",
              "x,y,depth,unit\n1,2,3,ft\n4,5,6,ft\n"}) {
            const Survey survey = readSurvey(folder_.write("a.csv", table));
            QCOMPARE(survey.quantity.unit, "ft");
            QCOMPARE(survey.samples.size(), 2U);
        }
        findingOf(
            readSurvey(folder_.write("a.csv", "x,y,depth,unit\n1,2,3,ft\n4,5,6,m\n")).findings,
            "units_differ");
    }

    void feetGiveTheVolumeOfMetres() {
        verifyVolume(mapOf(QString("depthft.csv") + kLake), kLakeM3);
        std::string table = folder_.read("depthft.csv");
        folder_.write("bare.csv", table.replace(table.find("DepthFt"), 7, "depth"));
        QCOMPARE(
            remedyIn(mapOf(QString("bare.csv") + kLake), "no_unit")["setting"].get<std::string>(),
            "from_unit");
        verifyVolume(mapOf(QString("bare.csv --from-unit ft") + kLake), kLakeM3);
        VERIFY_MENTIONS(run("inspect bare.csv --from-unit fet").errors, "no unit of length");
        VERIFY_MENTIONS(run("inspect bare.csv --from-unit other.csv=ft").errors,
                        "no survey has that name");
    }

    void surveysThatDifferByAUnitAreNotLevelled() {
        struct Case {
            const char* heading;
            double factor;
            const char* unit;
        };
        for (const Case& file : {Case{"depth", 1 / 0.3048, "ft"},
                                 {"depth_m", 1 / 0.3048, "ft"},
                                 {"depth", 100, "cm"},
                                 {"depth_ft", 1, "m"}}) {
            writeSecondHalf(file.heading, file.factor);
            const auto wrong = mapOf("sign_a.csv b.csv --match-levels");
            const auto remedy = remedyIn(wrong, "units_differ");
            QVERIFY(!wrong["corrections"].contains("levels"));
            // Where both name a unit and the two disagree, either could be the one that is wrong.
            if (std::string(file.unit) == "m") continue;
            QCOMPARE(remedy["value"].get<std::string>(), file.unit);
            QCOMPARE(remedy["file"].get<std::string>(), "b.csv");
            const auto mended =
                mapOf(QString("sign_a.csv b.csv --from-unit b.csv=") + file.unit + kLake);
            verifyVolume(mended, kLakeM3);
            QCOMPARE(mended["findings"].dump().find("grave"), std::string::npos);
        }
    }

    void aUnitShowsThroughAStepInLevel() {
        std::string text = "x,y,depth\n";
        for (const SurveyPoint& sample : readSurvey(caseFile("levels/lake.csv")).samples)
            text += fmt::format("{},{},{}\n", sample.position.x, sample.position.y + 1,
                                (sample.value + 1.2) / 0.3048);
        folder_.write("b.csv", text);
        QCOMPARE(remedyIn(mapOf("lake.csv b.csv --length-scale 30"), "units_differ")["value"]
                     .get<std::string>(),
                 "ft");
    }

    void aStepInLevelIsNoUnit() {
        std::vector<RawSample> readings = laneReadings();
        std::vector<RawSample> later;
        for (RawSample reading : readings) {
            reading.position.y += 5;
            reading.value = gentleBed(reading.position) + 1;
            later.push_back(reading);
        }
        folder_.write("a.csv", tableOf(readings));
        folder_.write("b.csv", tableOf(later));
        const auto result = mapOf("a.csv b.csv --length-scale 30");
        QCOMPARE(result["findings"].dump().find("_differ"), std::string::npos);
        QCOMPARE(remedyIn(result, "level_step")["setting"].get<std::string>(), "match_levels");
    }

    void depthsOfEitherSignMakeOneLake() {
        for (const char* files :
             {"sign_a.csv sign_b.csv", "sign_b.csv sign_a.csv --match-levels"}) {
            const auto result = mapOf(QString(files) + kLake);
            verifyVolume(result, kLakeM3);
            QCOMPARE(remedyIn(result, "sign_turned")["value"].get<std::string>(), "keep");
            QCOMPARE(result["findings"].dump().find("level_step"), std::string::npos);
        }
        const double mean_m = json("inspect lake.csv")["value"]["mean"];
        VERIFY_NEAR(
            json("inspect sign_a.csv sign_b.csv --offset 0.5")["value"]["mean"].get<double>(),
            mean_m + 0.5, 1e-9);
        const auto kept = mapOf("sign_a.csv sign_b.csv --sign sign_b.csv=keep --length-scale 30");
        QCOMPARE(remedyIn(kept, "signs_differ")["file"].get<std::string>(), "sign_b.csv");
        VERIFY_NEAR(json("inspect sign_a.csv sign_b.csv --sign sign_b.csv=turn")["value"]["mean"]
                        .get<double>(),
                    mean_m, 1e-9);
    }

    void aDraftThatLiftsNegativeDepthsIsDoubted() {
        QCOMPARE(
            remedyIn(json("inspect neg.csv --offset 0.5"), "draft_sign")["value"].get<double>(),
            -0.5);
        const auto result = mapOf(QString("neg.csv --offset -0.5") + kLake);
        verifyVolume(result, kLakeM3);
        QVERIFY(result["findings"].empty());
        VERIFY_MENTIONS(run("inspect lake.csv --offset -20").errors,
                        "turns the sign of every depth");
    }

    void heightsGiveTheVolumeBelowTheirShore() {
        // A paraboloid holds half of its cylinder.
        constexpr double kBowlM3 = kPi * 150 * 150 * 8 / 2;
        const QString bowl = "bowl_elev.csv --boundary bowl.geojson";
        const auto result = mapOf(bowl + " --shore 412.5 -o chart.png --report report.pdf");
        verifyVolume(result, kBowlM3);
        VERIFY_NEAR(result["max_depth_m"].get<double>(), 8, 0.1);
        QCOMPARE(result["findings"].dump().find("shore_far"), std::string::npos);
        QCOMPARE(remedyIn(mapOf(bowl + " --shore 0"), "shore_far")["setting"].get<std::string>(),
                 "shore");
        // So low a lake lies near 0, but its banks still lead away from it.
        QVERIFY(!remedyIn(mapOf(bowl + " --offset -404 --shore 0"), "shore_far").is_null());
        QVERIFY(!remedyIn(mapOf(bowl), "no_shore").is_null());
    }

    void aFlagReplacesTheSavedStep() {
        const double mean_m = json("inspect lake.csv")["value"]["mean"];
        const auto meanWith = [&](const QString& flags) {
            return json("inspect offset_project.json " + flags)["value"]["mean"].get<double>();
        };
        VERIFY_NEAR(meanWith(""), mean_m + 0.5, 1e-9);
        VERIFY_NEAR(meanWith("--offset 0.5"), mean_m + 0.5, 1e-9);
        VERIFY_NEAR(meanWith("--offset 0.2"), mean_m + 0.2, 1e-9);
        VERIFY_NEAR(meanWith("--unit ft"), (mean_m + 0.5) / 0.3048, 1e-9);
        VERIFY_NEAR(meanWith("--from-unit ft --unit m"), (mean_m + 0.5) * 0.3048, 1e-9);
    }
};

QTEST_GUILESS_MAIN(UnitsTest)
#include "units_test.moc"
