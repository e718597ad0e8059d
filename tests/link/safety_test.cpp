#include "core/io/project/scenario_file.h"
#include "core/link/helm.h"
#include "core/link/leg_pieces.h"
#include "core/workflow/project.h"
#include "tests/support.h"

namespace {

/// A vehicle that drives straight at its target, on a clock that the test turns.
struct FakeVehicle final : Link {
    void poll(double /*now_s*/) override {}
    LinkStatus status() const override { return state; }
    void goTo(const Target& next) override { legs.push_back({position, *(target = next.metres)}); }
    void hold(const Target& /*here*/, bool /*insist*/) override {
        target.reset();
        ++holds;
    }
    void resume() override { state.pilot_in_control = false; }

    LinkStatus state{.open = true, .drives = true};
    Point position{10, 50};
    std::optional<Point> target;
    std::vector<Segment> legs;
    int holds = 0;
    bool talks = true;
    bool has_fix = true;
    bool measures = true;
};

}  // namespace

class SafetyTest : public QObject {
    Q_OBJECT

    void pass(double seconds) {
        for (const double end_s = now_s_ + seconds; now_s_ < end_s; now_s_ += 0.25) {
            FakeVehicle& boat = *vehicle_;
            if (boat.target && *boat.target != boat.position)
                boat.position = lerp(boat.position, *boat.target,
                                     std::min(1.0, 0.5 / distance(boat.position, *boat.target)));
            if (boat.talks) {
                helm_->heard("message");
                helm_->fix({now_s_, boat.position, boat.has_fix, {}, false});
                if (boat.measures)
                    helm_->reading({now_s_, "depth", "m", boat.position.x, {"sounder"}});
            }
            helm_->tick(nearest_m_);
        }
    }

    /// The fault holds the robot, and it stays held after the fault is gone.
    void verifyAlarm(Alarm alarm, const std::function<void(bool)>& setFault) {
        helm_->start();
        pass(2);
        QVERIFY(vehicle_->target && helm_->view().alarms.empty());
        setFault(true);
        pass(16);
        QVERIFY(helm_->view().alarms == std::vector{alarm} && !vehicle_->target);
        if (alarm != Alarm::TooClose && alarm != Alarm::PilotInControl)
            VERIFY_REFUSED(helm_->start(), alarmText(alarm));
        setFault(false);
        pass(5);
        QVERIFY(helm_->view().alarms.empty() && helm_->view().stopped_by == alarm &&
                !vehicle_->target);
        helm_->start();
        pass(1);
        QVERIFY(vehicle_->target.has_value());
    }

    Report report() {
        Report result;
        helm_->report(result, true);
        return result;
    }

    const Project project_ = loadProject(parseScenario(
        R"({"format": 1, "fleet": {"starts": [[10, 50]], "hit_radius_m": 2, "budget_m": 400},
        "area": {"boundary": [[0, 0], [200, 0], [200, 100], [0, 100]], "keep_outs": [[[80, 20], [120, 20], [120, 90], [80, 90]]], "clearance_m": 4}})"));
    double now_s_ = 0;
    double nearest_m_ = kInfinity;
    std::unique_ptr<Helm> helm_;
    FakeVehicle* vehicle_ = nullptr;

private slots:
    void init() {
        helm_ = std::make_unique<Helm>(LinkAddress::parse("fake:serial://none"),
                                       [this] { return now_s_; });
        auto vehicle = std::make_unique<FakeVehicle>();
        vehicle_ = vehicle.get();
        helm_->attach(std::move(vehicle));
        nearest_m_ = kInfinity;
        pass(1);
        helm_->beginMission(project_.world, 0, 0);
        helm_->follow({{{190, 50}}});
    }

    void nothingMovesBeforeStart() {
        pass(30);
        helm_->endMission();
        QVERIFY(vehicle_->legs.empty());
        QCOMPARE(vehicle_->holds, 0);
    }

    void theFirstFixIsWaitedForWithoutAlarm() {
        Helm helm(LinkAddress::parse("fake:serial://none"), [this] { return now_s_; });
        helm.attach(std::make_unique<FakeVehicle>());
        helm.heard("heartbeat");
        QVERIFY(helm.view().alarms.empty());
        for (int second = 0; second < 4; ++second) {
            now_s_ += 1;
            helm.heard("heartbeat");
        }
        QVERIFY(helm.view().alarms == std::vector{Alarm::FixLost});
    }

    void noLegLeavesTheAreaEvenInACurrent() {
        helm_->start();
        for (int second = 0; second < 140; ++second) {
            vehicle_->position += Point{0.15, 0.25};
            pass(1);
        }
        VERIFY_AT_MOST(distance(vehicle_->position, {190, 50}), 3);
        const Region& area = project_.world->setup.area;
        for (const Segment& leg : vehicle_->legs)
            QVERIFY(area.contains(leg.to) && area.isClear(leg.from, leg.to));
        QCOMPARE(report().poses.back().waypoints_left, 0);
    }

