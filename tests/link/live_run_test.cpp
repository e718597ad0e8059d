// transect-cli with a practice boat.
#include <fcntl.h>

#include <csignal>

#include "app/link/practice/practice_boat.h"
#include "core/base/calendar.h"
#include "core/geo/point_index.h"
#include "core/io/any_file.h"
#include "core/io/project/scenario_file.h"
#include "core/mission/algorithm.h"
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
        return awaitEnd();
    }
    bool hasSaid(const char* words) {
        said_ += process_->readAllStandardError();
        return said_.contains(words);
    }
    std::size_t samplesSaved() const {
        const std::string path = folder_.path("day.transect");
        return std::filesystem::exists(path) ? Replay(InputFile(path)).end().samples.size() : 0;
    }

    Snapshot saved() const { return Replay(InputFile(folder_.path("day.transect"))).end(); }
    nlohmann::json awaitEnd() {
        process_->waitForFinished(-1);
        return nlohmann::json::parse(process_->readAllStandardOutput().toStdString());
    }
    double fromLaunchM() const { return distance(boat_->state().position, {500010, 6000010}); }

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
        QVERIFY(hasSaid("6.5 s after the link is closed, it cuts its motors and drifts"));
    }

    void theOtherBoatFinishesTheLanesOfOneThatHasGoneSilent() {
        Scenario scenario = parseScenario(kPond);
        scenario.starts.push_back({500120, 6000090});
        PracticeBoat second(loadProject(scenario), "mavlink", 1);
        const QString link = QString::fromStdString(second.address());
        start(*process_,
              QString("run pond.json --algorithm lawnmower --set spacing_m=33 --set budget_m=5000 "
                      "--set speed_mps=40 --set members.2.speed_mps=10 --start --json -o "
                      "day.transect --link %1 --link %2%3")
                  .arg(boat_->address().c_str(), link,
                       QString(link.contains('?') ? "&" : "?") + "timeout_s=1&give_up_s=0.5"));
        WAIT_FOR(second.state().target.has_value());
        BoatFaults faults = second.faults();
        faults.silent = true;
        second.setFaults(faults);
        QCOMPARE(awaitEnd()["stop_reason"].get<std::string>(), "complete");
        QVERIFY(hasSaid("Robot 2 is left out"));
        const Snapshot end = saved();
        QVERIFY(end.hasFailed(1));
        const PointIndex samples(positionsOf(observationsOf(end.samples.span())));
        for (const Point place : loadProject(scenario).world->setup.reachable.spreadPoints(200))
            VERIFY_AT_MOST(samples.distanceToNearest(place), 33);
    }

    void aMissionEndsAtHomeIfAskedAndGoesOnWithAFreshBattery() {
        launch("run pond.json --algorithm lawnmower --set spacing_m=30 --set budget_m=150 --start");
        VERIFY_AT_MOST(50, awaitEnd()["from_home_m"][0].get<double>());
        launch("run day.transect --start --fresh-battery all --at-end return");
        QCOMPARE(awaitEnd()["from_home_m"][0].get<double>(), 0.0);
        QCOMPARE(process_->exitCode(), 0);
        VERIFY_AT_MOST(fromLaunchM(), 6);
        VERIFY_AT_MOST(300, saved().robots[0].track.back().distance_m);
    }

    void afterACrashReturnGoesToTheFirstHome() {
        launch("run pond.json --set speed_mps=60 --start");
        WAIT_FOR(samplesSaved() > 0 && fromLaunchM() > 60);
        process_->kill();
        process_->waitForFinished(-1);
        launch("run day.transect --return");
        awaitEnd();
        QCOMPARE(process_->exitCode(), 0);
        VERIFY_AT_MOST(fromLaunchM(), 6);
    }

    void atATerminalItStaysLinkedAndTakesOrders() {
        QFile terminal;
        QVERIFY(terminal.open(posix_openpt(O_RDWR | O_NOCTTY),
                              QIODevice::WriteOnly | QIODevice::Unbuffered,
                              QFile::AutoCloseHandle));
        QCOMPARE(unlockpt(terminal.handle()), 0);
        process_->setStandardInputFile(ptsname(terminal.handle()));
        const auto answer = [&](const char* prompt, const char* line) {
            WAIT_FOR(hasSaid(prompt));
            said_.clear();
            terminal.write(line);
        };
        launch(
            "run pond.json --algorithm lawnmower --set spacing_m=30 --set speed_mps=60 --set "
            "budget_m=60 --start");
        answer("Transect stays linked", "b\n");
        answer("Recording to", "\n");
        answer("Transect stays linked", "r\n");
        answer("Robot 1 is at home", "q\n");
        QCOMPARE(awaitEnd()["stop_reason"].get<std::string>(), "budget");
        VERIFY_AT_MOST(fromLaunchM(), 6);
        VERIFY_AT_MOST(120, saved().robots[0].track.back().distance_m);
    }

    void flagsForAFieldDayAreRefusedWhereTheyMeanNothing() {
        VERIFY_MENTIONS(run("run pond.json --at-end return").errors, "needs --start");
        VERIFY_MENTIONS(run("run pond.json --return").errors, "the file of the mission");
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
        if (has_hung) {
            const std::size_t before = samplesSaved();
            boat_->setFaults({.battery_percent = 10});
            WAIT_FOR(hasSaid("ALARM, low battery") && samplesSaved() > before + 40);
            const Snapshot hung = saved();
            VERIFY_AT_MOST(hung.samples[before].time_s + 0.5, hung.samples.back().time_s);
            endWith(SIGINT);
        }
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
