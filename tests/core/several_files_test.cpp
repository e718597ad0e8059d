#include "tests/command_line.h"
#include "tests/made_surveys.h"

/// Several files, or a folder of them, are one survey.
class SeveralFilesTest : public QObject, CommandLine {
    Q_OBJECT

    static constexpr const char* kModel =
        " --kernel se --length-scale 40 --signal-var 2 --noise-var 0.01 --no-validate";

private slots:
    void initTestCase() {
        const std::vector<RawSample> readings = laneReadings(gentleBed, 2);
        std::vector<RawSample> second(readings.begin() + 200, readings.end());
        for (RawSample& reading : second) reading.value *= 100;
        std::filesystem::create_directory(folder_.path("day"));
        folder_.write("whole.csv", tableOf(readings));
        folder_.write("day/1.csv", tableOf({readings.begin(), readings.begin() + 200}));
        folder_.write("day/2.csv", tableOf(second, "depth_cm"));
        folder_.write("day/notes.txt", "Wind 4, from the west.\n");
        folder_.write("points.csv", "x,y\n50,2\n150,9\n");
    }

    void partsMapAsTheWholeDoesWhateverTheirUnits() {
        const auto meanFrom = [&](const QString& files) {
            json("map " + files + kModel + " --at points.csv -o at.csv");
            return json("inspect at.csv --value mean")["value"]["mean"].get<double>();
        };
        const double whole = meanFrom("whole.csv");
        VERIFY_NEAR(meanFrom("day/1.csv day/2.csv"), whole, 1e-4);
        VERIFY_NEAR(meanFrom("day"), whole, 1e-4);
    }

    void aStrayFileInAFolderIsNamedButOneThatWasAskedForIsAnError() {
        QCOMPARE(json("inspect day")["samples"].get<int>(), 400);
        VERIFY_MENTIONS(run("inspect day").errors, "notes.txt");
        QCOMPARE(run("inspect day/1.csv day/notes.txt").status, 1);
    }

    void aDayThatBeginsLikeAnExportIsRead() {
        QCOMPARE(json("inspect " TRANSECT_TEST_DATA "/cases/folder_ts")["samples"].get<int>(), 454);
    }

    void whateverIsPassedOverIsNamed() {
        std::filesystem::create_directories(folder_.path("mixed/a/b/c/deep"));
        folder_.write("mixed/day.csv", folder_.read("day/1.csv"));
        folder_.write("mixed/day.002", folder_.read("day/2.csv"));
        folder_.write("mixed/map.csv", "x,y,mean,variance\n1,2,3,4\n");
        for (int i = 10; i < 30; ++i) folder_.write(fmt::format("mixed/{}.heic", i), "");
        for (const QString& command :
             {QString("inspect mixed"), "map mixed -o m.tif" + QString(kModel)}) {
            const Outcome outcome = run(command);
            QCOMPARE(outcome.status, 0);
            for (const char* name : {"day.002", "map.csv", "c/deep", "20 files from mixed/10.heic"})
                VERIFY_MENTIONS(outcome.errors, name);
        }
        const nlohmann::json named = json("inspect mixed mixed/day.002");
        QCOMPARE(named["samples"].get<int>(), 400);
        for (const nlohmann::json& finding : named["findings"]) {
            if (finding["kind"] == "file_passed_over")
                QVERIFY(finding.dump().find("day.002") == std::string::npos);
        }
    }

    void aFileThatIsGivenTwiceCountsOnce() {
        QCOMPARE(json("inspect day day/1.csv")["samples"].get<int>(), 400);
    }

    void castsMakeASurvey() {
        std::filesystem::create_directory(folder_.path("casts"));
        for (int i = 0; i < 5; ++i) {
            const QString cast = QString::fromStdString(caseFile("castaway.csv").head(1000));
            folder_.write(
                fmt::format("casts/{}.csv", i),
                QString(cast).replace("58.2", QString::number(58.2 + 0.001 * i)).toStdString());
        }
        const auto facts = json("inspect casts");
        QCOMPARE(facts["samples"].get<int>(), 5);
        QCOMPARE(facts["bounds"][3].get<double>(), 58.204);
    }

    void aPlanStartsFromAFolderAndTakesAnError() {
        folder_.write("area.wkt", "POLYGON ((0 0, 200 0, 200 80, 0 80, 0 0))");
        const QString plan =
            "plan area.wkt --kernel se --length-scale 40 --signal-var 2 --noise-var 0.01 -o "
            "plan.csv ";
        const auto by_error = json(plan + "--from day --max-error 0.98");
        const auto by_variance = json(plan + "--from whole.csv --max-var 0.25");
        VERIFY_AT_MOST(by_error["max_variance"].get<double>(), 0.25);
        QCOMPARE(by_error["sites"].get<int>(), by_variance["sites"].get<int>());
    }
};

QTEST_GUILESS_MAIN(SeveralFilesTest)
#include "several_files_test.moc"
