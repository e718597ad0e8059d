#include "core/mission/scoring.h"
#include "core/workflow/answers/goal_answer.h"
#include "tests/window/project_window.h"
#include "widgets/canvas/map_key.h"

/// Goals in the window: their forms, their layers, painting, and tomorrow's lines.
class GoalWindowTest : public QObject, ProjectWindow {
    Q_OBJECT

    const Scene& scene() { return views().canvas->scene(); }
    void openPeaks() {
        start({qt(caseFile("missions/peak.json").name())});
        WAIT_FOR(project().scenario.name == "Peaks");
        choose(*views().scenario, "algorithm", "refine");
    }
    void playToEnd() {
        playback().setSpeed(kInfinity);
        playback().play();
        WAIT_FOR(playback().isOver());
    }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void cleanup() {
        if (window_) keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
    }

    void aGoalWaitsForItsLevelAndThenShowsItsAnswerAndItsWeights() {
        openPeaks();
        const auto* level = views().scenario->findChild<QLineEdit*>("level");
        QVERIFY(!level->isVisible());
        choose(*views().scenario, "goal", "contour");
        QVERIFY(level->isVisible());
        QCOMPARE(project().world->setup.goal.name, "map");
        type(*views().scenario, "level", "4");
        QVERIFY(project().world->setup.goal == GoalSpec({"contour", 4}));
        playToEnd();
        QVERIFY(std::ranges::count(keyOf(scene(), views().canvas->mapStyle()), "4 ppm",
                                   &KeyEntry::text) == 1);
        keepPicture(*window_, "contour");

        choose(*views().layers, "field", "Goal's weights");
        const Heat weights = heatOf(scene(), views().canvas->mapStyle());
        // The widest hill crosses 4 ppm at 63 m from its top.
        VERIFY_AT_MOST(10 * weights.raster->at({300, 130}), weights.raster->at({300, 193}));
    }

    void thePeakHasACircleOfDoubtAndAColumnInCompare() {
        openPeaks();
        choose(*views().scenario, "goal", "peak");
        playToEnd();
        const Disk peak =
            GoalAnswer::of(*scene().goal, *scene().snapshot.map, scene().reachable).peak.value();
        VERIFY_AT_MOST(distance(peak.centre, {110, 310}), std::max(10.0, peak.radius_m));
        keepPicture(*window_, "peak");

        click(*views().compare, "primary");
        const auto* table = views().compare->findChild<QTableWidget*>("comparison");
        WAIT_FOR(table->rowCount() == 3);
        QCOMPARE(table->horizontalHeaderItem(1)->text(), kPeakError.title);
        QVERIFY(!table->isColumnHidden(1));
    }

    void theFirstExamplePlaysWithItsBloomOutlined() {
        start({"example:bloom.json"});
        WAIT_FOR(project().scenario.name == "A drifting bloom");
        // Its three blobs meet after some 1,100 s, and are then nearly twice as high as at first.
        const double highest = project().world->truth->at({320, 216}, 1100);
        VERIFY_NEAR(heatOf(scene(), {}).range.max, highest, 0.1 * highest);
        playback().setSpeed(kInfinity);
        playback().play();
        WAIT_FOR(playback().snapshot().time_s > project().world->setup.time_limit_s / 4);
        playback().pause();
        QVERIFY(hasLayer(scene(), Layer::Answer));
    }

    void aSoundersOwnerIsOfferedLinesWithTheMapBeforeAndAfter() {
        start({"example:lake.json"});
        WAIT_FOR(views().survey->current());
        views().showPage(views().plan);
        QCOMPARE(views().plan->findChild<QComboBox*>("method")->currentText(), "refine");
        type(*views().plan, "hours", "0.5");
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->plan());
        const Plan plan = *views().plan->plan();
        VERIFY_NEAR(plan.makespanS(), 1770.0, 30);
        VERIFY_MENTIONS(views().plan->findChild<QLabel*>("verdict")->text().toStdString(),
                        " min, the model expects the error to fall");
        const auto meanVariance = [](const Scene& shown) {
            return spreadOf(shown.snapshot.map->variance.values).mean;
        };
        QVERIFY(meanVariance(scene()) < meanVariance(views().variance->scene()));
        keepPicture(*window_, "lines");

        const QString saved = qt(folder_.path("lake.json"));
        window_->document().save(saved);
        start({saved});
        WAIT_FOR(views().plan->plan());
        VERIFY_NEAR(views().plan->plan()->forecast.value().error_after,
                    plan.forecast.value().error_after, 0.05 * plan.forecast.value().error_after);
        QCOMPARE(views().plan->findChild<QLineEdit*>("hours")->text(), "0.5");
        views().showPage(views().plan);
        WAIT_FOR(views().survey->current());
        click(*views().plan, "run plan");
        playToEnd();
        VERIFY_NEAR(playback().snapshot().metrics.back().distance_m, plan.lengthM(),
                    0.05 * plan.lengthM());
    }
};

QTEST_MAIN(GoalWindowTest)
#include "goal_window_test.moc"
