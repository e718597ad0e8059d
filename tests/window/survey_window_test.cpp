

#include "core/io/any_file.h"
#include "core/io/project/scenario_file.h"
#include "tests/made_surveys.h"
#include "tests/window/project_window.h"
#include "widgets/canvas/map_key.h"
#include "widgets/panels/model_file_row.h"
#include "widgets/panels/shared_corrections.h"
#include "widgets/panels/step_dialog.h"

/// From a folder of logs, through cleaning by eye, to a chart.
class SurveyWindowTest : public QObject, ProjectWindow {
    Q_OBJECT

    static constexpr std::size_t kReadings = 1000;

    /// Five lanes in two files.
    void importLanes() {
        const std::vector<RawSample> readings = laneReadings(gentleBed, 5);
        std::filesystem::create_directory(folder_.path("logs"));
        folder_.write("logs/1.csv", tableOf({readings.begin(), readings.begin() + 400}));
        folder_.write("logs/2.csv", tableOf({readings.begin() + 400, readings.end()}));
        start();
        importSurvey({qt(folder_.path("logs"))});
        REQUIRE(fitted().observations.size() == kReadings);
    }
    static void drawLoop(QWidget& widget, const QRectF& box) {
        QTest::mousePress(&widget, Qt::LeftButton, {}, box.topLeft().toPoint());
        for (const QPointF corner : {box.topRight(), box.bottomRight(), box.bottomLeft()})
            QTest::mouseMove(&widget, corner.toPoint());
        QTest::mouseRelease(&widget, Qt::LeftButton, {}, box.bottomLeft().toPoint());
    }
    static QString casePath(const std::string& name) {
        return qt(caseFile("levels/" + name).name());
    }
    const Findings& findings() { return views().survey->findChild<FindingList*>()->findings(); }
    std::size_t countAfter(const QString& command) {
        action(command).trigger();
        awaitMap();
        return fitted().observations.size();
    }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void aLassoOnTheMapExcludesAndRestoresWithUndo() {
        importLanes();
        const auto lassoMiddleLane = [&] {
            const Viewport& view = views().canvas->viewport();
            drawLoop(*views().canvas, {view.map(Point{49.5, 25}), view.map(Point{79.5, 15})});
        };
        action("lasso").trigger();
        lassoMiddleLane();
        keepPicture(*window_, "lasso");
        QCOMPARE(countAfter("exclude selected"), kReadings - 30);
        QVERIFY(std::ranges::none_of(fitted().observations, [](const Observation& sample) {
            return Box{{49.5, 15}, {79.5, 25}}.contains(sample.position);
        }));
        const auto* legend = static_cast<MapKeyBar*>(window_->findChild<QWidget*>("legend"));
        WAIT_FOR(std::ranges::count(legend->entries(), "30 excluded by hand", &KeyEntry::text) ==
                 1);
        lassoMiddleLane();
        QCOMPARE(countAfter("restore selected"), kReadings);
        history().undo();
        awaitMap();
        QCOMPARE(fitted().observations.size(), kReadings - 30);
    }

    void doubtfulStretchesAreSteppedThroughAndSettled() {
        const std::array<Point, 3> rocks{{{40, 0}, {100, 20}, {160, 40}}};
        std::vector<RawSample> readings = laneReadings(gentleBed, 5);
        for (RawSample& reading : readings) {
            for (std::size_t k = 0; k < rocks.size(); ++k) {
                if (distance(reading.position, rocks[k]) < 2.5) reading.value = 0.8 + 0.4 * real(k);
            }
        }
        start();
        importSurvey({qt(folder_.write("rocks.csv", tableOf(readings)).name())});
        const auto countAt = [&](Point rock) {
            return std::ranges::count_if(fitted().observations, [&](const Observation& sample) {
                return distance(sample.position, rock) < 2.5;
            });
        };
        QCOMPARE(findings().front().places.size(), 3U);
        click(*views().survey, "show place");
        click(*views().survey, "show place");
        VERIFY_AT_MOST(distance(views().canvas->marker().value(), rocks[1]), 2.5);
        WAIT_FOR(views().canvas->isUpToDate());
        keepPicture(*window_, "doubts");
        click(*views().survey, "keep stretch");
        awaitMap();
        QCOMPARE(countAt(rocks[1]), 5);
        VERIFY_AT_MOST(distance(views().canvas->marker().value(), rocks[2]), 2.5);
        click(*views().survey, "leave out stretch");
        awaitMap();
        QCOMPARE(countAt(rocks[2]), 0);
        QCOMPARE(findings().front().places.size(), 1U);
        history().undo();
        awaitMap();
        QCOMPARE(findings().front().places.size(), 2U);
    }

