// A day with two boats on poor links. The morning's window is a process of its own, and is killed.
#include <sys/prctl.h>

#include <QApplication>
#include <QMessageBox>
#include <QProcess>

#include <csignal>
#include <set>

#include "app/gui/main_window.h"
#include "core/geo/point_index.h"
#include "core/io/project/scenario_file.h"
#include "tests/window/window_support.h"

namespace {

/// Fast boats, of which the second sets out across the first one's lane.
constexpr const char* kMillPond = R"({"format": 2, "name": "Mill pond", "crs": "EPSG:32631",
  "algorithm": {"name": "lawnmower", "parameters": {"spacing_m": 20, "bearing_deg": 90}},
  "area": {"boundary": [[500000, 6000000], [500100, 6000000], [500100, 6000080], [500000, 6000080]]},
  "fleet": {"speed_mps": 12, "budget_m": 1500, "reserve": 0.2,
            "starts": [[500005, 6000010], [500032, 6000004]]},
  "sensor": {"period_s": 0.1, "noise_sd": 0.03},
  "field": {"name": "Depth", "unit": "m", "base": 9,
            "shapes": [{"type": "random", "value": 1.5, "length_scale_m": 40}]}})";
constexpr double kLaneSpacingM = 20;
constexpr double kSeparationM = 5;

bool shows(const QWidget& widget, const QString& words) {
    return std::ranges::any_of(widget.findChildren<QLabel*>(), [&](const QLabel* label) {
        return label->isVisible() && label->text().contains(words);
    });
}

/// A lane, a place on it, and whether the robot went east. A boat that has to go back for what a
/// crash left out takes the straight way, which is back along its lane, and so does not count.
using Pass = std::tuple<int, int, bool>;

/// The places on the lanes, 2 m apart, along which a robot took samples between the two times.
std::set<Pass> lanePlacesSampled(const Snapshot& mission, double from_s, double until_s) {
    constexpr double kOnTheLaneM = 1;
    constexpr double kLongestStepM = 8;
    std::set<Pass> places;
    std::map<int, Point> latest;
    for (const Sample& sample : mission.samples) {
        if (sample.time_s <= from_s || sample.time_s > until_s) continue;
        // The second boat begins in the middle of a lane. So the crash leaves a finished stretch
        // between two unfinished ones, and the way from one to the other leads along it.
        if (from_s == 0 && sample.robot == 1) continue;
        const Point here = sample.position - Point{500'000, 6'000'000 + kLaneSpacingM / 2};
        const Point before =
            std::exchange(latest.try_emplace(sample.robot, here).first->second, here);
        const Point step = here - before;
        const int lane = roundToInt(here.y / kLaneSpacingM);
        const bool is_along = std::abs(step.y) < 0.1 * std::abs(step.x) &&
                              std::abs(here.y - lane * kLaneSpacingM) < kOnTheLaneM;
        if (!is_along || norm(step) > kLongestStepM) continue;
        for (int place = ceilToInt(std::min(before.x, here.x) / 2);
             2 * place < std::max(before.x, here.x); ++place)
            places.emplace(lane, place, step.x > 0);
    }
    return places;
}

/// The share of the lanes that one outing had sampled, and a later one drove again.
double shareDrivenAgain(const Snapshot& mission, const std::vector<double>& ends_s) {
    std::set<Pass> all;
    std::size_t passes = 0;
    double from_s = 0;
    for (const double until_s : ends_s) {
        std::set<Pass> places = lanePlacesSampled(mission, std::exchange(from_s, until_s), until_s);
        passes += places.size();
        all.merge(places);
    }
    return real(passes - all.size()) / real(all.size());
}

/// The main window, as the pilot of two boats uses it.
class PilotsWindow {
public:
    PilotsWindow(const QString& file, const QStringList& links) {
        window.launch({file}, "blank", {}, false);
        window.show();
        WAIT_FOR(window.document().project().scenario.name == "Mill pond");
        Workspace::reveal(&panel());
        for (const QString& link : links) {
            panel().findChild<QComboBox*>("address")->setCurrentText(link);
            click(panel(), "connect");
        }
        WAIT_FOR(shows(card(0), "° N") && shows(card(1), "° N"));
    }

    /// Presses a button that asks before it starts, and agrees.
    void startWith(const QWidget& parent, const QString& button, const QString& picture) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        click(parent, button);
        auto* dialog = window.findChild<StartDialog*>();
        REQUIRE(dialog);
        WAIT_FOR(!shows(*dialog, "cannot start") && !shows(*dialog, "has not said"));
        keepPicture(*dialog, picture);
        click(*dialog, "primary");
    }
    /// A poor link now and then raises an alarm, after which the pilot starts that robot again.
    void watchUntil(const std::function<bool()>& is_done) {
        for (const Stopwatch clock; !is_done(); QTest::qWait(20)) {
            // The limit only ends a test that hangs.
            const bool has_hung = clock.seconds() > 240;
            for (const int robot : {0, 1}) {
                if (!has_hung && !shows(card(robot), "No longer driven")) continue;
                for (const QLabel* label : card(robot).findChildren<QLabel*>())
                    qInfo("%s", qPrintable(label->text()));
                if (!has_hung) startWith(card(robot), "start", "day-alarm");
            }
            REQUIRE(!has_hung);
        }
    }
    HardwarePanel& panel() { return *window.workspace().hardware; }
    RobotCard& card(int robot) { return *panel().findChildren<RobotCard*>().at(robot); }
    Playback& playback() { return window.playback(); }

    MainWindow window;
};

