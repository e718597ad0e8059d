#include "tests/command_line.h"

#include <QThread>
#include <QtGui/QImage>

#include "core/base/text.h"
#include "core/workflow/replay.h"

class CommandLineTest : public QObject, private CommandLine {
    Q_OBJECT

    double firstMean(const std::string& name) const {
        const std::string text = folder_.read(name);
        return *parseNumber(split(split(text, '\n')[1], ',')[2]);
    }

private slots:
    void exitStatusTellsUsageFromBadInput() {
        QCOMPARE(json("list")["algorithms"].size(), 12U);
        QCOMPARE(run("run --no-such-flag").status, 2);
        QCOMPARE(run("run --example atlantis").status, 1);
        VERIFY_MENTIONS(run("map missing.csv -o a.tif").errors, "missing.csv");
    }

    void aRunIsExportedAndDrawn() {
        folder_.write("a.json",
                      R"({"format": 1, "area": {"boundary": [[0, 0], [90, 0], [90, 60], [0, 60]]},
            "field": {"name": "<b>Salt</b> & co", "shapes": [{"type": "random", "value": 2, "length_scale_m": 20}]}})");
        const nlohmann::json result =
            json("run a.json --algorithm rag --robots 2 --budget-m 400 -o a.transect");
        VERIFY_AT_MOST(result["rmse"].get<double>(), 0.5 * result["initial_rmse"].get<double>());
        QCOMPARE(json("export a.transect --what samples -o a.csv")["rows"].get<int>(),
                 result["samples"].get<int>());
        QVERIFY(folder_.read("a.csv").starts_with("time_s,robot,x,y,value\n"));
        for (const QString view : {"mean", "graph", "plot:rmse"}) {
            json("figure a.transect --width-mm 100 --dpi 127 -o a.png -o a.svg -o a.pdf --view " +
                 view);
            QCOMPARE(QImage(folder_.path("a.png").c_str()).width(), 500);
            VERIFY_MENTIONS(folder_.read("a.svg"),
                            view == "mean" ? "&lt;b&gt;Salt&lt;/b&gt; &amp; co" : "<text");
            QVERIFY(folder_.read("a.pdf").find("/FontDescriptor") != std::string::npos);
        }
        const std::string before = folder_.read("a.png");
        QCOMPARE(run("figure a.transect --view mean --width-mm 2000 --dpi 2400 -o a.png").status,
                 1);
        QVERIFY(folder_.read("a.png") == before);
    }

    void aMissionsBestMapIsTheMapOfItsSamples() {
        folder_.write("b.json",
                      R"({"format": 1, "area": {"boundary": [[0, 0], [90, 0], [90, 60], [0, 60]]},
            "field": {"shapes": [{"type": "random", "value": 2, "length_scale_m": 20}]}})");
        json("run b.json --algorithm lawnmower --budget-m 300 -o b.transect");
        json("export b.transect --what map -o best.csv");
        json("export b.transect --what map-variance -o best-variance.csv");
        json("export b.transect --what mean -o own.csv");
        json("map b.transect --at best.csv --no-validate -o direct.csv");
        const double direct = firstMean("direct.csv");
        QCOMPARE(firstMean("best.csv"), direct);
        QVERIFY(firstMean("own.csv") != direct);
        const std::string text = folder_.read("direct.csv");
        QCOMPARE(firstMean("best-variance.csv"), *parseNumber(split(split(text, '\n')[1], ',')[3]));
    }

    void correctingEqualsMappingTheBetterPositions() {
        writeSurvey("believed.csv", {1, -0.5});
        writeSurvey("better.csv", {});
        folder_.write("at.csv", "x,y\n40,55\n");
        const QString model =
            " --kernel se --length-scale 25 --signal-var 1 --noise-var 0.01 --at at.csv";
        json("map better.csv -o map.csv" + model);
        QCOMPARE(
            json("correct believed.csv --positions better.csv -o corrected.csv" + model)["method"]
                .get<std::string>(),
            "taylor");
        VERIFY_NEAR(firstMean("map.csv"), waves({40, 55}), 0.1);
        VERIFY_NEAR(firstMean("corrected.csv"), firstMean("map.csv"), 1e-3);
        // The series knows nothing of such errors, and must not drop them.
        QCOMPARE(
            json("correct believed.csv --positions better.csv --position-sd-m 2 -o corrected.csv" +
                 model)["method"]
                .get<std::string>(),
            "refit");
    }

    void aPlanIsCertifiedFromAPilotSurvey() {
        writeSurvey("pilot.csv", {});
        folder_.write("area.wkt", "POLYGON((0 0,200 0,200 100,0 100,0 0))");
        QVERIFY(
            json("plan area.wkt --from pilot.csv --max-var 0.2 --robots 2 -o plan.csv")["certified"]
                .get<bool>());
        QVERIFY(folder_.read("plan.csv").starts_with("robot,x,y,samples\n"));
    }

    void aPlanUsesTheModelThatMapFinds() {
        std::string rough = "x,y,depth\n";
        Random random(1);
        for (int i = 0; i < 150; ++i) {
            const Point p = randomPoint(random, 100);
            rough += fmt::format("{},{},{}\n", p.x, p.y, std::abs(waves(p)));
        }
        folder_.write("rough.csv", rough);
        folder_.write("square.wkt", "POLYGON((0 0,100 0,100 100,0 100,0 0))");
        const nlohmann::json found = json("map rough.csv --no-validate -o rough.tif")["model"];
        QVERIFY(found["kernel"] != "se");
        const QString plan = "plan square.wkt --from rough.csv --max-var 0.1 -o plan.csv";
        const nlohmann::json used = json(plan)["model"];
        for (const char* key : {"kernel", "length_scale", "noise_var"})
            QVERIFY2(used[key] == found[key], key);
        QVERIFY(json(plan + " --kernel se")["model"]["kernel"] == "se");
        // Its variance is the mean of the local scales, which only a stationary plan does without.
        QVERIFY(used["local_scales"].get<bool>());
    }

    void aKilledMissionStillOpens() {
        Random random(1);
        for (int trial = 0; trial < 3; ++trial) {
            const std::string name = fmt::format("killed{}.transect", trial);
            QProcess process;
            start(process, QString("run --example sf1 --algorithm random --budget-m 1000000 -o ") +
                               name.c_str());
            QTRY_VERIFY_WITH_TIMEOUT(std::filesystem::exists(folder_.path(name)), 30'000);
            const auto samplesSaved = [&] {
                return Replay(InputFile(folder_.path(name))).end().samples.size();
            };
            QTRY_VERIFY_WITH_TIMEOUT(samplesSaved() > 0, 30'000);
            const std::size_t seen = samplesSaved();
            QThread::msleep(random.below(500));
            process.kill();
            process.waitForFinished();
            QCOMPARE(process.exitStatus(), QProcess::CrashExit);
            VERIFY_AT_MOST(seen, samplesSaved());
        }
    }
};

QTEST_GUILESS_MAIN(CommandLineTest)
#include "command_line_test.moc"
