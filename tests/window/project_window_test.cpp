#include "tests/window/project_window.h"

#include <QComboBox>
#include <QMessageBox>

#include "core/io/project/scenario_file.h"
#include "widgets/panels/step_dialog.h"

/// One project in the window: its surveys, their recipes, its plan and its missions.
class ProjectWindowTest : public QObject, ProjectWindow {
    Q_OBJECT

    static constexpr int kSpikeSecond = 77;

    /// 320 soundings with one spike, each logged `east_m` from where it was taken. Fewer would be
    /// mapped by an average of many models, which is slow.
    QString writeSurvey(const std::string& name, double east_m = 0, std::uint64_t seed = 1) const {
        std::string table = "time;x;y;Depth (m);Temperature (°C)\n";
        int second = 0;
        for (const Observation& sample : scatteredSamples(320, 150, 0.1, seed)) {
            ++second;
            table += fmt::format("{};{};{};{};{}\n", second, sample.position.x + east_m,
                                 sample.position.y, second == kSpikeSecond ? 9 : sample.value,
                                 20 + sample.position.x / 50);
        }
        return qt(folder_.write(name, table).name());
    }
    QString writeOutline() const {
        return qt(folder_.write("shore.wkt", "POLYGON ((0 0, 240 0, 240 110, 150 150, 0 150, 0 0))")
                      .name());
    }
    void mapChannel(const QString& name) {
        emit views().survey->findChild<QComboBox*>("channel")->textActivated(name);
        awaitMap();
    }
    void turnCleaningOff() {
        Scenario scenario = project().scenario;
        scenario.fieldwork.model["clean"] = "off";
        window_->document().edit(scenario, "Keep every reading");
        awaitMap();
    }
    std::size_t samplesRead() {
        return fitted().observations.size() + views().survey->current()->gathered.cleaned.size();
    }
    void awaitReplay() { WAIT_FOR(playback().isRecording() && playback().isSettled()); }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void aSurveyIsCleanedPlannedFromSimulatedSavedAndReopened() {
        start();
        importSurvey({writeSurvey("day.csv"), writeOutline()});
        VERIFY_MENTIONS(window_->windowTitle().toStdString(), "shore");
        VERIFY_NEAR(project().world->setup.area.area(), 240 * 150 - 90 * 40 / 2.0, 1e-3);
        turnCleaningOff();
        click(*window_, "exclude");
        awaitMap();
        VERIFY_MENTIONS(history().undoText().toStdString(), "Exclude");
        const std::size_t kept = fitted().observations.size();
        VERIFY_AT_MOST(spreadOf(fitted().observations).max, 3);
        keepPicture(*window_, "survey");

        type(*views().scenario, "project name", "Mill pond");
        type(*views().scenario, "fleet.robots", "3");
        QCOMPARE(history().undoText(), "Set Robots to 3");
        views().showPage(views().plan);
        choose(*views().plan, "method", "tight");
        type(*views().plan, "max_var", "0.45");
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->plan());
        const Plan plan = *views().plan->plan();
        QVERIFY(plan.certified);
        VERIFY_AT_MOST(1.96 * std::sqrt(plan.max_variance), 0.4501);
        QCOMPARE(plan.tours.size(), 3U);
        QCOMPARE(views().plan->request().earlier.size(), kept);
        keepPicture(*window_, "project plan");

        click(*window_, "run plan");
        playback().setSpeed(1e9);
        WAIT_FOR(playback().isOver() && playback().isSettled());
        const Snapshot mission = playback().snapshot();
        for (const PlannedTour& tour : plan.tours)
            QVERIFY(mission.robots.at(tour.robot).track.back().distance_m > 0.9 * tour.length_m);
        VERIFY_NEAR(mission.metrics.back().distance_m, plan.lengthM(), 0.1 * plan.lengthM());
        // The simulated lake is the survey's map, without its spike.
        const Point at_spike = scatteredSamples(320, 150)[kSpikeSecond - 1].position;
        VERIFY_NEAR(mission.truth->at(at_spike, 0), waves(at_spike), 0.3);