/// Starts the boats, prints the name of the mission's file once one has given way, and goes on
/// until it is killed.
int beginTheDay(const QString& scenario, const QStringList& links) {
    applyTheme(false);
    PilotsWindow pilot(scenario, links);
    pilot.startWith(pilot.panel(), "primary", "day-1-start");
    const NoticeBar& notice = *pilot.window.workspace().notice;
    WAIT_FOR(notice.text().contains("gives way") || pilot.playback().isOver());
    keepPicture(pilot.window, "day-1-crossing");
    if (pilot.playback().isOver()) return 1;
    fmt::print("{}\n", pilot.playback().missionFile().toStdString());
    std::fflush(stdout);
    return QApplication::exec();
}

}  // namespace

class WholeDayTest : public QObject {
    Q_OBJECT

    void watchBoats() {
        const std::array places{boats_[0]->state().position, boats_[1]->state().position};
        closest_m_ = std::min(closest_m_, distance(places[0], places[1]));
        for (const int robot : {0, 1}) {
            if (tracks_[robot].empty() || distance(tracks_[robot].back(), places[robot]) > 1)
                tracks_[robot].push_back(places[robot]);
        }
    }
    double fromLaunchM(int robot) const {
        return distance(boats_[robot]->state().position, tracks_[robot].front());
    }
    void setBattery(int robot, double percent) {
        BoatFaults faults = boats_[robot]->faults();
        faults.battery_percent = percent;
        boats_[robot]->setFaults(faults);
    }

