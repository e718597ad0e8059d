#include <QNetworkDatagram>
#include <QNetworkProxy>
#include <QTcpServer>
#include <QTcpSocket>
#include <QUdpSocket>

#include "app/link/live_mission.h"
#include "app/link/practice/practice_boat.h"
#include "app/link/recorder.h"
#include "core/io/project/scenario_file.h"
#include "core/protocol/ardupilot.h"
#include "core/protocol/mavlink.h"
#include "core/protocol/nmea.h"
#include "core/workflow/replay.h"
#include "core/workflow/simulation.h"
#include "tests/link/pond.h"
#include "tests/support.h"

class LinkTest : public QObject {
    Q_OBJECT

    void launch(const std::string& protocol, const BoatFaults& faults = {},
                const std::string& options = {}) {
        boat_ = std::make_unique<PracticeBoat>(pond_, protocol);
        boat_->setFaults(faults);
        station_->connect(LinkAddress::parse(boat_->address() + options));
        WAIT_FOR(view().fix && view().link.drives && !std::isnan(view().reading));
    }
    /// Sends the boat slowly across the pond.
    void setOff() {
        mission_.emplace(station_, liveProject(pond_, *station_, 0));
        station_->withHelms([](const Station::Helms& helms) {
            helms[0]->follow({{{500120, 6000010}}, {{500010, 6000020}}, {{500120, 6000020}}});
        });
        station_->startAll();
        WAIT_FOR(boat_->state().target.has_value());
    }
    void slowDown() {
        Scenario scenario = pond_.scenario;
        scenario.settings["fleet.speed_mps"] = 1.0;
        pond_ = loadProject(scenario);
    }
    HelmView view(int robot = 0) { return station_->views().at(robot); }
    bool isHeld() {
        const BoatState state = boat_->state();
        return !state.target || distance(*state.target, state.position) < 3;
    }
    bool hasTold(const char* words) {
        for (const std::string& text : station_->takeNews()) news_ += text;
        return news_.find(words) != std::string::npos;
    }

    Folder folder_;
    Project pond_;
    std::unique_ptr<PracticeBoat> boat_;
    std::shared_ptr<Station> station_;
    std::optional<LiveMission> mission_;
    std::string news_;

private slots:
    void init() {
        pond_ = loadProject(parseScenario(kPond));
        station_ = std::make_shared<Station>();
        news_.clear();
    }
    void cleanup() {
        mission_.reset();
        station_.reset();
        boat_.reset();
    }

    void anAdaptiveMissionGivesAGoodMap_data() {
        QTest::addColumn<QString>("protocol");
        QTest::addColumn<double>("loss");
        for (const char* protocol : {"mavlink", "nmea", "ros"})
            QTest::newRow(protocol) << protocol << 0.0;
        QTest::newRow("mavlink on a bad radio") << "mavlink" << 0.2;
    }
    void anAdaptiveMissionGivesAGoodMap() {
        QFETCH(QString, protocol);
        QFETCH(double, loss);
        launch(protocol.toStdString(), {.loss = loss, .damage = loss / 4, .bad_readings = 0.1},
               "&timeout_s=20");
        QVERIFY(boat_->state().targets.empty());
        const Project project = liveProject(pond_, *station_, 0);
        const std::size_t sent_before = boat_->state().readings;
        mission_.emplace(station_, project);
        const auto engine = mission_->engineMaker()({0});
        station_->startAll();
        while (view().activity == Activity::Surveying && !engine->finished()) engine->step();
        boat_->setFaults({.sensor_silent = true});
        QTest::qWait(300);
        const std::size_t placed = view().samples;
        runToEnd(*engine);

        const Snapshot end = engine->snapshot();
        const World& world = *project.world;
        QCOMPARE(end.stop_reason, StopReason::Budget);
        VERIFY_AT_MOST(end.metrics.back().rmse,
                       0.3 * spreadOf(world.truth->at(world.points, 0)).deviation());
        for (const Sample& sample : end.samples)
            VERIFY_NEAR(sample.value, world.truth->at(sample.position, 0), 1);
        for (const Point target : boat_->state().targets)
            QVERIFY(world.setup.area.contains(target));
        if (loss == 0) VERIFY_NEAR(real(placed), real(boat_->state().readings - sent_before), 10);
        WAIT_FOR(isHeld());
    }

    void afterAnUnpluggedPortItReconnectsAndWaits_data() {
        QTest::addColumn<QString>("protocol");
        for (const char* protocol : {"mavlink", "nmea", "ros"}) QTest::newRow(protocol) << protocol;
    }
    void afterAnUnpluggedPortItReconnectsAndWaits() {
        QFETCH(QString, protocol);
        slowDown();
        launch(protocol.toStdString());
        setOff();
        boat_->setFaults({.unplugged = true});
        WAIT_FOR(view().stopped_by == Alarm::LinkLost);
        boat_->setFaults({});
        WAIT_FOR(view().alarms.empty() && isHeld());
        QVERIFY(view().activity == Activity::Waiting);
        station_->startAll();
        WAIT_FOR(!isHeld());
        mission_.reset();
        station_.reset();
        WAIT_FOR(isHeld());
    }

