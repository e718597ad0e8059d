#include <QComboBox>

#include "app/gui/main_window.h"
#include "core/base/text.h"
#include "core/io/geodata/raster_file.h"
#include "core/mission/scoring.h"
#include "core/workflow/simulation.h"
#include "tests/link/pond.h"
#include "tests/made_layers.h"
#include "tests/window/window_support.h"
#include "widgets/figure/figure_dialog.h"
#include "widgets/study/study_window.h"

class WindowTest : public QObject {
    Q_OBJECT

    void draw(const QString& tool, const Path& corners) {
        click(*window_, tool);
        for (const Point p : corners)
            QTest::mouseClick(views().canvas, Qt::LeftButton, {}, pixelOf(p));
        QTest::keyClick(views().canvas, Qt::Key_Return);
    }
    void drag(const QString& tool, Point from, Point to) {
        click(*window_, tool);
        QTest::mousePress(views().canvas, Qt::LeftButton, {}, pixelOf(from));
        for (int step = 1; step <= 4; ++step)
            QTest::mouseMove(views().canvas, pixelOf(lerp(from, to, step / 4.0)));
        QTest::mouseRelease(views().canvas, Qt::LeftButton, {}, pixelOf(to));
    }
    void open(const QString& example, const QString& algorithm = {}, bool play = false) {
        window_ = std::make_unique<MainWindow>();
        window_->launch({}, example, algorithm, play);
        window_->show();
        REQUIRE(QTest::qWaitForWindowExposed(window_.get()));
    }
    /// For tests to which a mission's length does not matter.
    void limitBudget(double budget_m) {
        Scenario scenario = project().scenario;
        scenario.settings["fleet.budget_m"] = budget_m;
        window_->document().edit(scenario, "Budget");
    }
    void playToEnd() {
        playback().setSpeed(1e9);
        playback().play();
        WAIT_FOR(playback().isOver() && playback().isSettled());
    }
    QPoint pixelOf(Point p) { return views().canvas->viewport().map(p).toPoint(); }
    Workspace& views() { return window_->workspace(); }
    Playback& playback() { return window_->playback(); }
    const Project& project() { return window_->document().project(); }

    Folder folder_;
    std::unique_ptr<MainWindow> window_;

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void straitPlaysWhileVarianceAndErrorFall() {
        open("strait", {}, true);
        WAIT_FOR(playback().snapshot().samples.size() > 10);
        playback().pause();
        WAIT_FOR(playback().isSettled());
        const double paused_s = playback().snapshot().time_s;
        playback().step();
        WAIT_FOR(playback().snapshot().time_s > paused_s);
        playToEnd();
        const Snapshot end = playback().snapshot();
        VERIFY_AT_MOST(30, end.time_s / defaultSpeed(project().world->setup));
        VERIFY_AT_MOST(end.metrics.back().rmse, 0.5 * end.metrics[1].rmse);
        VERIFY_AT_MOST(
            end.metrics.back().mean_variance,
            0.6 * std::ranges::max(end.metrics.span().subspan(1), {}, &Metrics::mean_variance)
                      .mean_variance);
        WAIT_FOR(views().canvas->isUpToDate());
        VERIFY_AT_MOST(300, coloursIn(*views().canvas));

        playback().seek(end.time_s / 2);
        WAIT_FOR(playback().isSettled());
        QCOMPARE(views().canvas->scene().snapshot.samples.size(),
                 end.samples.until(end.time_s / 2).size());
    }

    void aMissionEndsOnItsBestMapAndKeepsItsOwn() {
        open("farm", "lawnmower");
        playToEnd();
        auto* source = views().layers->findChild<QComboBox*>("source");
        WAIT_FOR(source->currentIndex() == 1);
        const Snapshot& end = playback().snapshot();
        const auto errorOnShow = [&] {
            return rmseOf(*views().canvas->scene().snapshot.map, *project().world, end);
        };
        QCOMPARE(errorOnShow(), end.metrics.back().rmse);
        keepPicture(*window_, "best");
        QTest::keyClick(source, Qt::Key_Up);
        QCOMPARE(errorOnShow(), end.metrics.back().own_rmse);
    }

