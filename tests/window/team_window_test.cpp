// An unequal team with a poor radio, in the window.
#include <QApplication>
#include <QMenu>

#include "tests/window/project_window.h"

namespace {

constexpr const char* kWalled = R"({"format": 3, "name": "A wall", "algorithm": {"name": "dpart"},
    "area": {"boundary": [[0, 0], [400, 0], [400, 300], [0, 300]],
             "keep_outs": [[[195, -5], [205, -5], [205, 240], [195, 240]], [[60, 130], [120, 150], [80, 190]]]},
    "fleet": {"starts": [[20, 20], [380, 20], [150, 280], [240, 270]], "budget_m": 900},
    "sensor": {"period_s": 5}, "radio": {"range_m": 150},
    "field": {"name": "Salinity", "unit": "PSU", "base": 30, "cells": 128,
              "shapes": [{"type": "random", "value": 2, "length_scale_m": 50}]},
    "model": {"kernel": "se", "length_scale": 50, "signal_var": 4, "noise_var": 0.01}})";

}  // namespace

class TeamWindowTest : public QObject, private ProjectWindow {
    Q_OBJECT

    void stepTo(double time_s) {
        while (playback().snapshot().time_s < time_s) {
            playback().step();
            WAIT_FOR(playback().isSettled());
        }
    }

    /// Clicks the robot, and then that entry of its menu.
    void choose(int robot, const QString& words) {
        MapCanvas& canvas = *views().canvas;
        const Point place = playback().snapshot().robots.at(robot).track.back().position;
        QTest::mouseClick(&canvas, Qt::LeftButton, {}, canvas.viewport().map(place).toPoint());
        auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
        REQUIRE(menu);
        const QList<QAction*> actions = menu->actions();
        const auto chosen = std::ranges::find(actions, words, &QAction::text);
        REQUIRE(chosen != actions.end());
        QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(*chosen).center());
    }

private slots:
    void initTestCase() {
        isolateSettings(folder_);
        folder_.write("wall.json", kWalled);
        start({qt(folder_.path("wall.json"))});
        WAIT_FOR(project().scenario.name == "A wall");
    }

    void oneRobotGetsItsOwnSpeed() {
        auto* robot = views().scenario->findChild<QComboBox*>("member");
        QTest::keyClick(robot, Qt::Key_Down);
        type(*views().scenario, "speed_mps", "3");
        QCOMPARE(project().world->setup.speedOf(1), 3.0);
        QCOMPARE(project().world->setup.speedOf(0), 2.0);
        QCOMPARE(robot->currentText(), "Robot 2, with its own settings");
        history().undo();
        QVERIFY(project().scenario.members.empty());
        history().redo();
    }

    void theMapIsShownAsOneRobotKnowsIt() {
        stepTo(40);
        const Snapshot& whole = playback().snapshot();
        choose(1, "Show the map as robot 2 knows it");
        const Snapshot& shown = views().canvas->scene().snapshot;
        WAIT_FOR(shown.map != whole.map);
        QCOMPARE(views().layers->findChild<QComboBox*>("source")->currentText(),
                 "The map as robot 2 knows it");
        // It has never heard of the far corner, where the first robot began.
        QVERIFY(shown.samples.size() < whole.samples.size());
        QVERIFY(shown.map->variance.at({20, 20}) > 100 * shown.map->variance.at({380, 20}));
        QVERIFY(views().layers->findChild<QCheckBox*>("Radio links")->isVisible());
        keepPicture(*window_, "team-known");
    }

    void aClickLetsARobotFail() {
        choose(2, "Let robot 3 fail now");
        WAIT_FOR(playback().snapshot().hasFailed(2));
        const double distance_m = playback().snapshot().robots[2].track.back().distance_m;
        stepTo(160);
        QCOMPARE(playback().snapshot().robots[2].track.back().distance_m, distance_m);
        keepPicture(*window_, "team-failed");
    }

    void cleanupTestCase() { window_.reset(); }
};

QTEST_MAIN(TeamWindowTest)
#include "team_window_test.moc"
