// An algorithm from a Python file, in the window.
#include "tests/window/project_window.h"

class OwnAlgorithmTest : public QObject, private ProjectWindow {
    Q_OBJECT

    void save(const std::string& attribute, const std::string& statement) {
        // As many editors do it: a new file takes the old one's place.
        folder_.write("new", fmt::format(R"(import transect
@transect.algorithm("mine")
class Mine:
    {}
    def step(self, now):
        {}
        now.draw_line([[0, 0], [400, 400]])
        return {{i: now.places(i, 9) for i, robot in enumerate(now.robots) if robot.needs_goals}}
)",
                                         attribute, statement));
        std::filesystem::rename(folder_.path("new"), folder_.path("mine.py"));
    }
    void saveAndAwait(const std::string& attribute, const std::string& statement,
                      const QString& notice) {
        views().notice->hide();
        save(attribute, statement);
        WAIT_FOR(views().notice->text().contains(notice));
    }
    void runAfresh() {
        playback().reset();
        playback().setSpeed(kInfinity);
        playback().play();
    }

private slots:
    void initTestCase() {
        isolateSettings(folder_);
        start();
        window_->files().openExample("sf3");
        Scenario brief = project().scenario;
        brief.settings["fleet.budget_m"] = 400.0;
        window_->document().open(loadProject(brief), {});
        save("size = transect.Parameter(3.0, 0, 9)", "now.readout('size', self.size)");
        window_->algorithmLoader().load(qt(folder_.path("mine.py")));
        WAIT_FOR(project().scenario.algorithm == "mine");
    }

    void itHasAFormAnOverlayAndAReadout() {
        type(*views().scenario, "size", "8");
        runAfresh();
        WAIT_FOR(playback().isOver());
        const Snapshot end = Replay(InputFile(playback().missionFile().toStdString())).end();
        const std::vector<Readout>& readouts = end.metrics.back().readouts;
        const auto size = std::ranges::find(readouts, "size", &Readout::key);
        QVERIFY(size != readouts.end());
        QCOMPARE(size->value, 8.0);
        QCOMPARE(end.map->overlay.lines.at(0).points.back(), (Point{400, 400}));
    }

    void itIsComparedWithTheOthers() {
        Workspace::reveal(views().compare);
        click(*views().compare, "primary");
        const auto* table = views().compare->findChild<QTableWidget*>("comparison");
        WAIT_FOR(table->rowCount() > 0);
        QCOMPARE(table->item(0, 0)->text(), "mine");
    }

    void savingReloadsItAndAnExceptionShowsItsTraceback() {
        saveAndAwait("depth = transect.Parameter(1)", "1 / (30 - now.time_s)", "Reloaded");
        VERIFY_MENTIONS(views().notice->text().toStdString(), "defaults: size");
        QVERIFY(views().scenario->findChild<QWidget*>("depth"));
        runAfresh();
        WAIT_FOR(playback().isOver());
        VERIFY_MENTIONS(views().notice->text().toStdString(), "mine.py\", line 6, in step");
        keepPicture(*window_, "traceback");
        QCOMPARE(Replay(InputFile(playback().missionFile().toStdString())).durationS(), 30.0);
    }

    void aFileThatDoesNotLoadLeavesTheEarlierVersion() {
        saveAndAwait("def", "pass", "SyntaxError");
        VERIFY_MENTIONS(views().notice->text().toStdString(), "earlier version stays");
    }

    void anEndlessLoopCanBeStopped() {
        saveAndAwait("", "while now.time_s > 30: pass", "Reloaded");
        runAfresh();
        WAIT_FOR(playback().snapshot().time_s == 30);
        playback().stop();
        WAIT_FOR(playback().isOver());
        QCOMPARE(playback().snapshot().stop_reason, StopReason::Stopped);
    }

    void cleanupTestCase() { window_.reset(); }
};

QTEST_MAIN(OwnAlgorithmTest)
#include "own_algorithm_test.moc"
