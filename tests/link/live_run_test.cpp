// transect-cli with a practice boat.
#include <csignal>

#include "app/link/practice/practice_boat.h"
#include "core/base/calendar.h"
#include "core/io/any_file.h"
#include "core/io/project/scenario_file.h"
#include "core/protocol/ardupilot.h"
#include "core/workflow/replay.h"
#include "tests/command_line.h"
#include "tests/link/pond.h"

class LiveRunTest : public QObject, private CommandLine {
    Q_OBJECT

    void launch(const QString& command) {
        start(*process_, command + " --json -o day.transect --link " + boat_->address().c_str());
    }
    void drive() { launch("run pond.json --set fleet.speed_mps=2 --start"); }
    nlohmann::json endWith(int signal) {
        kill(static_cast<pid_t>(process_->processId()), signal);
        process_->waitForFinished(-1);
        return nlohmann::json::parse(process_->readAllStandardOutput().toStdString());
    }
    bool hasSaid(const char* words) {
        said_ += process_->readAllStandardError();
        return said_.contains(words);
    }
    std::size_t samplesSaved() const {
        const std::string path = folder_.path("day.transect");
        return std::filesystem::exists(path) ? Replay(InputFile(path)).end().samples.size() : 0;
    }

    std::unique_ptr<PracticeBoat> boat_;
    std::unique_ptr<QProcess> process_;
    QByteArray said_;

private slots:
    void init() {
        folder_.write("pond.json", kPond);
        std::filesystem::remove(folder_.path("day.transect"));
        boat_ = std::make_unique<PracticeBoat>(loadProject(parseScenario(kPond)), "mavlink");
        process_ = std::make_unique<QProcess>();
        said_.clear();
    }

    void aClosedTerminalHoldsTheBoat() {
        drive();
        WAIT_FOR(boat_->state().target.has_value());
        QVERIFY(QTest::qWaitFor([&] { return hasSaid("fails the fence check"); }));
        VERIFY_MENTIONS(said_.toStdString(), "Start drives the algorithm");
        const nlohmann::json result = endWith(SIGHUP);
        QCOMPARE(process_->exitCode(), 0);
        QCOMPARE(result["holds"][0].get<std::string>(), "keeping station");
        QCOMPARE(boat_->state().mode, mavlink::kLoiter);
    }

    void anAlgorithmThatFailsOrHangsLeavesTheBoatHeld_data() {
        QTest::addColumn<QString>("statement");
        QTest::addRow("exception") << "1 / 0";
        QTest::addRow("endless loop") << "print('looping'); sum(iter(int, 1))";
    }
    void anAlgorithmThatFailsOrHangsLeavesTheBoatHeld() {
#ifndef TRANSECT_HAS_PYTHON
        QSKIP("This build has no Python package.");
#endif
        QFETCH(QString, statement);
        folder_.write("mine.py", fmt::format(R"(import os, transect
@transect.algorithm("mine")
class Mine:
    def step(self, now):
        if os.path.exists("break"):
            {}
        return {{0: now.places(0, 9)}} if now.robots[0].needs_goals else None
)",
                                             statement.toStdString()));
        std::filesystem::remove(folder_.path("break"));
        launch("run pond.json --load mine.py --algorithm mine --start");
        WAIT_FOR(boat_->state().target && samplesSaved() > 0);
        folder_.write("break", "");
        WAIT_FOR(hasSaid("looping") || hasSaid("ZeroDivisionError"));
        const bool has_hung = hasSaid("looping");
        if (has_hung) endWith(SIGINT);
        process_->waitForFinished(-1);
        QCOMPARE(boat_->state().mode, mavlink::kLoiter);
        QCOMPARE(Replay(InputFile(folder_.path("day.transect"))).end().stop_reason,
                 has_hung ? StopReason::Stopped : StopReason::Failed);
    }

    void anUnconfirmedHoldIsAFailure() {
        drive();
        WAIT_FOR(boat_->state().target && samplesSaved() > 0);
        boat_->setFaults({.deaf = true, .failsafe_on = false});
        const nlohmann::json result = endWith(SIGINT);
        QCOMPARE(process_->exitCode(), 1);
        QVERIFY(hasSaid("NOT confirmed"));
        QCOMPARE(result["samples"].get<std::size_t>(), samplesSaved());
    }

    void aReaderDoesNotEndTheMission() {
        drive();
        WAIT_FOR(samplesSaved() > 0);
        {
            Database reader(folder_.path("day.transect"), Database::Mode::Read);
            reader.execute("BEGIN; SELECT count(*) FROM samples");
            WAIT_FOR(hasSaid("the whole mission is kept in"));
        }
        WAIT_FOR(hasSaid("is whole again"));
        QCOMPARE(boat_->state().mode, mavlink::kGuided);
        const nlohmann::json result = endWith(SIGINT);
        QCOMPARE(result["samples"].get<std::size_t>(), samplesSaved());
    }

    void recordLogsAndCommandsNothing() {
        launch("record");
        WAIT_FOR(samplesSaved() > 50);
        const nlohmann::json result = endWith(SIGINT);
        QCOMPARE(result["samples"].get<std::size_t>(), samplesSaved());
        VERIFY_AT_MOST(samplesSaved(), boat_->state().readings);
        QCOMPARE(boat_->state().mode, mavlink::kManual);
        QVERIFY(Replay(InputFile(folder_.path("day.transect"))).end().map != nullptr);
    }

    void bothCommandsKeepTheUtcTheNameAndOtherChannels() {
        for (const QString command : {"record", "run pond.json --start"}) {
            QFile::remove(folder_.path("day.transect").c_str());
            const double before_s = utcNowS();
            start(*process_, command + " --json -o day.transect --link " +
                                 boat_->address().c_str() + "&name=Heron");
            WAIT_FOR(samplesSaved() > 10);
            endWith(SIGINT);
            const Survey speeds =
                readSurvey(InputFile(folder_.path("day.transect")), {.value = "speed"});
            QCOMPARE(speeds.quantity.label(), "speed (m/s)");
            QCOMPARE(readSurvey(InputFile(folder_.path("day.transect")), {.value = "depth"})
                         .samples.size(),
                     samplesSaved());
            QCOMPARE(speeds.robots.at(0), "Heron");
            VERIFY_AT_MOST(before_s - 1, speeds.samples.at(0).utc_s);
            VERIFY_AT_MOST(speeds.samples.at(0).utc_s, utcNowS() + 1);
        }
    }
};

QTEST_GUILESS_MAIN(LiveRunTest)
#include "live_run_test.moc"