    void aDrawnDensityGathersTheRobots() {
        open("blank", "coverage");
        views().showPage(views().draw);
        draw("boundary", {{10, 10}, {390, 20}, {380, 390}, {20, 370}});
        draw("keep-out", {{150, 150}, {220, 150}, {190, 220}});
        QCOMPARE(project().world->setup.area.holeCount(), 1U);
        window_->findChild<QComboBox*>("target")->setCurrentIndex(1);
        drag("brush", {290, 300}, {310, 300});
        const Scenario drawn = project().scenario;
        QCOMPARE(drawn.density->shapes.size(), 1U);
        for (int step = 0; step < 3; ++step) window_->document().history().undo();
        QCOMPARE(project().world->setup.area.area(), 160000.0);
        for (int step = 0; step < 3; ++step) window_->document().history().redo();
        QVERIFY(project().scenario == drawn);

        const std::vector<double> density = project().world->density->picture(0)->values;
        window_->document().save(qt(folder_.path("drawn.json")));
        window_->files().openExample("sf1");
        window_->files().open({qt(folder_.path("drawn.json"))});
        WAIT_FOR(project().scenario.density.has_value());
        QVERIFY(project().world->density->picture(0)->values == density);

        playToEnd();
        for (const RobotLog& robot : playback().snapshot().robots)
            VERIFY_AT_MOST(distance(robot.track.back().position, {300, 300}), 70);
        window_->findChild<QAction*>("figure")->trigger();
        auto* dialog = window_->findChild<FigureDialog*>();
        QVERIFY(dialog->exportTo(qt(folder_.path("map.pdf"))));
        QVERIFY(folder_.read("map.pdf").starts_with("%PDF"));
        QVERIFY(dialog->exportAll(qt(folder_.path("all.png"))));
        keepPicture(*dialog, "figure");
        QVERIFY(!dialog->exportTo(qt(folder_.path("missing/map.pdf"))));
    }

    void paintingDuringAMissionReplaysTheSame() {
        open("blank", "lawnmower", true);
        WAIT_FOR(playback().snapshot().time_s > 5);
        views().showPage(views().draw);
        drag("brush", {100, 200}, {300, 200});
        playToEnd();
        const Replay replay{InputFile(playback().missionFile().toStdString())};
        QCOMPARE(replay.at(1).truth->at({200, 200}, 1), 0.0);
        VERIFY_NEAR(replay.end().truth->at({200, 200}, 0), 10, 0.1);
        VERIFY_NEAR(replay.end().map->mean.at({200, 200}), 10, 2);
        drag("profile", {200, 20}, {200, 380});
        VERIFY_NEAR(std::ranges::max(views().profile->plot().series.at(1).y), 10, 0.1);
    }

    void shapesVerticesAndStartsAreDragged() {
        open("blank");
        views().showPage(views().draw);
        drag("blob", {100, 100}, {140, 100});
        drag("edit", {100, 100}, {250, 300});
        VERIFY_AT_MOST(distance(project().scenario.field->shapes.at(0).points[0], {250, 300}), 2);
        VERIFY_NEAR(project().world->truth->at({290, 300}, 0), 10 * std::exp(-0.5), 0.5);
        drag("edit", {400, 0}, {350, 50});
        VERIFY_NEAR(project().world->setup.area.area(), 140000, 600);
        drag("edit", project().world->setup.starts[0], {60, 200});
        VERIFY_AT_MOST(distance(project().world->setup.starts[0], {60, 200}), 2);
        draw("front", {{10, 350}, {390, 350}});
        VERIFY_NEAR(project().world->truth->at({40, 390}, 0), 10, 0.5);

        QImage picture(8, 8, QImage::Format_Grayscale8);
        picture.fill(Qt::white);
        picture.save(qt(folder_.path("white.png")));
        views().draw->addPicture(qt(folder_.path("white.png")));
        VERIFY_NEAR(project().world->truth->at({40, 40}, 0), 10, 0.1);
    }

    void anImageGoesUnderneathAndUnsavedWorkIsKept() {
        open("farm");
        const Grid grid = Grid::withCells(project().world->setup.area.bounds().grown(500), 10'000);
        std::vector<double> values;
        for (const Point p : grid.centres()) values.push_back(waves(p / 10));
        writeGeoTiff(folder_.path("under.tif"), grid, project().frame().crs(),
                     {{"shade", "", &values}});
        views().draw->setBackground(qt(folder_.path("under.tif")));
        WAIT_FOR(views().canvas->scene().backdrop != nullptr);

        // A copy of the recovery file, without its lock, is what a crash leaves.
        const QDir recovery(dataFolder("recovery"));
        WAIT_FOR(!recovery.entryList({"*.json"}).isEmpty());
        QVERIFY(Document::abandonedWork().isEmpty());
        QFile::copy(recovery.filePath(recovery.entryList({"*.json"}).front()),
                    recovery.filePath(QString(32, '0') + ".json"));
        const QString abandoned = Document::abandonedWork().value(0);
        VERIFY_MENTIONS(openProject(InputFile(abandoned.toStdString())).scenario.background,
                        "under.tif");
        QFile::remove(abandoned);
    }

    void aMissionIsRemappedAndBranched() {
        open("drift");
        playToEnd();
        const Snapshot end = playback().snapshot();
        window_->files().replaySamples(ModelSpec{&squaredExponential(), 32});
        WAIT_FOR(playback().isRecording() && playback().isSettled());
        QCOMPARE(playback().snapshot().corrections.size(), end.corrections.size());
        playback().seek(600);
        WAIT_FOR(playback().isSettled());
        Scenario scenario = project().scenario;
        chooseAlgorithm(scenario, "random");
        window_->document().edit(scenario, "Algorithm");
        window_->findChild<QAction*>("branch")->trigger();
        playToEnd();
        const Snapshot branch = playback().snapshot();
        QVERIFY(std::ranges::equal(branch.samples.until(590), end.samples.until(590), {},
                                   &Sample::value, &Sample::value));
        QVERIFY(branch.time_s > 1000 &&
                branch.samples.back().position != end.samples.back().position);
    }

    void aPickedNodeShowsInBothViews() {
        open("sf3", "rag");
        limitBudget(600);
        playToEnd();
        const Point place = playback().snapshot().map->overlay.nodes.at(5).position;
        QTest::mouseClick(views().canvas, Qt::LeftButton, {}, pixelOf(place));
        QCOMPARE(views().canvas->mapStyle().selected_node, 5);
    }

    void theSurfaceSurvivesFloating() {
        open("sf4");
        Workspace::reveal(views().surface);
        WAIT_FOR(coloursIn(*views().surface) > 300);
        auto* dock = window_->findChild<QDockWidget*>("3D");
        for (const bool floating : {true, false}) {
            dock->setFloating(floating);
            Workspace::reveal(dock);
            QTest::qWait(100);
            WAIT_FOR(coloursIn(*views().surface) > 300);
        }
    }

    void aPlanShowsBeforeAnythingMoves() {
        open("farm");
        views().showPage(views().plan);
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->plan() != nullptr);
        QVERIFY(views().plan->plan()->certified);
        QVERIFY(!playback().hasMission());
        const std::size_t sites = views().plan->plan()->placement.sites.size();
        keepPicture(*window_, "plan");
        click(*window_, "run plan");
        playToEnd();
        QCOMPARE(playback().snapshot().samples.size(), sites);
    }

