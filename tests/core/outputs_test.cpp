// An input is never an output, and recorded data is never replaced without a copy.
#include <QDir>
#include <QRegularExpression>

#include "core/io/project/scenario_file.h"
#include "core/workflow/log_replay.h"
#include "tests/command_line.h"
#include "tests/link/pond.h"

class OutputsTest : public QObject, private CommandLine {
    Q_OBJECT

    /// The dated copies of a file.
    QStringList copiesOf(const QString& stem) const {
        return QDir(folder_.path("").c_str()).entryList({stem + ".2*"});
    }
    void writeRecording(const std::string& name) const {
        const Survey log{.samples = {{{0, 0}, 3, 0}, {{10, 5}, 4, 10}, {{20, 0}, 5, 20}}};
        Findings none;
        remap(recordingOf({log}, "day", none), ModelSpec(), folder_.path(name));
    }

    const QString model_ = " --length-scale 30 --signal-var 1 --noise-var 0.01 ";

private slots:
    void initTestCase() {
        writeSurvey("day.csv");
        writeSurvey("better.csv", {1, 0});
        writeRecording("day.transect");
        folder_.write("pond.json", kPond);
        folder_.write("lake.geojson", R"({"type": "Polygon",
            "coordinates": [[[5, 60], [5.002, 60], [5.002, 60.001], [5, 60.001], [5, 60]]]})");
        folder_.write("lake.json", R"({"format": 1, "area": {"file": "lake.geojson"}})");
        folder_.write("area.wkt", "POLYGON((0 0,100 0,100 100,0 100,0 0))");
        std::filesystem::create_symlink("day.csv", folder_.path("link.csv"));
        std::filesystem::create_symlink("day.transect", folder_.path("mission.csv"));
    }

    void anInputIsNeverAnOutput_data() {
        QTest::addColumn<QString>("command");
        QTest::addColumn<QString>("input");
        const auto add = [](const QString& command, const char* input) {
            QTest::newRow(qPrintable(command)) << command << input;
        };
        add("plan area.wkt --from day.csv --max-var 0.5 -o day.csv", "day.csv");
        add("plan area.wkt --from day.csv --max-var 0.5 -o link.csv", "day.csv");
        add("plan --sites day.csv -o ./day.csv", "day.csv");
        add("plan lake.json --max-var 0.5 -o lake.geojson" + model_, "lake.geojson");
        add("map day.csv -o day.csv", "day.csv");
        add("correct day.csv --positions better.csv -o better.csv", "better.csv");
        add("run day.transect -o day.transect", "day.transect");
        add("export day.transect --what samples -o mission.csv", "day.transect");
        add("figure day.transect --view plot:samples -o mission.csv", "day.transect");
    }
    void anInputIsNeverAnOutput() {
        QFETCH(QString, command);
        QFETCH(QString, input);
        const std::string before = folder_.read(input.toStdString());
        const Outcome outcome = run(command);
        QCOMPARE(outcome.status, 1);
        VERIFY_MENTIONS(outcome.errors, "also an input");
        QVERIFY(folder_.read(input.toStdString()) == before);
    }

    void aRecordedMissionIsKept_data() {
        QTest::addColumn<QString>("command");
        QTest::addColumn<QString>("stem");
        QTest::newRow("run") << "run pond.json --budget-m 50"
                             << "first";
        QTest::newRow("a second output") << "run pond.json --budget-m 50 -o other.transect"
                                         << "second";
        QTest::newRow("record") << "record --link nmea:serial://none --seconds 0.1"
                                << "third";
    }
    void aRecordedMissionIsKept() {
        QFETCH(QString, command);
        QFETCH(QString, stem);
        const std::string name = stem.toStdString() + ".transect";
        writeRecording(name);
        const std::string before = folder_.read(name);
        VERIFY_MENTIONS(run(command + " -o " + name.c_str()).errors, "is kept as");
        run(command + " -o " + name.c_str());
        QCOMPARE(copiesOf(stem).size(), 1);
        QVERIFY(folder_.read(copiesOf(stem).front().toStdString()) == before);
    }

    void anotherDaysSurveyIsKept() {
        writeSurvey("monday.csv");
        const std::string before = folder_.read("monday.csv");
        json("map day.csv --no-validate --cell-m 10 -o monday.csv" + model_);
        QVERIFY(folder_.read(copiesOf("monday").at(0).toStdString()) == before);
    }

    void whatCanBeMadeAgainIsSimplyReplaced() {
        for (int time = 0; time < 2; ++time) {
            json(
                "map day.csv --no-validate --cell-m 10 -o again.csv -o again.geojson -o again.tif" +
                model_);
            json(
                "plan lake.geojson --max-var 0.5 -o tour.csv -o tour.kml -o tour.gpx -o "
                "tour.geojson "
                "-o tour.waypoints" +
                model_);
        }
        QVERIFY(copiesOf("*").filter(QRegularExpression("^(again|tour)")).isEmpty());
    }

    void anAutopilotsFileKeepsClearUnlessToldOtherwise() {
        const QString plan = "plan lake.geojson --max-var 0.5" + model_;
        QCOMPARE(json(plan + "-o a.csv")["clearance_m"].get<double>(), 0.0);
        QCOMPARE(json(plan + "-o a.csv -o a.plan")["clearance_m"].get<double>(), 4.0);
        QCOMPARE(json(plan + "--clearance-m 0 -o a.plan")["clearance_m"].get<double>(), 0.0);
    }
};

QTEST_GUILESS_MAIN(OutputsTest)
#include "outputs_test.moc"