        QTimer::singleShot(0, this, [&] {
            window_->findChild<QMessageBox*>()->button(QMessageBox::Cancel)->click();
        });
        QVERIFY(!window_->close());
        window_->document().save(qt(folder_.path("pond.json")));
        QVERIFY(window_->close());
        window_.reset();
        QDir(dataFolder("missions")).removeRecursively();

        start({qt(folder_.path("pond.json"))});
        WAIT_FOR(project().scenario.name == "Mill pond" && views().plan->plan());
        awaitMap();
        QCOMPARE(fitted().observations.size(), kept);
        const Plan& reopened = *views().plan->plan();
        QVERIFY(reopened.certified);
        for (std::size_t i = 0; i < 3; ++i)
            QVERIFY(reopened.tours.at(i).route == plan.tours[i].route);
        VERIFY_NEAR(reopened.max_variance, plan.max_variance, 1e-9);
        QCOMPARE(views().plan->result()->scene.quantity.unit, "m");
        VERIFY_NEAR(reopened.makespanS(), plan.makespanS(), 1e-6);
        emit window_->findChild<QTableWidget*>("missions")->cellClicked(0, 0);
        awaitReplay();
        QCOMPARE(playback().snapshot().samples.back().value, mission.samples.back().value);
        QVERIFY(views().plan->plan() && !window_->document().isModified());
    }

    void aCleanedReadingIsRestoredAndTheShoreIsSet() {
        start();
        importSurvey({writeSurvey("day.csv"), writeOutline()});
        QCOMPARE(fitted().observations.size(), 319U);
        auto* list = window_->findChild<QTableWidget*>("outliers");
        QCOMPARE(list->item(0, 1)->text(), "spike");
        click(*window_, "restore");
        awaitMap();
        QCOMPARE(spreadOf(fitted().observations).max, 9.0);
        history().undo();
        awaitMap();
        QCOMPARE(fitted().observations.size(), 319U);

        type(*views().survey, "shore", "-3");
        window_->findChild<ShoreAndLevels*>()->setShoreline(
            qt(folder_.write("bank.wkt", "LINESTRING (240 0, 240 110)").name()));
        window_->findChild<QCheckBox*>("match_levels")->click();
        awaitMap();
        const std::vector<Point> edges{{240, 50}, {0.1, 50}};
        const Prediction map = fitted().model->predict(edges);
        VERIFY_NEAR(map.mean[0], -3, 1e-6);
        VERIFY_NEAR(map.mean[1], waves(edges[1]), 0.5);
        const Fieldwork fieldwork = project().scenario.fieldwork;
        window_->document().save(qt(folder_.path("bank.json")));
        const Fieldwork saved = readScenario(InputFile(folder_.path("bank.json"))).fieldwork;
        QVERIFY(saved.match_levels && saved.shoreline == fieldwork.shoreline &&
                saved.model == fieldwork.model);
    }

    void aCorrectionReachesTheMapTheReplayAndTheExport() {
        const Observations truly = scatteredSamples(320, 150);
        std::string better = "time,x,y\n";
        for (std::size_t i = 0; i < truly.size(); ++i)
            better += fmt::format("{},{},{}\n", i + 1, truly[i].position.x, truly[i].position.y);
        start();
        importSurvey({writeSurvey("drifted.csv", 8)});
        click(*window_, "exclude");
        awaitMap();
        window_->findChild<RecipeList*>()->askToAdd(0, "positions");
        auto* dialog = window_->findChild<StepDialog*>();
        dialog->findChild<QLineEdit*>("file")->setText(
            qt(folder_.write("better.csv", better).name()));
        keepPicture(*dialog, "step");
        dialog->accept();
        awaitMap();
        keepPicture(*window_, "corrected");
        QVERIFY(views().canvas->scene().map_before != nullptr);
        QVERIFY(fitted().observations[0].position == truly[0].position);

        views().survey->exportMap(qt(folder_.path("map.csv")));
        QVERIFY(views().saves->finish());
        double squares = 0;
        double cells = 0;
        const SampleTable exported(InputFile(folder_.path("map.csv")), {});
        for (const SurveyPoint& cell : exported.channel("mean").samples) {
            if (!Box{{0, 0}, {150, 150}}.contains(cell.position)) continue;
            squares += square(cell.value - waves(cell.position));
            ++cells;
        }
        // Waves of this length, moved by 8 m, would be off by 0.3.
        VERIFY_AT_MOST(std::sqrt(squares / cells), 0.12);

        click(*window_, "replay");
        awaitReplay();
        const Snapshot replayed = playback().snapshot();
        QCOMPARE(replayed.samples.size(), fitted().observations.size());
        QVERIFY(replayed.samples[0].position == truly[0].position);

        // The replay of the corrected samples goes with the correction.
        history().undo();
        awaitMap();
        WAIT_FOR(!playback().hasMission());
        VERIFY_NEAR(fitted().observations[0].position.x, truly[0].position.x + 8, 1e-9);
    }

    void anotherQuantityHasItsOwnExclusions() {
        start();
        importSurvey({writeSurvey("sonde.csv")});
        click(*window_, "exclude");
        awaitMap();
        const std::size_t depths = fitted().observations.size();
        mapChannel("Temperature (°C)");
        QCOMPARE(samplesRead(), 320U);
        QCOMPARE(views().canvas->scene().quantity.label(), "Temperature (°C)");
        VERIFY_NEAR(project().world->truth->at({100, 70}, 0), 22, 0.01);
        mapChannel("Depth (m)");
        QVERIFY(depths < 320 && fitted().observations.size() == depths);
    }

    void aMissionsOtherChannelIsMappedAsASurvey() {
        Findings none;
        const Survey log =
            SampleTable(InputFile(writeSurvey("log.csv").toStdString()), {}).channel();
        Recording recording = recordingOf({log}, "day", none);
        const auto salinity = std::make_shared<const Quantity>(Quantity{"salinity", "PSU"});
        std::vector<ChannelReading> readings;
        for (const Sample& sample : recording.events.samples)
            readings.push_back(
                {sample.time_s, 0, sample.position, 30 + sample.position.y / 50, salinity});
        recording.events.readings = LogView(std::move(readings));
        remap(recording, ModelSpec(), folder_.path("day.transect"));
        start({qt(folder_.path("day.transect"))});
        awaitReplay();
        window_->files().mapMission();
        acceptImport();
        mapChannel("salinity");
        QCOMPARE(fitted().quantity.label(), "salinity (PSU)");
        VERIFY_NEAR(views().canvas->scene().snapshot.map->mean.at({70, 100}), 32, 0.02);
    }

    void aSurveyJoinsTheProjectAtItsPlace() {
        start();
        importSurvey({writeSurvey("monday.csv")});
        importSurvey({writeSurvey("tuesday.csv", 100, 2)});
        QCOMPARE(samplesRead(), 640U);
        QVERIFY(project().world->setup.area.contains({245, 75}));
        drop({writeOutline()});
        awaitMap();
        QVERIFY(!fitted().boundary.contains({245, 75}));
        drop({qt(folder_.write("far.wkt", "POLYGON ((9e4 0, 90100 0, 9e4 100, 9e4 0))").name())});
        VERIFY_MENTIONS(views().notice->text().toStdString(), "nowhere near");

        window_->document().save(qt(folder_.path("week.json")));
        importSurvey({writeSurvey("elsewhere.csv", 50'000)});
        QCOMPARE(project().scenario.name, "elsewhere");
        QCOMPARE(samplesRead(), 320U);
    }

    void anEditWhileASurveyIsBeingImportedIsKept() {
        start();
        importSurvey({writeSurvey("monday.csv")});
        drop({writeSurvey("tuesday.csv", 100, 2)});
        WAIT_FOR(window_->findChild<ImportDialog*>()->survey() != nullptr);
        Scenario scenario = project().scenario;
        scenario.name = "Renamed meanwhile";
        window_->document().edit(scenario, "Rename");
        acceptImport();
        QCOMPARE(project().scenario.name, "Renamed meanwhile");
        QCOMPARE(samplesRead(), 640U);
    }

    void aMapThatFailsLeavesNoEarlierOneOnShow() {
        start();
        importSurvey({writeSurvey("all.csv")});
        Scenario scenario = project().scenario;
        scenario.fieldwork.surveys[0].recipe.push_back(filterStep("", 100, 200));
        window_->document().edit(scenario, "Filter");
        WAIT_FOR(!views().survey->isBusy());
        QVERIFY(!views().survey->shown());
        VERIFY_MENTIONS(views().notice->text().toStdString(), "no samples");
        history().undo();
        awaitMap();
        QCOMPARE(samplesRead(), 320U);
    }

    void plotsLayersMeasuringAndTheTimelineFollowWhatIsOnShow() {
        start();
        importSurvey({writeSurvey("shown.csv")});
        click(*window_, "exclude");
        awaitMap();
        WAIT_FOR(!views().trace->visibleRegion().isEmpty());
        Workspace::reveal(views().plots);
        WAIT_FOR(views().plots->plot(0).x_label == "Measured (m)");
        QVERIFY(views().layers->findChild<QCheckBox*>("Planned routes")->isHidden());
        QVERIFY(!views().layers->findChild<QCheckBox*>("Samples")->isHidden());
        QCOMPARE(window_->findChild<QAction*>("play")->text(), "Replay");

        window_->findChild<QAction*>("measure anywhere")->trigger();
        const auto pixelOf = [&](Point p) { return views().canvas->viewport().map(p).toPoint(); };
        QTest::mousePress(views().canvas, Qt::LeftButton, {}, pixelOf({20, 75}));
        QTest::mouseMove(views().canvas, pixelOf({120, 75}));
        QTest::mouseRelease(views().canvas, Qt::LeftButton, {}, pixelOf({120, 75}));
        QVERIFY(!views().profile->plot().series.empty());
        const Series& mean = views().profile->plot().series.front();
        VERIFY_NEAR(mean.x.back(), 100, 1);
        VERIFY_NEAR(mean.y.front(), waves({20, 75}), 0.3);

        views().showPage(views().scenario);
        QCOMPARE(window_->findChild<QAction*>("play")->text(), "Play");
    }

    void anEditOfTheFleetDropsThePlanAndUndoBringsItBack() {
        start({writeOutline()});
        WAIT_FOR(project().scenario.name == "shore");
        views().showPage(views().plan);
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->plan());
        const Route route = views().plan->plan()->tours.front().route;
        // What a crash would leave has the plan too.
        const QFileInfoList kept = QDir(dataFolder("recovery")).entryInfoList({"*.json"});
        QVERIFY(readScenario(InputFile(kept.value(0).filePath().toStdString())).fieldwork.plan);
        type(*views().scenario, "fleet.robots", "2");
        QVERIFY(!views().plan->plan());
        history().undo();
        WAIT_FOR(views().plan->plan());
        QVERIFY(views().plan->plan()->tours.front().route == route);
    }

    void severalFilesMustBelongTogether() {
        start();
        drop({writeOutline(), qt(folder_.write("other.json", "{}").name())});
        VERIFY_MENTIONS(views().notice->text().toStdString(), "shore.wkt: open this by itself");
    }

    void plakaReplaysIntoADepthMap() {
        PUBLIC_DATA(path, "logs/plaka.nmea");
        start();
        importSurvey({qt(path)});
        click(*views().survey, "replay");
        awaitReplay();
        const Sample sample = playback().snapshot().samples[4000];
        VERIFY_NEAR(playback().snapshot().map->mean.at(sample.position), sample.value, 5);
    }
};

QTEST_MAIN(ProjectWindowTest)
#include "project_window_test.moc"