    void aLogShowsItsSoundingsAtOnceAndThenItsMap() {
        start();
        std::size_t previewed = 0;
        connect(views().survey, &SurveyPanel::previewed, this, [&] {
            if (!views().survey->preview()) return;
            previewed = views().canvas->scene().soundings->size();
        });
        importSurvey({qt(caseFile("dbk_only.nmea").name())});
        QCOMPARE(previewed, 561U);
        QVERIFY(views().showsPage(views().survey) && !playback().hasMission());
        QVERIFY(views().canvas->scene().posterior);
        disconnect(views().survey, nullptr, this, nullptr);
    }

    void possibleFieldsPlayAndAgreeWhereItWasMeasured() {
        start();
        importSurvey({qt(caseFile("mixed_good.csv").name())});
        MapStyle style = views().layers->mapStyle();
        style.kind = FieldKind::Possible;
        views().layers->setMapStyle(style);
        const Scene& scene = views().canvas->scene();
        WAIT_FOR(scene.possible != nullptr);
        const std::shared_ptr<const Raster> first = scene.possible;
        WAIT_FOR(scene.possible != first && views().canvas->isUpToDate());
        QVERIFY(views().canvas->heat().label.contains("possibility"));
        QVERIFY(spreadOf(first->values).mean != spreadOf(scene.possible->values).mean);
        for (const Observation& sample : fitted().observations)
            VERIFY_NEAR(first->at(sample.position), sample.value, 0.15);
    }

    void aProjectKeepsItsModelForTheSameSamplesOnly() {
        start();
        importSurvey({qt(caseFile("mixed_good.csv").name())});
        const double learned_m = fitted().typicalPrior().kernel.length_scale;
        const std::string project = folder_.path("pond.json");
        window_->document().save(qt(project));
        action("save").trigger();
        // Learning would give the same again, so the kept model gets a mark.
        Json kept = parseJson(folder_.read("pond.model.json"));
        kept["learned"]["priors"][0]["prior"]["length_scale"] = 123.0;
        folder_.write("pond.model.json", kept.dump());
        drop({qt(project)});
        WAIT_FOR(views().survey->current() &&
                 fitted().typicalPrior().kernel.length_scale != learned_m);
        QCOMPARE(fitted().typicalPrior().kernel.length_scale, 123.0);

        views().survey->exclude({views().survey->shown()->scene.soundings->front()}, true);
        awaitMap();
        VERIFY_NEAR(fitted().typicalPrior().kernel.length_scale, learned_m, 0.2 * learned_m);
        views().survey->findChild<ModelFileRow*>()->use(qt(folder_.path("pond.model.json")));
        awaitMap();
        QCOMPARE(fitted().typicalPrior().kernel.length_scale, 123.0);
    }

    void directionsHaveColoursThatGoRound() {
        start();
        importSurvey({qt(caseFile("direction.csv").name())});
        WAIT_FOR(views().canvas->isUpToDate() && views().canvas->heat().raster);
        const Heat& heat = views().canvas->heat();
        QCOMPARE(heat.colours->at(heat.range.share(0)), heat.colours->at(heat.range.share(360)));
        QVERIFY(heat.colours->at(heat.range.share(330)) != heat.colours->at(heat.range.share(30)));
    }

    void oneClickMendsAWrongUnitAndCanBeUndone() {
        std::string in_feet = "x,y,depth\n";
        for (const SurveyPoint& sample : readSurvey(caseFile("levels/sign_b.csv")).samples)
            in_feet += fmt::format("{},{},{}\n", sample.position.x, sample.position.y,
                                   -sample.value / 0.3048);
        start();
        importSurvey({casePath("sign_a.csv"), qt(folder_.write("reservoir.csv", in_feet).name()),
                      casePath("lake.wkt")});
        QCOMPARE(findings().front().kind, "units_differ");
        click(*views().survey, "show place");
        WAIT_FOR(views().canvas->isUpToDate());
        QVERIFY(views().canvas->marker() == findings().front().places.front());
        keepPicture(*window_, "wrong-unit");
        QVERIFY(spreadOf(fitted().observations).max > 25);
        click(*views().survey, "remedy from_unit");
        awaitMap();
        VERIFY_NEAR(spreadOf(fitted().observations).max, 9.065, 1e-6);
        QVERIFY(findings().front().gravity != Gravity::Grave);
        QCOMPARE(history().undoText(), "Read it as feet");
        history().undo();
        awaitMap();
        QCOMPARE(findings().front().kind, "units_differ");
    }

