// Follows the manual's walk-throughs in the real window, and saves its pictures in the working
// folder.
#include "tests/window/project_window.h"
#include "widgets/canvas/robot_painter.h"

class ManualPictures : public QObject, private ProjectWindow {
    Q_OBJECT

    void save(const QString& name) {
        QTest::qWait(2500);
        WAIT_FOR(views().canvas->isUpToDate());
        REQUIRE(window_->grab().save(name + ".png"));
    }
    /// For the welcome page.
    void saveCard(const QString& name, const MapStyle& style, double zoom = 1,
                  std::optional<Point> centre = {}) {
        const Scene& scene = views().canvas->scene();
        const QSize size(325, 228);
        Viewport view =
            Viewport::fitting(scene.area.bounds(), QRectF({}, size).adjusted(8, 8, -8, -8));
        view.rect = QRectF({}, size);
        view.pixels_per_m *= zoom;
        view.centre = centre.value_or(view.centre);
        QImage picture = MapPicture::render(scene, style, view, Inks::light(), 1.6).image;
        QPainter painter(&picture);
        RobotPainter(painter, scene, style, view).paint();
        painter.end();
        REQUIRE(picture.save("start-" + name + ".png"));
    }
    void compare() {
        click(*views().compare, "primary");
        WAIT_FOR(views().layout->centre() == views().compare);
    }
    void untick(const QString& algorithm) {
        views()
            .compare->findChild<QListWidget*>()
            ->findItems(algorithm, Qt::MatchExactly)
            .front()
            ->setCheckState(Qt::Unchecked);
    }

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void init() {
        start();
        window_->resize(1366, 820);
        views().layout->reset();
    }
    void cleanup() { window_.reset(); }

    void mission() {
        playback().setSpeed(20'000);
        playback().play();
        WAIT_FOR(playback().snapshot().time_s > 0.7 * playback().spanS());
        playback().setSpeed(1000);
        save("window");
    }

    void following() {
        window_->files().openExample("bloom");
        playback().setSpeed(kInfinity);
        playback().play();
        WAIT_FOR(playback().isOver());
        playback().seek(0.5 * playback().spanS());
        QTest::qWait(3000);
        saveCard("mission", {.layers = MapStyle::bit(Layer::Robots) | MapStyle::bit(Layer::Tracks) |
                                       MapStyle::bit(Layer::Answer)});
    }

    void planningLines() {
        window_->files().openExample("lake");
        awaitMap();
        views().showPage(views().plan);
        type(*views().plan, "hours", "0.75");
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->result() != nullptr);
        save("lines");
    }

    void welcoming() {
        window_->files().openExample("sf2");
        QTest::qWait(1000);
        saveCard("draw", {.kind = FieldKind::Truth});
        window_->files().openExample("silt");
        WAIT_FOR(views().canvas->scene().quantity.name == "Change");
        QTest::qWait(1000);
        saveCard("change", views().canvas->mapStyle());
    }

    void comparing() {
        window_->files().openExample("sf3");
        type(*views().scenario, "fleet.robots", "2");
        type(*views().scenario, "fleet.budget_m", "3000");
        compare();
        save("compare");
    }

    void charting() {
        window_->files().openExample("lake");
        awaitMap();
        saveCard("map", {.colour_map = "water", .layers = MapStyle::bit(Layer::Contours)});
        views().showPage(views().plan);
        choose(*views().plan, "method", "tight");
        type(*views().plan, "max_var", "0.2");
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->result() != nullptr);
        save("plan");
    }

    void planning() {
        window_->files().openExample("farm");
        views().showPage(views().plan);
        click(*views().plan, "primary");
        WAIT_FOR(views().plan->result() != nullptr);
        saveCard("plan", {.kind = FieldKind::None});
    }

    void firstDay() {
        window_->files().openExample("lake");
        awaitMap();
        views().showPage(views().scenario);
        Workspace::reveal(views().hardware);
        for (const QPushButton* button : views().hardware->findChildren<QPushButton*>()) {
            if (button->text() == "Practice boat") button->menu()->actions().front()->trigger();
        }
        QTest::qWait(3000);
        click(*views().hardware, "primary");
        click(*window_->findChild<StartDialog*>(), "primary");
        WAIT_FOR(playback().snapshot().time_s > 50);
        for (QLabel* label : views().hardware->findChildren<QLabel*>()) {
            if (label->text().startsWith("Recorded in")) label->hide();
        }
        save("boat");
        MapStyle truth{.kind = FieldKind::Truth, .colour_map = "water"};
        saveCard("boat", truth, 2.5, playback().snapshot().robots.front().track.back().position);
    }

    void ownAlgorithm() {
        QFile page(":/docs/own-algorithm.md");
        QVERIFY(page.open(QIODevice::ReadOnly));
        const QString code =
            QString(page.readAll()).section("```python\n", 1, 1).section("```", 0, 0);
        window_->algorithmLoader().load(
            qt(folder_.write("curious.py", code.toStdString()).path().string()));
        WAIT_FOR(project().scenario.algorithm == "curious");
        untick("informative");
        compare();
        views().notice->hide();
        save("own-algorithm");
    }
};

QTEST_MAIN(ManualPictures)
#include "manual_pictures.moc"
