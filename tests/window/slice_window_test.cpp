#include "core/io/any_file.h"
#include "core/workflow/water_column.h"
#include "tests/window/project_window.h"

/// Surveys that change or have depth, and a mission on a field that drifts.
class SliceWindowTest : public QObject, ProjectWindow {
    Q_OBJECT

    double meanAt(Point place) { return views().canvas->scene().snapshot.map->mean.at(place); }
    QSlider& slider(const QString& name) {
        for (QSlider* each : window_->findChildren<QSlider*>()) {
            if (each->accessibleName() == name) return *each;
        }
        throw std::runtime_error("there is no such slider");
    }
    void slide(QSlider& slider, double share) {
        const QPoint place(roundToInt(share * slider.width()), slider.height() / 2);
        QTest::mouseClick(&slider, Qt::LeftButton, {}, place);
        awaitMap();
    }
    QPoint onCanvas(Point place) { return views().canvas->viewport().map(place).toPoint(); }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void theTimelineScrubsWarmingWaterAndAClickPlotsAPlace() {
        start();
        importSurvey({qt(caseFile("warming.csv").name())});
        const auto truth = [&] {
            const double elapsed_s = fitted().slice().time_s - 1717236000;
            return 18 + 0.5 * elapsed_s / 3600 + 0.8 * std::exp(-elapsed_s / 200);
        };
        VERIFY_NEAR(meanAt({60, 340}), truth(), 0.06);
        QVERIFY(!slider("Depth of the layer").isVisible());
        slide(slider("Time cursor"), 0.25);
        VERIFY_NEAR(fitted().slice().time_s - 1717236000, 1200, 100);
        VERIFY_NEAR(meanAt({60, 340}), truth(), 0.06);

        QTest::mouseClick(views().canvas, Qt::LeftButton, {}, onCanvas({60, 340}));
        WAIT_FOR(!views().profile->plot().series.empty());
        const Series& place = views().profile->plot().series.front();
        VERIFY_NEAR(place.y.front(), 18.8, 0.15);
        VERIFY_AT_MOST(place.high[100] - place.low[100], place.high.back() - place.low.back());

        views().survey->exportSeries(qt(folder_.path("series.nc")));
        WAIT_FOR(std::filesystem::exists(folder_.path("series.nc")));
    }

    void aPlumeHasADepthSliderASectionAndAColumnIn3D() {
        start({"example:plume.json"});
        WAIT_FOR(views().survey->current());
        VERIFY_AT_MOST(meanAt({100, 220}), 20);
        slide(slider("Depth of the layer"), 0.95);
        VERIFY_AT_MOST(11, fitted().slice().depth_m);
        VERIFY_AT_MOST(32, meanAt({100, 220}));
        slide(slider("Depth of the layer"), 0.2);

        action("measure anywhere").trigger();
        QTest::mousePress(views().canvas, Qt::LeftButton, {}, onCanvas({40, 220}));
        QTest::mouseMove(views().canvas, onCanvas({860, 420}));
        QTest::mouseRelease(views().canvas, Qt::LeftButton, {}, onCanvas({860, 420}));
        WAIT_FOR(views().profile->plot().shading.has_value());
        const Raster& section = views().profile->plot().shading->values;
        VERIFY_AT_MOST(section.at({20, 0.5}) + 10, section.at({20, 11}));

        keepPicture(*window_, "section");
        views().layout->showInCentre(views().surface);
        WAIT_FOR(views().surface->picture().width() > 500);
        VERIFY_AT_MOST(200, real(coloursIn(*views().surface)));
    }

    void aSlowSliceShowsItsProgressAndCancellingItPutsTheSliderBack() {
        start({"example:plume.json"});
        WAIT_FOR(views().survey->current());
        awaitMap();
        QSlider& depth = slider("Depth of the layer");
        const int before = depth.value();
        views().survey->slicing().start(
            [](const Progress& progress) -> int {
                for (;; QThread::msleep(10)) progress.report("Mapping", 0.5);
            },
            [](int) {});
        depth.triggerAction(QSlider::SliderToMaximum);
        auto* activity = window_->findChild<QWidget*>("activity");
        WAIT_FOR(activity->isVisible());
        QVERIFY(depth.value() > before);
        click(*activity, "cancel activity");
        awaitMap();
        QCOMPARE(depth.value(), before);
    }

    void aColumnBecomesTheDepthOrACovariateAndThatIsUndone() {
        start({"example:plume.json"});
        WAIT_FOR(views().survey->current());
        auto* form = views().survey->findChild<FurtherInputsForm*>();
        emit form->findChild<QComboBox*>("depths")->activated(0);
        awaitMap();
        QVERIFY(!fitted().learned.hasDepth());
        QCOMPARE(findingOf(fitted().findings, "varies_with_depth").remedy->setting, "z");
        form->toggleColumn("depth (m)");
        awaitMap();
        QVERIFY(fitted().learned.explanation.has_value());
        history().undo();
        QVERIFY(project().scenario.fieldwork.with_columns.empty());
    }
};

QTEST_MAIN(SliceWindowTest)
#include "slice_window_test.moc"