    void algorithmsAreComparedOnOneSeed() {
        open("drift");
        limitBudget(800);
        Workspace::reveal(views().compare);
        click(*views().compare, "primary");
        const auto* table = window_->findChild<QTableWidget*>("comparison");
        WAIT_FOR(table->rowCount() == 3);
        Scenario alone = project().scenario;
        chooseAlgorithm(alone, "informative");
        const Metrics last = simulateToEnd(loadProject(alone), {})->snapshot().metrics.back();
        QCOMPARE(table->item(1, 0)->text(), "informative");
        QCOMPARE(table->item(1, 2)->text(), qt(formatNumber(last.rmse)));
        QCOMPARE(table->item(1, 3)->text(), qt(formatNumber(last.own_rmse)));
        QCOMPARE(table->item(2, 0)->text(), "lawnmower");
    }

    void aStudyIsSetUpRunReopenedAndReplayed() {
        open("sf1");
        StudyWindow& study = window_->showStudy();
        study.findChild<QLineEdit*>("seeds")->setText("1-x");
        QVERIFY(!study.findChild<QPushButton*>("primary")->isEnabled());
        study.findChild<QLineEdit*>("seeds")->setText("1-2");
        study.findChild<QLineEdit*>("robots")->setText("1");
        study.findChild<QLineEdit*>("set")->setText("budget_m = 500, 700");
        study.runInto(qt(folder_.path("study")));
        WAIT_FOR(!study.isBusy());
        keepPicture(study, "study");
        QVERIFY(folder_.read("study/figures/sf3-rmse.pdf").starts_with("%PDF"));

        open("sf1");
        window_->files().open({qt(folder_.path("study/results.csv"))});
        const StudyWindow& again = window_->showStudy();
        auto* groups = again.findChild<QTableWidget*>("groups");
        WAIT_FOR(groups->rowCount() == 4);
        QCOMPARE(again.findChild<QLineEdit*>("set")->text(), "budget_m=500,700");
        groups->setCurrentCell(3, 0);
        again.findChild<QTableWidget*>("runs")->setCurrentCell(1, 0);
        click(again, "replay");
        WAIT_FOR(playback().isRecording());
        const StudyResults results = StudyResults::of(StudyFolder::open(folder_.path("study")));
        QCOMPARE(playback().wholeMission().metrics.back().rmse,
                 figureOf(results.outcomes.back(), "rmse"));
    }

    void aShapefileOpensWithAllItsFilesPicked() {
        madeLayer(
            folder_, "pond.shp",
            R"({"type": "Polygon", "coordinates": [[[410000,5083000],[410100,5083000],[410100,5083050],[410000,5083000]]]})");
        QStringList picked;
        for (const std::string part : {"dbf", "prj", "shp", "shx"})
            picked << qt(folder_.path("pond." + part));
        open("blank");
        const WorldPtr before = project().world;
        window_->files().open(picked);
        WAIT_FOR(project().world != before || views().notice->isVisible());
        VERIFY_NEAR(project().world->setup.area.area(), 2500, 5);
    }

    void aBadFileLeavesTheDocumentAsItWas() {
        open("sf1");
        const Scenario before = project().scenario;
        window_->files().open(
            {qt(folder_.write("bad.json", R"({"format": 1, "fleet": {"robots": 0}})")
                    .path()
                    .string())});
        WAIT_FOR(views().notice->text().contains("fleet.robots"));
        QVERIFY(project().scenario == before);
        VERIFY_AT_MOST(window_->minimumSizeHint().width(), 1366);
        VERIFY_AT_MOST(window_->minimumSizeHint().height(), 700);
    }
};

QTEST_MAIN(WindowTest)
#include "window_test.moc"