    void aRosRobotIsSentNoFarGoal() {
        launch("ros");
        setOff();
        WAIT_FOR(boat_->state().position.x > 500'110);
        Point before{500010, 6000010};
        for (const Point target : boat_->state().targets)
            VERIFY_AT_MOST(distance(std::exchange(before, target), target), 25);
    }

    void thePilotIsNotOverruled() {
        slowDown();
        launch("mavlink", {.failsafe_on = false});
        WAIT_FOR(hasTold("failsafe is off"));
        setOff();
        boat_->switchToManual();
        WAIT_FOR(view().stopped_by == Alarm::PilotInControl);
        QTest::qWait(1000);
        QCOMPARE(boat_->state().mode, mavlink::kManual);
        station_->startAll();
        WAIT_FOR(!isHeld());
        boat_->setFaults({.no_fix = true});
        WAIT_FOR(view().stopped_by == Alarm::FixLost && boat_->state().mode == mavlink::kHold);
    }

    /// The topic is latched, and the link subscribes anew more often than the alarm is due.
    void aSilentTopicHoldsTheRobot() {
        slowDown();
        launch("ros", {}, "&timeout_s=1.2");
        WAIT_FOR(view().link.topics.size() == 4 && view().link.battery_percent == 90);
        setOff();
        boat_->setFaults({.sensor_silent = true});
        WAIT_FOR(hasTold("no readings") && isHeld());
    }

    void aMissionIsUploadedThroughLossAndReadBack() {
        launch("mavlink", {.loss = 0.2});
        const Georeference georeference(pond_.frame(), LinkAddress::parse(boat_->address()));
        const Path sites = pond_.world->setup.area.spreadPoints(8);
        const auto lonLatOf = [&](Point p) { return georeference.leg({}, p).lon_lat; };
        AutopilotMission mission{lonLatOf(sites.front()), 1.5};
        for (const Point site : std::span(sites).subspan(1))
            mission.stops.push_back({lonLatOf(site)});
        const Ring corners = pond_.world->setup.area.bounds().corners();
        for (const Point corner : corners) mission.fence.outer.push_back(lonLatOf(corner));
        station_->withHelms([&](const Station::Helms& helms) { helms[0]->upload(mission); });
        WAIT_FOR(hasTold("upload") || hasTold("not stored") || hasTold("refused"));
        VERIFY_MENTIONS(news_, "uploaded and read back");
        const BoatState state = boat_->state();
        const auto isNear = [](Point a, Point b) { return distance(a, b) < 0.02; };
        QVERIFY(std::ranges::equal(state.mission, sites, isNear));
        QVERIFY(std::ranges::equal(state.fence, corners, isNear));
        QVERIFY(state.mission_speed_mps == 1.5 && state.mission_item == 1);
        QVERIFY(state.mode == mavlink::kManual && state.targets.empty());
        const Project live = liveProject(pond_, *station_, 0);
        VERIFY_MENTIONS(briefing(live, station_->views()).back(), "NOT drive the plan");
    }

    void simulatedRobotsJoinAndAMissionGoesOnFromItsFile() {
        launch("nmea");
        const auto runBriefly = [&](const Snapshot* past) {
            const Project project = liveProject(pond_, *station_, 1);
            mission_.emplace(station_, project, past);
            const auto engine = mission_->engineMaker()({.past = past});
            MissionWriter writer(folder_.path("a.transect"), project.scenario, *project.ground);
            for (int step = 0; step < 6; ++step) engine->step();
            writer.record(engine->snapshot());
        };
        runBriefly(nullptr);
        const Snapshot first = Replay(InputFile(folder_.path("a.transect"))).end();
        for (const int robot : {0, 1})
            QVERIFY(std::ranges::count(first.samples, robot, &Sample::robot) > 0);
        runBriefly(&first);
        const Snapshot second = Replay(InputFile(folder_.path("a.transect"))).end();
        VERIFY_AT_MOST(first.samples.size() + 10, second.samples.size());
        QCOMPARE(second.samples[3].value, first.samples[3].value);
        QVERIFY(boat_->state().targets.empty());
    }

    void twoVehiclesShareOneUdpLink() {
        QUdpSocket radio;
        radio.setProxy(QNetworkProxy::NoProxy);
        QVERIFY(radio.bind(QHostAddress::LocalHost));
        const quint16 port = radio.localPort();
        radio.close();
        for (const int system : {2, 1})
            station_->connect(LinkAddress::parse(
                fmt::format("mavlink:udp://127.0.0.1:{}?system={}", port, system)));
        WAIT_FOR(view().link.open);
        QVERIFY(radio.bind(QHostAddress::LocalHost));
        for (const int system : {1, 2, 3}) {
            mavlink::Message message(mavlink::Id::GlobalPositionInt,
                                     {{"time_boot_ms", 1}, {"lat", 1e7 * system}, {"lon", 5e7}});
            message.system = static_cast<std::uint8_t>(system);
            radio.writeDatagram(QByteArray::fromStdString(message.frame()), QHostAddress::LocalHost,
                                port);
        }
        WAIT_FOR(view(0).fix == (Point{5, 2}) && view(1).fix == (Point{5, 1}) &&
                 radio.hasPendingDatagrams());
    }

    void aUdpServerIsSpokenToFirst() {
        QUdpSocket server;
        server.setProxy(QNetworkProxy::NoProxy);
        QVERIFY(server.bind(QHostAddress::LocalHost));
        const quint16 port = server.localPort();
        // It is not up yet when the link opens.
        server.close();
        station_->connect(LinkAddress::parse(
            fmt::format("mavlink:udpout://127.0.0.1:{}?source_system=250", port)));
        QTest::qWait(1200);
        QVERIFY(server.bind(QHostAddress::LocalHost, port));
        WAIT_FOR(server.hasPendingDatagrams());
        const QNetworkDatagram greeting = server.receiveDatagram();
        QCOMPARE(mavlink::readFrame(greeting.data().toStdString()).message->system, 250);
        mavlink::Message position(mavlink::Id::GlobalPositionInt,
                                  {{"time_boot_ms", 1}, {"lat", 6e8}, {"lon", 5e7}});
        position.system = 1;
        server.writeDatagram(greeting.makeReply(QByteArray::fromStdString(position.frame())));
        WAIT_FOR(view().fix == (Point{5, 60}));
    }

    void aPluginOfTheFirstInterfaceStillWorks() {
        station_ = std::make_shared<Station>(LinkPlugins::load({TRANSECT_TEST_PLUGINS}));
        station_->setFrame(Frame(Crs::wgs84(), {5, 60}));
        station_->connect(LinkAddress::parse("buoy:serial://any"));
        WAIT_FOR(view().reading == 7.5);
        station_->withHelms([](const Station::Helms& helms) {
            helms[0]->upload({{5, 60}, 2, {{{5.001, 60}}, {{5, 60.001}}}});
        });
        QCOMPARE(view().link.mode, "3 items");
        station_->stopAllMotors();
        QCOMPARE(view().link.mode, "held");
        QVERIFY(station_->confirmHolds().empty());
    }

    void aSondeIsRecordedWithAnotherPortsPositions() {
        std::array<QTcpServer, 2> servers;
        for (QTcpServer& server : servers) {
            server.setProxy(QNetworkProxy::NoProxy);
            QVERIFY(server.listen(QHostAddress::LocalHost));
        }
        LinkAddress address =
            LinkAddress::parse(fmt::format("nmea:tcp://127.0.0.1:{}?sonde=tcp://127.0.0.1:{}",
                                           servers[0].serverPort(), servers[1].serverPort()));
        address.listen_only = true;
        station_->connect(address);
        WAIT_FOR(servers[0].hasPendingConnections() && servers[1].hasPendingConnections());
        QTcpSocket* receiver = servers[0].nextPendingConnection();
        QTcpSocket* sonde = servers[1].nextPendingConnection();
        Recorder recorder(*station_, folder_.path("sonde.transect"));
        for (std::size_t step = 1; step <= 9; ++step) {
            receiver->write(
                nmea::sentence(fmt::format("GPGLL,{},12000{},A",
                                           nmea::positionFields({5, 60 + 1e-4 * real(step)}), step))
                    .c_str());
            WAIT_FOR(view().positions == step);
            if (step < 9) sonde->write(fmt::format("warming up\r\n{}\r\n", step).c_str());
            WAIT_FOR(step == 9 || view().reading == real(step));
            recorder.update();
        }
        recorder.finish();
        const Replay replay{InputFile(folder_.path("sonde.transect"))};
        const Snapshot end = replay.end();
        QCOMPARE(end.samples.size(), 8U);
        QCOMPARE(end.time_s, 8.0);
        for (const Sample& sample : end.samples)
            VERIFY_NEAR(replay.project().frame().toSource(sample.position).y,
                        60 + 1e-4 * (sample.value + 0.5), 0.51e-4);
        QCOMPARE(receiver->bytesAvailable(), 0);
    }

    void aBrokenPluginIsReportedAndTheRestLoad() {
        folder_.write("broken.so", "not a library");
        const LinkPlugins plugins =
            LinkPlugins::load(QStringList{folder_.path("").c_str()} + LinkPlugins::usualFolders());
        QCOMPARE(plugins.plugins.size(), 2U);
        VERIFY_MENTIONS(plugins.problems.at(0), "broken.so");
        VERIFY_REFUSED(station_->connect(LinkAddress::parse("morse:serial://none")), "mavlink");
    }
};

QTEST_GUILESS_MAIN(LinkTest)
#include "link_test.moc"