    void aLostLink() {
        verifyAlarm(Alarm::LinkLost, [this](bool on) { vehicle_->talks = !on; });
    }
    void aSilentSensor() {
        verifyAlarm(Alarm::SensorSilent, [this](bool on) { vehicle_->measures = !on; });
    }
    void aLowBattery() {
        verifyAlarm(Alarm::LowBattery,
                    [this](bool on) { vehicle_->state.battery_percent = on ? 15 : 80; });
    }
    void anotherRobotTooClose() {
        verifyAlarm(Alarm::TooClose, [this](bool on) { nearest_m_ = on ? 4 : 50; });
    }
    void thePilotTakingOver() {
        verifyAlarm(Alarm::PilotInControl,
                    [this](bool on) { vehicle_->state.pilot_in_control = on; });
    }

    void aLostFixAlsoStopsTheSamples() {
        verifyAlarm(Alarm::FixLost, [this](bool on) { vehicle_->has_fix = !on; });
        REQUIRE(!QTest::currentTestFailed());
        QCOMPARE(helm_->view().skipped.at("no valid fix"), 64U);
        for (const Sample& sample : report().samples) QCOMPARE(sample.position.x, sample.value);
    }

    void leavingTheAreaAlsoStopsTheSamples() {
        verifyAlarm(Alarm::OutsideFence, [this](bool on) {
            vehicle_->position = on ? Point{-15, 50} : Point{10, 50};
        });
        for (const Sample& sample : report().samples) VERIFY_AT_MOST(0, sample.position.x);
    }

    void aSounderThatFallsSilentOnABeachRaisesTheAlarm() {
        DepthWatch watch(LinkAddress::parse("fake:serial://none"));
        for (int second = 0; second <= 4; ++second)
            watch.add({0, "depth", "m", 2.3 - 0.2 * second, {"DPT"}}, second);
        QVERIFY(!watch.isShallow(4.5));
        QVERIFY(watch.isShallow(6.5));
    }

    void aLowBatteryMayStillReturn() {
        helm_->start();
        pass(80);
        vehicle_->state.battery_percent = 10;
        pass(1);
        helm_->returnHome();
        pass(100);
        VERIFY_AT_MOST(distance(vehicle_->position, {10, 50}), 2);
        QVERIFY(!vehicle_->target);
    }

    void theBudgetAndTheEndOfTheMissionHoldIt() {
        helm_->follow({{{190, 10}}, {{10, 10}}, {{190, 10}}});
        helm_->start();
        pass(300);
        QVERIFY(!vehicle_->target);
        VERIFY_NEAR(report().poses.back().distance_m, 401, 1);
        helm_->returnHome();
        pass(1);
        QVERIFY(vehicle_->target.has_value());
        helm_->endMission();
        QVERIFY(!vehicle_->target);
        VERIFY_REFUSED(helm_->start(), "no mission");
        helm_->returnHome();
        pass(60);
        VERIFY_AT_MOST(distance(vehicle_->position, {10, 50}), 2);
    }

    void aLinkThatConfirmsNothingIsBelievedByItsFixes() {
        helm_->start();
        pass(5);
        helm_->hold();
        vehicle_->target = Point{70, 50};
        pass(5);
        QVERIFY(helm_->view().halt == Halt::Unconfirmed);
        vehicle_->target.reset();
        pass(3);
        QVERIFY(helm_->view().halt == Halt::AtRest);
        vehicle_->talks = false;
        pass(4);
        QVERIFY(helm_->view().halt == Halt::Unconfirmed);
    }

    void aLongLegGoesToNav2InPieces() {
        const auto longestM = [](const std::string& options) {
            return longestLegM(LinkAddress::parse("ros:ws://127.0.0.1:9090?" + options));
        };
        QCOMPARE(longestM("goal=/goal_pose"), 20.0);
        QCOMPARE(longestM("goal=/goal_pose&max_leg_m=45"), 45.0);
        QVERIFY(std::isinf(longestM("goal=/mavros/setpoint_position/global")));
        VERIFY_REFUSED(longestM("goal=/goal_pose&max_leg_m=1"), "max_leg_m");

        Path sent;
        for (int x = 0; x < 100; ++x) {
            const Point boat{real(x), 0.3 * std::sin(x)};
            const Point piece = pieceTowards(
                boat, {100, 0}, sent.empty() ? std::nullopt : std::optional(sent.back()), 20);
            if (sent.empty() || piece != sent.back()) sent.push_back(piece);
            VERIFY_AT_MOST(distance(boat, piece), 20.001);
            QVERIFY(piece.x == 100 || distance(boat, piece) > 9);
        }
        QCOMPARE(sent.back(), (Point{100, 0}));
        VERIFY_AT_MOST(sent.size(), 10);
    }

    void badAddressesAreRefused() {
        VERIFY_REFUSED(LinkAddress::parse("/dev/ttyUSB0"), "such as");
        VERIFY_REFUSED(LinkAddress::parse("mavlink:udp://:14550"), "no host");
        VERIFY_REFUSED(LinkAddress::parse("mavlink:udp://127.0.0.1"), "PORT");
        VERIFY_REFUSED(LinkAddress::parse("nmea:serial://a?buad=9600").allowOptions({"baud"}),
                       "buad");
    }
};

QTEST_GUILESS_MAIN(SafetyTest)
#include "safety_test.moc"
