#include <unistd.h>

#include <QApplication>
#include <QTemporaryDir>
#include <QTest>

#include <fstream>

#include "app/gui/main_window.h"
#include "core/workflow/examples.h"
#include "core/workflow/simulation.h"
#include "tests/bench/measure.h"
#include "widgets/panels/import_dialog.h"

namespace transect {
namespace {

/// QTest's waits sleep for 10 ms between events, which would be counted into each pause.
void runFor(int milliseconds) {
    QEventLoop loop;
    QTimer::singleShot(milliseconds, &loop, &QEventLoop::quit);
    loop.exec();
}

template <typename Condition>
void waitFor(Condition condition) {
    constexpr double kPatienceS = 300;
    const Stopwatch clock;
    while (!condition()) {
        if (clock.seconds() > kPatienceS) fail("the window did not get ready");
        runFor(10);
    }
}

class PauseWatch {
public:
    PauseWatch() {
        QObject::connect(&ticker_, &QTimer::timeout, [this] {
            longest_ms_ = std::max(longest_ms_, 1000 * std::exchange(since_tick_, {}).seconds());
        });
        ticker_.start(1);
    }
    void restart() {
        longest_ms_ = 0.0;
        since_tick_ = Stopwatch();
    }
    double longestMs() const { return longest_ms_; }

private:
    QTimer ticker_;
    Stopwatch since_tick_;
    double longest_ms_ = 0;
};

void canvasFrame() {
    const Project project = example(
        "sf2", "random",
        {"fleet.robots=10", "sensor.period_s=0.5", "mission.time_limit_s=5000", "max_basis=40"});
    const auto engine = simulate(project, {0});
    runToEnd(*engine);
    MapCanvas canvas;
    canvas.resize(1920, 1080);
    MapStyle style;
    style.show(Layer::Samples, true);
    canvas.setMapStyle(style);
    canvas.setScene(Scene::of(project, engine->snapshot()));
    canvas.show();
    waitFor([&] { return canvas.isUpToDate() && canvas.heat().raster; });
    report(fmt::format("Canvas frame at 1920×1080, 10 robots, {} samples",
                       engine->snapshot().samples.size()),
           medianMs(101, [&] { canvas.repaint(); }), "ms", "under 16");
    report("  its layers, redrawn on another thread",
           medianMs(5,
                    [&] {
                        MapPicture::render(canvas.scene(), style, canvas.viewport(),
                                           Inks::current(), 1);
                    }),
           "ms");
}

void graphFrame() {
    auto map = std::make_shared<MapState>();
    const Grid grid{{{0, 0}, {1000, 500}}, 100, 50};
    for (int node = 0; node < 5000; ++node) {
        map->overlay.nodes.push_back({grid.centre(node), 10, node / 1000, "MODELED"});
        for (const int step : {1, 100}) {
            if (node >= step && (step > 1 || node % 100 > 0))
                map->overlay.edges.emplace_back(node - step, node);
        }
    }
    GraphView view;
    view.resize(900, 600);
    view.show();
    view.setGraph(map, Region::of(grid.bounds));
    runFor(1500);
    report("Graph frame with 5,000 nodes", medianMs(31, [&] { view.canvas().repaint(); }), "ms",
           "under 16");
}

/// From a move of the pointer along the colour bar to the new answer on the screen.
void levelDrag() {
    MainWindow window;
    window.launch({}, "lake", {}, false);
    window.show();
    const Workspace& views = window.workspace();
    waitFor([&] {
        return views.survey->current() && !views.survey->isBusy() && views.canvas->isUpToDate();
    });
    runFor(1000);
    const QRect bar = views.canvas->colourBarRect().toRect();
    QPoint pointer = bar.topLeft() + QPoint(5, 10);
    const auto awaitAnswer = [&] {
        while (views.survey->isBusy()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
        views.canvas->repaint();
    };
    report("A level on the colour bar of lake: the first answer",
           medianMs(1,
                    [&] {
                        QTest::mousePress(views.canvas, Qt::LeftButton, {}, pointer);
                        awaitAnswer();
                    }),
           "ms");
    std::vector<double> moves_ms;
    for (; pointer.y() + 5 < bar.bottom(); pointer.ry() += 5) {
        const Stopwatch clock;
        QTest::mouseMove(views.canvas, pointer + QPoint(0, 5));
        awaitAnswer();
        moves_ms.push_back(1000 * clock.seconds());
    }
    if (!views.survey->answers().overlay().limit) fail("the drag has asked for no level");
    report("  each move, to the screen: the median", median(moves_ms), "ms", "under 100");
    report("  the slowest", spreadOf(moves_ms).max, "ms", "under 100");
}

void longestPause(const QString& example) {
    MainWindow window;
    window.launch({}, example, {}, false);
    window.show();
    runFor(1000);
    PauseWatch pauses;
    window.playback().play();
    runFor(12'000);
    report(fmt::format("Longest pause of the GUI thread in 12 s of {}", example.toStdString()),
           pauses.longestMs(), "ms", "under 30");
}

double residentMegabytes() {
    std::ifstream memory("/proc/self/statm");
    double pages = 0;
    memory >> pages >> pages;
    return pages * real(sysconf(_SC_PAGESIZE)) / (1 << 20);
}

/// Six robots that read once a second, played in the window as fast as it goes.
void wholeDay() {
    MainWindow window;
    window.document().open(example(
        "sf2", "informative",
        {"fleet.robots=6", "sensor.period_s=1", "mission.time_limit_s=90000", "max_basis=100"}));
    window.show();
    runFor(1000);
    PauseWatch pauses;
    Playback& playback = window.playback();
    playback.setSpeed(1e9);
    playback.play();
    for (const int hours : {2, 6, 12, 18, 24}) {
        waitFor([&] { return playback.snapshot().time_s >= 3600.0 * hours; });
        report(fmt::format("After {} hours and {} samples: memory", hours,
                           playback.snapshot().samples.size()),
               residentMegabytes(), "MB");
        report("  the longest pause of the GUI thread since the line before", pauses.longestMs(),
               "ms", "flat");
        report("  a canvas frame", medianMs(11, [&] { window.workspace().canvas->repaint(); }),
               "ms", "under 16");
        pauses.restart();
    }
}

/// Lanes over a 2 km square.
void writeMillionSoundings(const std::string& file) {
    std::ofstream out(file);
    out << "time,x,y,depth\n";
    for (int i = 0; i < 1'000'000; ++i) {
        const int lane = i / 5000;
        const Point p{0.4 * (lane % 2 == 0 ? i % 5000 : 4999 - i % 5000), 10.0 * lane};
        const double depth = i % 211 == 0 ? 0
                                          : 12 + 3 * std::sin(p.x / 90) * std::cos(p.y / 130) +
                                                0.05 * std::sin(0.7 * i);
        out << fmt::format("{:.1f},{:.1f},{:.1f},{:.2f}\n", 0.2 * i, p.x, p.y, depth);
    }
}

/// Reports the longest pause during `work`, and until the views have drawn what it led to.
void reportPause(const std::string& what, const std::function<void()>& work) {
    const PauseWatch pauses;
    work();
    runFor(1500);
    report("  the GUI thread's longest pause " + what, pauses.longestMs(), "ms", "under 30");
}

void panAndZoom(MapCanvas& canvas) {
    std::vector<double> frames_ms;
    QTest::mousePress(&canvas, Qt::LeftButton, {}, {300, 200});
    for (int frame = 0; frame < 200; ++frame) {
        const Stopwatch clock;
        QTest::mouseMove(&canvas, {300 + frame, 200 + frame / 2});
        if (frame % 10 == 0) canvas.zoomBy(frame < 100 ? 1.3 : 1 / 1.3);
        canvas.repaint();
        frames_ms.push_back(1000 * clock.seconds());
        runFor(10);
    }
    QTest::mouseRelease(&canvas, Qt::LeftButton);
    std::ranges::sort(frames_ms);
    report("  a frame of panning and zooming: the median", frames_ms[frames_ms.size() / 2], "ms",
           "under 16");
    report("  the slowest", frames_ms.back(), "ms");
}

/// Around about a lane, which is 5,000 soundings.
void lassoOnTrace(TraceView& trace) {
    const QRect plot = trace.axes().rect.toRect();
    const int west = plot.center().x();
    const int east = west + plot.width() / 200;
    QTest::mousePress(&trace, Qt::LeftButton, {}, {west, plot.top()});
    for (const QPoint corner :
         {QPoint(east, plot.top()), {east, plot.bottom()}, {west, plot.bottom()}})
        QTest::mouseMove(&trace, corner);
    QTest::mouseRelease(&trace, Qt::LeftButton, {}, {west, plot.bottom()});
}

/// They are opened, explored and cleaned as a user would.
void millionSoundings(const QString& folder) {
    const QString file = folder + "/million.csv";
    writeMillionSoundings(file.toStdString());
    MainWindow window;
    window.launch({}, "blank", {}, false);
    window.show();
    runFor(1000);
    const Workspace& views = window.workspace();
    const auto awaitMap = [&] {
        waitFor([&] { return views.survey->current() && views.canvas->isUpToDate(); });
    };
    fmt::print("A million soundings\n");
    reportPause("while they are read", [&] {
        window.files().open({file});
        waitFor([&] { return window.findChild<ImportDialog*>()->survey() != nullptr; });
    });
    reportPause("while they are mapped", [&] {
        window.findChild<ImportDialog*>()->findChild<QPushButton*>("primary")->click();
        awaitMap();
    });
    reportPause("in panning and zooming", [&] { panAndZoom(*views.canvas); });
    reportPause("as each view takes the centre", [&] {
        for (QWidget* view : std::initializer_list<QWidget*>{views.surface, views.variance,
                                                             views.plots, views.trace}) {
            views.layout->showInCentre(view);
            runFor(1000);
        }
        views.layout->showMap();
    });
    reportPause("as a lane is selected", [&] { lassoOnTrace(views.trace->view()); });
    reportPause("as it is excluded, and the rest mapped", [&] {
        window.findChild<QAction*>("exclude selected")->trigger();
        if (!views.survey->isBusy()) fail("the lasso has selected nothing");
        awaitMap();
    });
}

void brushStroke() {
    Scenario scenario = exampleScenario("blank");
    scenario.field->cells = 1024;
    MainWindow window;
    window.document().open(loadProject(scenario));
    window.show();
    window.workspace().showPage(window.workspace().draw);
    runFor(1000);
    MapCanvas* canvas = window.workspace().canvas;
    Point at{50, 50};
    const auto pixel = [&] { return canvas->viewport().map(at += Point{5, 4}).toPoint(); };
    QTest::mouseMove(canvas, pixel());
    runFor(200);
    report("Brush on 1,024×1,024 cells: first touch to the screen",
           medianMs(1,
                    [&] {
                        QTest::mousePress(canvas, Qt::LeftButton, {}, pixel());
                        canvas->repaint();
                    }),
           "ms", "under 16");
    report("  each move",
           medianMs(51,
                    [&] {
                        QTest::mouseMove(canvas, pixel());
                        canvas->repaint();
                    }),
           "ms", "under 16");
}

}  // namespace
}  // namespace transect

int main(int argc, char** argv) {
    using namespace transect;
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.path().toUtf8());
    qputenv("XDG_DATA_HOME", home.path().toUtf8());
    const QApplication application(argc, argv);
    applyTheme(false);
    if (argc > 1 && std::string_view(argv[1]) == "level") {
        levelDrag();
        return 0;
    }
    if (argc > 1) {
        std::string_view(argv[1]) == "day" ? wholeDay() : millionSoundings(home.path());
        return 0;
    }
    longestPause("strait");
    longestPause("sf2");
    brushStroke();
    graphFrame();
    canvasFrame();
}