    void oneClickMendsAWrongDatum() {
        start();
        importSurvey({casePath("tidal.csv")});
        auto* datum = views().survey->findChild<QLineEdit*>("datum");
        QVERIFY(!datum->isVisible());
        views().survey->findChild<SharedCorrections*>()->setWaterLevel(casePath("gauge_asl.csv"));
        awaitMap();
        QCOMPARE(findings().front().kind, "sign_changed");
        WAIT_FOR(views().canvas->isUpToDate());
        keepPicture(*window_, "wrong-datum");
        click(*views().survey, "remedy datum");
        awaitMap();
        QVERIFY(findings().empty());
        QCOMPARE(datum->text(), "313.821");
        VERIFY_NEAR(spreadOf(fitted().observations).mean, 4.382 + 1.821, 2e-3);
        type(*views().survey, "datum", "312");
        awaitMap();
        VERIFY_NEAR(spreadOf(fitted().observations).mean, 4.382, 2e-3);
    }

    void theImportTakesAUnitAndOffersRemedies() {
        start();
        std::string table = "x,y,depth\n";
        for (const Observation& sample : scatteredSamples(30, 0.002))
            table += fmt::format("{},{},{}\n", 10.5 + sample.position.x, 59.9 + sample.position.y,
                                 5 + sample.value);
        drop({qt(folder_.write("degrees.csv", table).name())});
        auto& dialog = *window_->findChild<ImportDialog*>();
        WAIT_FOR(dialog.findChild<QPushButton*>("remedy crs"));
        keepPicture(dialog, "import-remedy");
        QTest::keyClicks(dialog.findChild<QLineEdit*>("from_unit"), "ft");
        click(dialog, "remedy crs");
        acceptImport();
        QVERIFY(fitted().frame.crs().geographic);
        QCOMPARE(fitted().quantity.unit, "ft");
    }

    void aLassoOnTheTraceExcludesAStretchOfTime() {
        importLanes();
        auto& trace = *window_->findChild<TraceView*>();
        WAIT_FOR(trace.isVisible() && trace.isUpToDate() && !trace.axes().rect.isEmpty());
        QRectF first_tenth = trace.axes().rect.adjusted(-3, -3, 0, 3);
        first_tenth.setRight(trace.axes().rect.left() + trace.axes().rect.width() / 10);
        drawLoop(trace, first_tenth);
        VERIFY_NEAR(real(countAfter("exclude selected")), kReadings - 100, 12);
        VERIFY_NEAR(fitted().observations.front().position.x, 100, 12);
    }

    void aDraftReachesEveryFileAndTheExportsFollowThePage() {
        importLanes();
        const double mean_m = spreadOf(fitted().observations).mean;
        type(*views().survey, "offset", "0.25");
        awaitMap();
        VERIFY_NEAR(spreadOf(fitted().observations).mean, mean_m + 0.25, 1e-9);
        type(*views().survey, "cell_m", "4");
        type(*views().survey, "contour_interval", "0.75");
        awaitMap();
        for (const char* name : {"map.csv", "map.geojson", "chart.png"})
            views().survey->exportMap(qt(folder_.path(name)));
        views().survey->exportReport(qt(folder_.path("report.pdf")));
        QVERIFY(views().saves->finish());
        const SampleTable grid(InputFile(folder_.path("map.csv")), {});
        const std::vector<Point> cells = grid.channel("mean").samplePositions();
        VERIFY_NEAR(distance(cells[0], cells[1]), 4, 1e-9);
        VERIFY_MENTIONS(folder_.read("map.geojson"), "\"level\":5.25");
        QVERIFY(!QImage(qt(folder_.path("chart.png"))).isNull());
        QVERIFY(folder_.read("report.pdf").starts_with("%PDF"));
        window_->document().save(qt(folder_.path("a.json")));
        QVERIFY(readScenario(InputFile(folder_.path("a.json"))).fieldwork.output.cell_m == 4.0);
    }

