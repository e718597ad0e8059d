// Finding one's way around the window.
#include <sched.h>

#include <QScrollBar>
#include <QStatusBar>
#include <QToolButton>

#include "app/gui/figure_actions.h"
#include "app/gui/manual_window.h"
#include "core/workflow/examples.h"
#include "core/workflow/simulation.h"
#include "tests/window/project_window.h"
#include "widgets/canvas/map_key.h"
#include "widgets/canvas/sounding_painter.h"
#include "widgets/study/study_window.h"

class ExploringTest : public QObject, private ProjectWindow {
    Q_OBJECT

    void openExample(const QString& name, double budget_m) {
        window_->files().openExample(name);
        Scenario scenario = project().scenario;
        scenario.settings["fleet.robots"] = 2.0;
        scenario.settings["fleet.budget_m"] = budget_m;
        window_->document().open(loadProject(scenario), {});
    }
    /// With a model that is given, since nothing here depends on what is learned.
    void openLake() {
        Scenario lake = exampleScenario("lake");
        lake.fieldwork.model = {{"kernel", "matern32"},
                                {"length_scale", 300.0},
                                {"signal_var", 10.0},
                                {"noise_var", 0.01}};
        window_->document().open(loadProject(lake, nullptr, SurveyedField::Later), {});
    }
    void playToEnd() {
        playback().setSpeed(kInfinity);
        playback().play();
        WAIT_FOR(playback().isOver() && playback().isSettled());
    }
    void clickTab(const QString& title) {
        auto* tabs = window_->findChild<QTabBar*>("views");
        for (int tab = 0; tab < tabs->count(); ++tab) {
            if (tabs->tabText(tab) == title)
                QTest::mouseClick(tabs, Qt::LeftButton, {}, tabs->tabRect(tab).center());
        }
        QCoreApplication::processEvents();
    }
    static bool isOnShow(const QWidget* widget) { return !widget->visibleRegion().isEmpty(); }

