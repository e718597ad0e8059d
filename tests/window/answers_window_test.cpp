#include <QToolButton>

#include "core/io/project/scenario_file.h"
#include "tests/made_surveys.h"
#include "tests/window/project_window.h"

/// From a drop on the window to the answers, and their report.
class AnswersWindowTest : public QObject, ProjectWindow {
    Q_OBJECT

    /// A bed that falls from 2 m in the west to 6 m in the east.
    static double ramp(Point p) { return 2 + p.x / 50; }

    QString writeLanes(const std::string& name, const std::function<double(Point)>& bed,
                       double later_s = 0) {
        std::vector<RawSample> readings;
        const std::vector<RawSample> dense = laneReadings(bed, 6, 0.02);
        for (std::size_t i = 0; i < dense.size(); i += 3) {
            readings.push_back(dense[i]);
            readings.back().time_s += later_s;
        }
        return qt(folder_.write(name, tableOf(readings)).name());
    }
    /// 200 m by 50 m.
    void importRamp() {
        const InputFile outline =
            folder_.write("pond.wkt", "POLYGON ((0 0, 200 0, 200 50, 0 50, 0 0))");
        start();
        importSurvey({writeLanes("ramp.csv", ramp), qt(outline.name())});
        awaitCanvas();
    }
    void awaitCanvas() {
        awaitMap();
        WAIT_FOR(views().canvas->isUpToDate());
    }
    void unfold(const QString& title) {
        for (QToolButton* heading : views().survey->findChildren<QToolButton*>("section")) {
            if (heading->text().startsWith(title)) heading->setChecked(true);
        }
    }
    const Answers& answers() {
        REQUIRE(views().survey->answers().keeper().answered());
        return views().survey->answers().keeper().answered()->answers;
    }
    std::string textOf(const char* label) {
        return window_->findChild<QLabel*>(label)->text().toStdString();
    }
    QPoint onBar(double value) {
        const QRectF bar = views().canvas->colourBarRect();
        return QPointF(bar.left() + 5,
                       bar.bottom() - bar.height() * views().canvas->heat().range.share(value))
            .toPoint();
    }
    QPoint onMap(Point place) { return views().canvas->viewport().map(place).toPoint(); }
    void exportReport(const std::string& name) {
        views().survey->exportReport(qt(folder_.path(name)));
        REQUIRE(views().saves->finish());
        if (qEnvironmentVariableIsSet("TRANSECT_SCREENSHOTS"))
            QFile::copy(qt(folder_.path(name)),
                        qEnvironmentVariable("TRANSECT_SCREENSHOTS") + "/" + qt(name));
        REQUIRE(QByteArray::fromStdString(folder_.read(name)).count("/Type /Page\n") >= 4);
    }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void theAnswerFollowsALevelThatIsDraggedAndAPolygonThatIsDrawn() {
        importRamp();
        MapCanvas* canvas = views().canvas;
        const int edits = history().count();
        QTest::mousePress(canvas, Qt::LeftButton, {}, onBar(5));
        awaitMap();
        VERIFY_NEAR(answers().area_beyond.value().value, 2500, 150);
        QTest::mouseMove(canvas, onBar(3));
        awaitMap();
        VERIFY_NEAR(answers().area_beyond.value().value, 7500, 150);
        QCOMPARE(history().count(), edits);
        QTest::mouseRelease(canvas, Qt::LeftButton, {}, onBar(3));
        awaitMap();
        QCOMPARE(history().count(), edits + 1);
        VERIFY_MENTIONS(textOf("beyond"), "Depth over ");
        const auto limit = views().survey->answers().overlay().limit;
        QVERIFY(!limit->contour.empty());
        for (const Point p : limit->contour.front()) VERIFY_NEAR(p.x, 50, 4);
        const Heat chance = heatOf(canvas->scene(), {.kind = FieldKind::Chance});
        VERIFY_NEAR(chance.raster->at({20, 25}), 0, 1);
        VERIFY_NEAR(chance.raster->at({80, 25}), 100, 1);

        unfold("Limit");
        click(*views().survey, "draw polygon");
        for (const Point corner : {Point{10, 10}, {110, 10}, {110, 40}, {10, 40}})
            QTest::mouseClick(canvas, Qt::LeftButton, {}, onMap(corner));
        QTest::keyClick(canvas, Qt::Key_Return);
        awaitMap();
        VERIFY_NEAR(answers().area_beyond.value().value, 60 * 30, 120);
        VERIFY_NEAR(answers().water.value().volume_m3, 3000 * ramp({60, 0}), 250);
        keepPicture(*window_, "polygon");
        history().undo();
        history().undo();
        awaitMap();
        QVERIFY(!answers().area_beyond && !views().survey->answers().overlay().limit);
    }

    void theStorageTableIsByElevationAndIsExported() {
        importRamp();
        unfold("Stage and storage");
        type(*views().survey, "pool", "100");
        type(*views().survey, "level_step", "2");
        awaitMap();
        const auto* table = views().survey->findChild<QTableWidget*>("storage");
        QCOMPARE(table->item(1, 0)->text(), "98");
        // What is left is a wedge, 4 m deep at one end.
        VERIFY_NEAR(table->item(1, 1)->text().remove(',').toDouble(), 20'000, 200);
        views().survey->exportStorage(qt(folder_.path("storage.csv")));
        QVERIFY(views().saves->finish());
        VERIFY_MENTIONS(folder_.read("storage.csv"), "\n100,10000,");
    }

    void twoSurveysAreComparedAsADifferenceAndWithASwipe() {
        const auto dredged = [](Point p) { return ramp(p) + std::exp(-square((p.x - 150) / 20)); };
        start();
        // The later is dropped first, and is told by its dates.
        importSurvey({writeLanes("a.csv", dredged, 3e7), writeLanes("b.csv", ramp)});
        click(*views().survey, "compare surveys");
        awaitCanvas();
        MapCanvas* canvas = views().canvas;
        const Heat heat = canvas->heat();
        QCOMPARE(heat.range.min, -heat.range.max);
        VERIFY_NEAR(heat.raster->at({150, 25}), 1, 0.1);
        QVERIFY(!heat.greyed[heat.raster->grid.cellAt({150, 25})]);
        QVERIFY(heat.greyed[heat.raster->grid.cellAt({40, 25})]);
        VERIFY_MENTIONS(textOf("water"), "Net cut");
        keepPicture(*window_, "difference");
        exportReport("change.pdf");

        window_->findChild<QComboBox*>("change view")->setCurrentText("Swipe");
        awaitCanvas();
        VERIFY_NEAR(canvas->heat().raster->at({150, 25}), 6, 0.1);
        QTest::mousePress(canvas, Qt::LeftButton, {}, onMap({100, 25}));
        QTest::mouseMove(canvas, onMap({170, 25}));
        QTest::mouseRelease(canvas, Qt::LeftButton, {}, onMap({170, 25}));
        awaitCanvas();
        VERIFY_NEAR(canvas->heat().raster->at({150, 25}), 5, 0.1);

        window_->document().save(qt(folder_.path("both.json")));
        const MapOutput saved = readScenario(InputFile(folder_.path("both.json"))).fieldwork.output;
        QVERIFY(saved.before == std::vector<std::string>{"b.csv"});
    }
};

QTEST_MAIN(AnswersWindowTest)
#include "answers_window_test.moc"