    Folder folder_;
    std::array<std::unique_ptr<PracticeBoat>, 2> boats_;
    std::array<Path, 2> tracks_;
    double closest_m_ = kInfinity;

private slots:
    void twoBoatsMapAPondThroughACrashAndABatterySwap() {
        isolateSettings(folder_);
        const Project pond = loadProject(parseScenario(kMillPond));
        QStringList links;
        for (const int robot : {0, 1}) {
            boats_[robot] = std::make_unique<PracticeBoat>(pond, "mavlink", robot);
            BoatFaults faults;
            faults.setPoorLink(true);
            boats_[robot]->setFaults(faults);
            // A busy machine must not look like a lost link.
            links << qt(boats_[robot]->address() + "&timeout_s=20");
        }
        QTimer lookout;
        connect(&lookout, &QTimer::timeout, this, &WholeDayTest::watchBoats);
        lookout.start(20);

        QProcess morning;
        morning.setChildProcessModifier([] { prctl(PR_SET_PDEATHSIG, SIGKILL); });
        morning.setProcessChannelMode(QProcess::ForwardedErrorChannel);
        const QString scenario = qt(folder_.write("pond.json", kMillPond).path().string());
        morning.start(QCoreApplication::applicationFilePath(),
                      QStringList{"--morning", scenario} + links);
        WAIT_FOR(morning.canReadLine() || morning.state() == QProcess::NotRunning);
        const QString file = morning.readLine().trimmed();
        QVERIFY(!file.isEmpty());
        WAIT_FOR(pathLength(tracks_[0]) + pathLength(tracks_[1]) > 150);
        morning.kill();
        morning.waitForFinished();

        PilotsWindow pilot(file, links);
        Playback& playback = pilot.playback();
        const Snapshot cut_off = playback.wholeMission();
        VERIFY_AT_MOST(50, cut_off.samples.size());
        WAIT_FOR(pilot.panel().findChild<QCheckBox*>("go on")->isChecked());
        keepPicture(pilot.window, "day-2-restarted");
        pilot.startWith(pilot.panel(), "primary", "day-3-going-on");

        const RobotCard& first = pilot.card(0);
        pilot.watchUntil(
            [&] { return shows(first, "surveying") && tracks_[0].back().y > 6'000'028; });
        setBattery(0, 10);
        WAIT_FOR(shows(first, "Low battery"));
        while (fromLaunchM(0) > 6) {
            click(first, "return");
            WAIT_FOR(shows(first, "waiting"));
            QTest::qWait(500);
        }
        keepPicture(pilot.window, "day-4-home");
        const double swapped_s = playback.snapshot().time_s;
        boats_[0]->reboot();
        setBattery(0, 90);
        WAIT_FOR(shows(first, "disarmed"));
        boats_[0]->arm(true);
        pilot.startWith(first, "fresh battery", "day-4-fresh-battery");
        keepPicture(pilot.window, "day-5-second-battery");
        pilot.watchUntil([&] { return playback.isOver() && playback.isSettled(); });
        keepPicture(pilot.window, "day-6-done");
        const Snapshot end = playback.snapshot();
        QCOMPARE(end.stop_reason, StopReason::Complete);
        for (const int robot : {0, 1}) VERIFY_AT_MOST(fromLaunchM(robot), 6);

        const LogView<Pose>& track = end.robots[0].track;
        VERIFY_AT_MOST(track.back().spent_m, track.back().distance_m - 100);

        const World& world = *pond.world;
        const PointIndex sampled(positionsOf(observationsOf(end.samples.span())));
        double widest_gap_m = 0;
        for (const Point place : world.points)
            widest_gap_m = std::max(widest_gap_m, sampled.distanceToNearest(place));
        const double again = shareDrivenAgain(end, {cut_off.time_s, swapped_s, end.time_s});
        qInfo("closest %.1f m, widest gap %.1f m, driven twice %.1f %%, error %.3f m", closest_m_,
              widest_gap_m, 100 * again, end.metrics.back().rmse);
        VERIFY_AT_MOST(kSeparationM, closest_m_);
        VERIFY_AT_MOST(widest_gap_m, 0.75 * kLaneSpacingM);
        VERIFY_AT_MOST(again, 0.1);
        VERIFY_AT_MOST(end.metrics.back().rmse,
                       0.2 * spreadOf(world.truth->at(world.points, 0)).deviation());
        QCOMPARE(end.samples[cut_off.samples.size() - 1].value, cut_off.samples.back().value);
    }
};

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    const QStringList words = QApplication::arguments();
    if (words.value(1) == "--morning") return beginTheDay(words.at(2), words.mid(3));
    WholeDayTest test;
    return QTest::qExec(&test, argc, argv);
}

#include "whole_day_test.moc"