    void aLagAndAWaterLevelReachEveryFile() {
        importLanes();
        const double mean_m = spreadOf(fitted().observations).mean;
        auto* corrections = window_->findChild<SharedCorrections*>();
        const InputFile gauge =
            folder_.write("gauge.csv", "time,level_m\n1700000000,0.3\n1700001000,0.3\n");
        corrections->setWaterLevel(qt(gauge.name()));
        awaitMap();
        VERIFY_NEAR(spreadOf(fitted().observations).mean, mean_m - 0.3, 1e-9);

        // The last lane runs east at a metre a second, and ends at 199 m.
        type(*corrections, "lag_s", "2");
        awaitMap();
        VERIFY_NEAR(fitted().observations.back().position.x, 197, 1e-6);
        // The first two readings of each file are from before its first fix.
        QCOMPARE(fitted().observations.size(), kReadings - 4);
    }

    void theSensorsPlaceReachesEveryFile() {
        importLanes();
        const Point antenna = fitted().observations.back().position;
        auto* corrections = window_->findChild<SharedCorrections*>();
        type(*corrections, "ahead_m", "-3");
        type(*corrections, "starboard_m", "2");
        awaitMap();
        // The last lane runs east.
        VERIFY_AT_MOST(distance(fitted().observations.back().position, antenna + Point{-3, -2}),
                       1e-6);
    }

    void anOldChartIsImportedWithItsShore_data() {
        QTest::addColumn<QStringList>("names");
        QTest::addColumn<int>("samples");
        QTest::newRow("contours") << QStringList{"contour_lines.geojson", "bowl.geojson"} << 350;
        QTest::newRow("grid") << QStringList{"inner_grid.tif", "inner_shore.geojson"} << 1804;
    }
    void anOldChartIsImportedWithItsShore() {
        QFETCH(QStringList, names);
        QFETCH(int, samples);
        for (QString& name : names) name = qt(caseFile(name.toStdString()).name());
        start();
        importSurvey(names);
        QCOMPARE(std::ssize(fitted().observations), samples);
        VERIFY_NEAR(project().world->setup.area.area(), kPi * 150 * 150, 200);
    }

    void theExampleLakeShowsItsVolumeAndWhatLevellingDid() {
        start();
        window_->launch({}, "lake", {}, false);
        WAIT_FOR(views().survey->current());
        QVERIFY(views().survey->isVisible());
        VERIFY_MENTIONS(window_->findChild<QLabel*>("water")->text().toStdString(), "Volume");
        const CrossingCheck& crossings = views().survey->current()->crossings;
        // The water fell by 0.3 m between the two days.
        VERIFY_NEAR(rmsDifference(crossings.before.value()), 0.3, 0.05);
        VERIFY_AT_MOST(rmsDifference(crossings.after), 0.08);
    }

    void aSurveyIsFilteredByTextAndByDate() {
        start();
        std::string table = "time,x,y,depth,bed,status\n";
        int row = 0;
        for (const Observation& sample : scatteredSamples(120, 100)) {
            table += fmt::format("2024-0{}-15 09:00,{},{},{},{},{}\n", 6 + row / 60,
                                 sample.position.x, sample.position.y, 5 + sample.value,
                                 row % 2 == 0 ? "sand" : "mud", row % 10 == 0 ? "V" : "A");
            ++row;
        }
        std::filesystem::create_directory(folder_.path("beds"));
        folder_.write("beds/day.csv", table);
        folder_.write("beds/day.001", table);
        drop({qt(folder_.path("beds"))});
        auto& dialog = *window_->findChild<ImportDialog*>();
        const auto awaitSamples = [&](std::size_t count) {
            WAIT_FOR(dialog.survey() && dialog.survey()->samples.size() == count);
        };
        awaitSamples(108);
        QVERIFY(std::ranges::any_of(dialog.findChildren<QLabel*>(), [](const QLabel* label) {
            return label->text().contains("day.001");
        }));
        keepPicture(dialog, "import-flagged");
        dialog.findChild<QPushButton*>("remedy flagged")->click();
        awaitSamples(120);
        dialog.findChild<QComboBox*>("filter")->setCurrentText("bed");
        QTest::keyClicks(dialog.findChild<QLineEdit*>("least other"), "sand");
        awaitSamples(60);
        acceptImport();
        window_->findChild<RecipeList*>()->askToAdd(0, "date_filter");
        auto& step = *window_->findChild<StepDialog*>();
        type(step, "first_date", "2024-07-01");
        awaitMap();
        QCOMPARE(fitted().observations.size(), 30U);
    }
};

QTEST_MAIN(SurveyWindowTest)
#include "survey_window_test.moc"