    static bool isControl(const QWidget* widget) {
        const bool is_inner =
            widget->objectName().startsWith("qt_") || widget->inherits("QHeaderView") ||
            widget->inherits("QScrollBar") || widget->inherits("QTableCornerButton") ||
            widget->window()->inherits("QComboBoxPrivateContainer") ||
            qobject_cast<QComboBox*>(widget->parent()) || qobject_cast<QTabBar*>(widget->parent());
        const auto isOf = [&](const char* kind) { return widget->inherits(kind); };
        return !is_inner &&
               std::ranges::any_of(
                   std::array{"QAbstractButton", "QComboBox", "QLineEdit", "QAbstractSlider",
                              "QAbstractSpinBox", "QAbstractItemView", "QPlainTextEdit"},
                   isOf);
    }
    /// A name is the control's own, or that of the label whose buddy it is.
    static bool hasName(QWidget* control) {
        const auto isItsLabel = [&](const QLabel* label) { return label->buddy() == control; };
        const auto* button = qobject_cast<QAbstractButton*>(control);
        return !control->accessibleName().isEmpty() || (button && !button->text().isEmpty()) ||
               std::ranges::any_of(control->window()->findChildren<QLabel*>(), isItsLabel);
    }
    static QStringList faultsOf(const QWidget& window) {
        QStringList faults;
        for (QWidget* control : window.findChildren<QWidget*>()) {
            if (!isControl(control)) continue;
            const QString which = QString("%1 \"%2\" in %3")
                                      .arg(control->metaObject()->className(),
                                           control->objectName() + control->toolTip().left(30),
                                           control->parent()->metaObject()->className());
            if (!hasName(control)) faults << "no name: " + which;
            const auto* button = qobject_cast<QToolButton*>(control);
            const bool has_keys =
                button && button->defaultAction() && !button->defaultAction()->shortcut().isEmpty();
            const bool is_in_group = button && button->isCheckable() && !button->isChecked();
            if ((control->focusPolicy() & Qt::TabFocus) == 0 && !has_keys && !is_in_group)
                faults << "no focus: " + which;
        }
        return faults;
    }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void init() { start(); }
    void cleanup() {
        keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void theScenarioPageShowsFewFieldsAndLargeNumbersInLargerUnits() {
        window_->files().openExample("strait");
        views().showPage(views().scenario);
        const QList<QLineEdit*> fields = views().scenario->findChildren<QLineEdit*>();
        // The project's name, quantity and unit, and the team's size, budget and speed.
        QCOMPARE(std::ranges::count_if(fields, &QWidget::isVisible), 6);
        type(*views().scenario, "fleet.budget_m", "450000");
        QCOMPARE(views().scenario->findChild<QLineEdit*>("fleet.budget_m")->text(), "450 km");
        type(*views().scenario, "fleet.budget_m", "2.5 km");
        QCOMPARE(project().world->setup.vehicle.budget_m, 2500);
        type(*views().scenario, "mission.time_limit_s", "3h");
        QCOMPARE(project().world->setup.time_limit_s, 10'800);
    }

    void aFigureBeginsWithTheViewInTheCentre() {
        openExample("sf2", 400);
        playToEnd();
        views().layout->showInCentre(views().graph);
        keepPicture(*window_, "graph");
        const FigureDialog* dialog =
            showFigureDialog(figureSources(views(), playback(), true), window_.get());
        QCOMPARE(dialog->findChild<QComboBox*>("view")->currentText(), "Graph");
    }

    void anyViewTakesTheCentreAndComesBack() {
        openExample("sf1", 400);
        playToEnd();
        // The algorithm's graph has come to the front of that dock.
        Workspace::reveal(views().surface);
        WAIT_FOR(isOnShow(views().surface));
        const QSize thumbnail = views().surface->size();
        clickTab("3D");
        QVERIFY(views().surface->width() > 2 * thumbnail.width() && !isOnShow(views().canvas));
        WAIT_FOR(views().surface->picture().width() > 2 * thumbnail.width());
        keepPicture(*window_, "surface");
        clickTab("Plots");
        QTRY_VERIFY(views().plots->height() > window_->height() / 2 && isOnShow(views().surface));
        clickTab("Map");
        QVERIFY(isOnShow(views().canvas) && isOnShow(views().plots));
        QCOMPARE(views().surface->size(), thumbnail);
    }

    void whatTheMapLeavesBlankHasNoSurfaceIn3D() {
        const Region area = Region::of({{0, 0}, {200, 100}});
        const Grid grid{area.bounds(), 100, 50};
        MapState map{0, Raster::filled(grid, kNoValue), Raster::filled(grid, 1)};
        for (std::size_t cell = 0; cell < grid.size(); ++cell) {
            if (grid.centre(cell).x < 100) map.mean.values[cell] = 10;
        }
        // One corner has the least value, whose colour is purple. The rest of the west is yellow.
        map.mean.values[0] = 0;
        Scene scene{project().frame(), {"Salinity", "PSU"}, area, area};
        scene.snapshot.map = std::make_shared<const MapState>(std::move(map));
        SurfaceView view;
        view.resize(400, 400);
        view.setScene(scene);
        view.show();
        WAIT_FOR(!view.picture().isNull());
        const QImage picture = view.picture();
        int yellow = 0;
        int purple = 0;
        for (int y = 0; y < picture.height(); ++y) {
            for (int x = 0; x < picture.width(); ++x) {
                const QColor colour = picture.pixelColor(x, y);
                if (colour.green() > colour.blue() + 60) ++yellow;
                if (colour.blue() > colour.green() + 25) ++purple;
            }
        }
        QVERIFY(yellow > 2000);
        QVERIFY(purple < yellow / 10);
    }

    void aDockThatIsLeftAloneInItsStackShowsItsName() {
        const auto* hardware = window_->findChild<QDockWidget*>("Hardware");
        const auto hasTitleBar = [&] { return hardware->titleBarWidget() == nullptr; };
        Workspace::reveal(views().hardware);
        WAIT_FOR(!hasTitleBar());
        window_->findChild<QDockWidget*>("Graph")->close();
        clickTab("3D");
        WAIT_FOR(hasTitleBar());
        clickTab("Map");
        WAIT_FOR(!hasTitleBar());
    }

    void viewsWithNothingToShowMakeRoom() {
        window_->files().openExample("farm");
        QCoreApplication::processEvents();
        const QSize before = views().canvas->size();
        views().showPage(views().plan);
        WAIT_FOR(views().canvas->width() > before.width() &&
                 views().canvas->height() > before.height());
        QVERIFY(!isOnShow(views().plots) && !isOnShow(views().surface));
        click(*views().plan, "primary");
        WAIT_FOR(isOnShow(views().plots));
        const auto* legend = static_cast<MapKeyBar*>(window_->findChild<QWidget*>("legend"));
        WAIT_FOR(std::ranges::count(legend->entries(), "Tour", &KeyEntry::text) == 1);
        keepPicture(*window_, "planned");
        views().showPage(views().scenario);
        WAIT_FOR(isOnShow(views().surface) && views().canvas->size() == before);
    }

    void aSurveyFillsItsPageThenTheViewsAndThenBringsItsTraceForward() {
        openLake();
        const auto* validation = views().survey->findChild<QLabel*>("validation");
        bool page_came_first = false;
        bool docks_waited = false;
        connect(
            views().survey, &SurveyPanel::changed, this,
            [&] {
                page_came_first = validation->isVisible();
                docks_waited = views().canvas->scene().soundings && !isOnShow(views().trace);
            },
            Qt::SingleShotConnection);
        awaitMap();
        QVERIFY(page_came_first);
        QVERIFY(docks_waited);
        WAIT_FOR(isOnShow(views().variance));
        WAIT_FOR(isOnShow(views().trace) && !isOnShow(views().plots));
    }

    void theStatusSpeaksOfTheSurveysMapOnlyOnceThereIsOne() {
        const auto speaksOfIt = [this] {
            return std::ranges::any_of(
                window_->statusBar()->findChildren<QLabel*>(), [](const QLabel* label) {
                    return label->text().contains("Showing the surveys' map");
                });
        };
        openLake();
        views().showPage(views().scenario);
        QVERIFY(!speaksOfIt());
        awaitMap();
        QVERIFY(speaksOfIt());
    }

    void aSimulationGivesWayToTheWindowButALiveMissionDoesNot() {
        openExample("sf1", 100);
        const auto policy = std::make_shared<std::atomic<int>>();
        const auto factory = [policy, simulated = project()](const Progress&, MissionWriter&) {
            *policy = sched_getscheduler(0);
            return simulate(simulated, {});
        };
        playback().simulateWith(factory, newSimulationFile());
        WAIT_FOR(playback().snapshot().time_s > 0);
        QCOMPARE(policy->load(), SCHED_BATCH);
        playback().runLive(factory, newSimulationFile());
        WAIT_FOR(playback().isOver());
        QCOMPARE(policy->load(), sched_getscheduler(0));
    }

    void aPlotZoomsAndReadsOut() {
        PlotView view;
        view.resize(500, 300);
        view.setPlot(
            {"Time", "Depth", {{"Boat", Qt::blue, Series::Look::Line, {0, 5, 10}, {1, 7.25, 2}}}});
        view.show();
        QVERIFY(QTest::qWaitForWindowExposed(&view));
        QWidget* chart = view.childAt(270, 100);
        const auto textAt = [&](QPoint place) {
            QCoreApplication::processEvents();
            QMouseEvent move(QEvent::MouseMove, place, place, Qt::NoButton, {}, {});
            QCoreApplication::sendEvent(chart, &move);
            return view.findChild<QLabel*>("plot-readout")->text();
        };
        QCOMPARE(textAt({270, 100}), "Boat\nDepth: 7.25\nTime: 5");
        QVERIFY(textAt({460, 200}).endsWith("Time: 10"));
        for (int step = 0; step < 4; ++step) QTest::keyClick(&view, Qt::Key_Plus);
        view.setPlot(view.plot());
        QVERIFY(textAt({460, 200}).endsWith("Time: 5"));
        QTest::keyClick(&view, Qt::Key_0);
        QVERIFY(textAt({460, 200}).endsWith("Time: 10"));
    }

    void comparedMapsShareOneTimeAndOneScaleAndAreExported() {
        openExample("sf3", 1200);
        click(*views().compare, "primary");
        WAIT_FOR(views().layout->centre() == views().compare);
        keepPicture(*window_, "compare");
        views().compare->findChild<QSlider*>("compared time")->setValue(100);
        const std::vector<MapPanel>& panels = views().compare->findChild<ComparedMaps*>()->panels();
        QCOMPARE(panels.size(), 3U);
        const std::vector<Heat> heats = heatsOnOneScale(panels, {FieldKind::Error});
        WAIT_FOR(views().compare->plots().plot(0).series.size() == 3);
        for (std::size_t i = 0; i < panels.size(); ++i) {
            VERIFY_NEAR(panels[i].scene.snapshot.time_s, 600, 40);
            QVERIFY(heats[i].range == heats[0].range);
            QCOMPARE(views().compare->plots().plot(0).series[i].colour,
                     algorithmColour(panels[i].caption.toStdString()));
        }
        action("figure").trigger();
        QVERIFY(window_->findChild<FigureDialog*>()->exportAll(qt(folder_.path("all.svg"))));
        VERIFY_MENTIONS(folder_.read("all-compare-mean.svg"), "lawnmower");
        VERIFY_MENTIONS(folder_.read("all-compare-error-of-own-map.svg"), "refine");
    }

    void aPickedNodeIsNotHighlightedInAFigure() {
        openExample("sf3", 400);
        playToEnd();
        views().graph->select(2);
        QCOMPARE(views().canvas->mapStyle().selected_node, 2);
        QCOMPARE(figureSources(views(), playback(), true).views.front().map->selected_node, -1);
    }

    void shoalsAreDrawnAsOneAreaThatStopsAtTheShore() {
        const Region water = Region::of({{0, 0}, {100, 100}});
        Scene scene{.area = water, .reachable = water};
        const Viewport view = Viewport::fitting({{-50, -50}, {150, 150}}, {0, 0, 400, 400});
        const auto picture = [&] {
            return MapPicture::render(scene, {}, view, Inks::light(), 1).image;
        };
        const QImage bare = picture();
        MapState map;
        map.overlay.shoals = {{{0, 50}, 20}, {{20, 50}, 20}};
        scene.snapshot.map = std::make_shared<const MapState>(map);
        const QImage marked = picture();
        const auto colourAt = [&](const QImage& image, Point place) {
            return image.pixel(view.map(place).toPoint());
        };
        const Point inside_one{30, 50};
        const Point on_a_buried_rim{20, 50};
        const Point on_a_rim_ashore{-20, 50};
        QVERIFY(colourAt(marked, inside_one) != colourAt(bare, inside_one));
        QCOMPARE(colourAt(marked, on_a_buried_rim), colourAt(marked, inside_one));
        QCOMPARE(colourAt(marked, on_a_rim_ashore), colourAt(bare, on_a_rim_ashore));
        QCOMPARE(keyOf(scene, {}).at(0).text, "Shoal");
    }

    void aRouteIsDashedOnScreen_data() {
        QTest::addColumn<int>("lanes");
        QTest::addColumn<double>("leg_m");
        QTest::newRow("one leg") << 1 << 100.0;
        QTest::newRow("legs that are shorter than a dash") << 1 << 0.4;
        QTest::newRow("too long for a casing") << 40 << 100.0;
    }

    void aRunOfMarksKeepsItsColour() {
        Sounding burst;
        burst.state = Sounding::State::Cleaned;
        burst.fault = Fault::Burst;
        const auto placeOf = [](std::size_t i) { return QPointF(20 + 0.4 * real(i), 20); };
        QImage image(100, 40, QImage::Format_RGB32);
        image.fill(Qt::white);
        QPainter painter(&image);
        paintSoundings(painter, image.rect(), Soundings(150, burst), placeOf,
                       [](double) { return QRgb(); });
        painter.end();
        int orange_pixels = 0;
        for (int x = 20; x < 80; ++x) {
            const QColor colour = image.pixelColor(x, 20);
            if (colour.red() > 180 && colour.blue() < 40) ++orange_pixels;
        }
        QVERIFY(orange_pixels > 30);
    }

    void aRouteIsDashedOnScreen() {
        QFETCH(const int, lanes);
        QFETCH(const double, leg_m);
        Route route;
        for (int lane = 0; lane < lanes; ++lane) {
            for (int leg = 0; leg <= roundToInt(100 / leg_m); ++leg) {
                const double east_m = lane % 2 == 0 ? leg * leg_m : 100 - leg * leg_m;
                route.push_back({{east_m, 10 + 2.0 * lane}});
            }
        }
        const Pose start{.position = {0, 10}, .waypoints_left = static_cast<int>(route.size())};
        const Region water = Region::of({{0, 0}, {100, 100}});
        Scene scene{.area = water, .reachable = water};
        scene.snapshot.robots = {{LogView<Pose>({start}), std::make_shared<const Route>(route)}};
        MapCanvas map;
        map.resize(600, 500);
        map.show();
        map.setScene(scene);
        WAIT_FOR(map.isUpToDate());

        const QImage image = map.grab().toImage();
        const QPoint west = map.viewport().map(Point{20, 10}).toPoint();
        const QPoint east = map.viewport().map(Point{80, 10}).toPoint();
        // The first robot is orange, and its route is dark between the dashes.
        const auto rednessAt = [&](int x) {
            int sum = 0;
            for (int y = west.y() - 2; y <= west.y() + 2; ++y) sum += qRed(image.pixel(x, y));
            return static_cast<double>(sum);
        };
        std::vector<double> along;
        for (int x = west.x(); x < east.x(); ++x) along.push_back(rednessAt(x));
        const Spread spread = spreadOf(along);
        const double middle = (spread.min + spread.max) / 2;
        int dashes = 0;
        for (std::size_t i = 1; i < along.size(); ++i)
            dashes += static_cast<int>(along[i - 1] < middle && along[i] >= middle);
        QVERIFY(spread.max - spread.min > 40);
        // Qt's dash and gap are six line widths together, and the line is 1 or 1.1 pixels wide.
        VERIFY_NEAR(real(along.size()) / dashes, 6.3, 0.6);
    }

    void aTrackLeavesTheLabelOfAContourAlone() {
        const Region water = Region::of({{0, 0}, {100, 100}});
        const Grid grid{water.bounds(), 50, 50};
        MapState map{.mean = {grid, {}}};
        for (const Point centre : grid.centres()) map.mean.values.push_back(9 + centre.y / 10);
        map.variance = map.mean;
        Scene scene{.area = water, .reachable = water};
        scene.contour_interval = 7;
        scene.snapshot.map = std::make_shared<const MapState>(map);
        MapStyle style;
        style.show(Layer::Contours, true);
        const Viewport view = Viewport::fitting(water.bounds(), {0, 0, 400, 400});
        const auto pictureAround = [&](Point place) {
            const QImage image = MapPicture::render(scene, style, view, Inks::light(), 1).image;
            return image.copy(QRect(view.map(place).toPoint() - QPoint(2, 4), QSize(4, 8)));
        };
        // The one contour, of 14, runs east through the middle.
        const Point on_the_label{50, 50};
        const Point beside_it{50, 70};
        const QImage label = pictureAround(on_the_label);
        const QImage ground = pictureAround(beside_it);
        const LogView<Pose> track({Pose{.position = {50, 0}}, Pose{.position = {50, 100}}});
        scene.snapshot.robots = {{track, nullptr}};
        QVERIFY(pictureAround(beside_it) != ground);
        QCOMPARE(pictureAround(on_the_label), label);
    }

    void helpOpensThePageForWhatIsOnShow() {
        views().showPage(views().plan);
        ManualWindow& manual = window_->showManual();
        const auto* text = manual.findChild<QTextBrowser*>();
        QVERIFY(text->toPlainText().startsWith("Survey plans"));
        views().showPage(views().draw);
        QCOMPARE(window_->showManual().page(), "window.md");
        QVERIFY(text->verticalScrollBar()->value() > 0);
        manual.open("comparing.md");
        keepPicture(manual, "manual");
    }

    void itFitsASmallScreen() {
        // 1920×1080 at scale 2, less a title bar.
        const QSize screen(960, 504);
        window_ = std::make_unique<MainWindow>();
        window_->resize(screen);
        views().layout->reset();
        window_->show();
        openLake();
        awaitMap();
        keepPicture(*window_, "small");
        QTRY_VERIFY(views().canvas->width() > 0.6 * screen.width());
        for (QWidget* view : std::initializer_list<QWidget*>{views().compare, views().plots,
                                                             views().surface, views().trace}) {
            views().layout->showInCentre(view);
            Workspace::reveal(views().hardware);
            QTest::qWait(50);
            QCOMPARE(window_->size(), screen);
        }
        action("figure").trigger();
        for (const QWidget* other : std::initializer_list<QWidget*>{
                 window_->findChild<FigureDialog*>(), &window_->showStudy()})
            QCOMPARE(other->minimumSizeHint().expandedTo(screen), screen);
    }

    void theDocksFollowAWindowThatIsMadeSmallAndLargeAgain() {
        auto* layers = window_->findChild<QDockWidget*>("Layers");
        const auto area = [&] { return window_->dockWidgetArea(layers); };
        window_->resize(1400, 800);
        views().layout->reset();
        window_->addDockWidget(Qt::TopDockWidgetArea, layers);
        window_->resize(1100, 800);
        WAIT_FOR(area() == Qt::LeftDockWidgetArea);
        window_->resize(1400, 800);
        WAIT_FOR(area() == Qt::TopDockWidgetArea);
    }

    void aNarrowPanelShowsFewerPlots() {
        PlotPanel panel({"a", "b", "c"});
        panel.setMinimumSize(1, 1);
        panel.show();
        const auto shownAt = [&](int width) {
            panel.resize(width, 200);
            QTest::qWait(100);
            return std::ranges::count_if(panel.findChildren<PlotView*>(), &QWidget::isVisible);
        };
        QCOMPARE(shownAt(320), 1);
        QCOMPARE(shownAt(900), 3);
    }

    void everyControlHasANameAndTakesTheKeyboard() {
        openLake();
        awaitMap();
        action("figure").trigger();
        const QStringList faults = faultsOf(*window_) + faultsOf(window_->showStudy());
        for (const QString& fault : faults) qWarning("%s", qPrintable(fault));
        QVERIFY(faults.isEmpty());
    }
};

QTEST_MAIN(ExploringTest)
#include "exploring_test.moc"
