#include "core/io/any_file.h"
#include "core/io/project/mission_writer.h"
#include "core/io/project/scenario_file.h"
#include "core/protocol/mavlink_telemetry.h"
#include "core/workflow/replay.h"
#include "tests/link/pond.h"
#include "tests/support.h"

using mavlink::Id;
using mavlink::Message;

namespace {

/// How many pings are found in a minute of messages, of a sounder that pings every `period_s`.
int pingsFound(double message_gap_s, double period_s, const std::function<double(int)>& depthOf) {
    PingFilter filter;
    int found = 0;
    for (int message = 0; message * message_gap_s < 60; ++message) {
        const double time_s = message * message_gap_s;
        found += static_cast<int>(
            filter.take(time_s, depthOf(floorToInt(time_s / period_s + 1e-6))).size());
    }
    return found;
}

struct Heard final : Telemetry {
    void fix(const Fix& /*fix*/) override {}
    void reading(const Reading& reading) override {
        const std::string channel(reading.channel);
        values[channel].push_back(reading.value);
        times_s[channel].push_back(reading.time_s);
    }
    void reject(std::string_view /*reason*/) override {}

    void take(int component, Message message, double logged_s) {
        message.component = static_cast<std::uint8_t>(component);
        decoder.take(message, logged_s, *this);
    }
    void takePosition(double boot_s, double logged_s) {
        take(1, Message(Id::GlobalPositionInt, {{"time_boot_ms", 1000 * boot_s}, {"lat", 6e8}}),
             logged_s);
    }

    mavlink::VehicleDecoder decoder;
    std::map<std::string, std::vector<double>> values;
    std::map<std::string, std::vector<double>> times_s;
};

Message range(double stamp_s, double cm, double quality) {
    return Message(Id::DistanceSensor, {{"time_boot_ms", 1000 * stamp_s},
                                        {"current_distance", cm},
                                        {"max_distance", 5000},
                                        {"orientation", 25},
                                        {"signal_quality", quality}});
}

}  // namespace

class PingsTest : public QObject {
    Q_OBJECT

    /// A minute of a 1 Hz sounder as Transect 0.1 stored it: 50 samples a second, in batches.
    InputFile missionWithRepeats(double first_report_s) const {
        Scenario scenario = parseScenario(kPond);
        scenario.settings.insert(
            {{"fleet.robots", 1.0}, {"fleet.hit_radius_m", 2.5}, {"area.clearance_m", 4.0}});
        const Project project = loadProject(scenario);
        std::vector<Sample> samples;
        for (int i = 0; i < 3000; ++i)
            samples.push_back({first_report_s + 0.1 * std::floor(i / 5.0),
                               0,
                               {500010 + 0.04 * i, 6000010},
                               std::floor(i / 50.0)});
        MissionWriter(folder_.path("old.transect"), scenario, *project.ground)
            .record({.robots = {{LogView<Pose>({{first_report_s}, {61}})}},
                     .samples = LogView(samples),
                     .stop_reason = StopReason::Stopped});
        return InputFile(folder_.path("old.transect"));
    }

    Folder folder_;

private slots:
    void repeatsAreOnePing_data() {
        QTest::addColumn<double>("message_gap_s");
        QTest::addColumn<double>("period_s");
        QTest::newRow("1 Hz at 50 Hz") << 0.02 << 1.0;
        QTest::newRow("5 Hz at 50 Hz") << 0.02 << 0.2;
        QTest::newRow("15 Hz at 50 Hz") << 0.02 << 1 / 15.0;
        QTest::newRow("5 Hz, not repeated") << 0.2 << 0.2;
        QTest::newRow("50 Hz, not repeated") << 0.02 << 0.02;
    }
    void repeatsAreOnePing() {
        QFETCH(double, message_gap_s);
        QFETCH(double, period_s);
        const double pings = 60 / period_s;
        VERIFY_NEAR(pingsFound(message_gap_s, period_s, [](int ping) { return ping; }), pings, 1);
        const auto flatInTheMiddle = [&](int ping) {
            return std::abs(ping - pings / 2) < pings / 4 ? -1 : ping;
        };
        VERIFY_NEAR(pingsFound(message_gap_s, period_s, flatInTheMiddle), pings, 1 + 0.02 * pings);
        const auto inWholeCentimetres = [](int ping) {
            return std::round(0.7 * Random(ping).normal());
        };
        VERIFY_NEAR(pingsFound(message_gap_s, period_s, inWholeCentimetres), pings, 0.08 * pings);
    }

    void aSlowStreamIsFilteredOnlyIfItChangesLikeClockwork() {
        QCOMPARE(pingsFound(0.2, 0.2, [](int) { return 4; }), 300);
        QCOMPARE(pingsFound(0.2, 0.2, [](int ping) { return ping / 40; }), 300);
        QCOMPARE(pingsFound(0.2, 1, [](int ping) { return ping; }), 60);
        const auto everyThirdIsEqual = [](int ping) { return ping - ping / 3; };
        QCOMPARE(pingsFound(0.2, 1, everyThirdIsEqual), 60);
    }

    void messagesThatOvertakeEachOtherAddNoPing_data() {
        QTest::addColumn<double>("message_gap_s");
        QTest::addColumn<int>("repeats");
        QTest::addColumn<double>("jitter_s");
        QTest::newRow("1 Hz at 50 Hz") << 0.02 << 50 << 0.06;
        QTest::newRow("1 Hz at 50 Hz, badly") << 0.02 << 50 << 0.4;
        QTest::newRow("5 Hz at 50 Hz") << 0.02 << 10 << 0.06;
        QTest::newRow("1 Hz at 5 Hz") << 0.2 << 5 << 0.3;
        QTest::newRow("10 Hz, not repeated") << 0.1 << 1 << 0.3;
    }
    void messagesThatOvertakeEachOtherAddNoPing() {
        QFETCH(double, message_gap_s);
        QFETCH(int, repeats);
        QFETCH(double, jitter_s);
        constexpr int kPings = 200;
        for (int seed = 0; seed < 5; ++seed) {
            Random random(seed);
            std::multimap<double, int> arrivals{{0, 0}};
            for (int message = 1; message < kPings * repeats; ++message)
                arrivals.emplace(message * message_gap_s + random.uniform(0, jitter_s), message);
            PingFilter filter;
            std::vector<std::size_t> counts(kPings);
            for (const auto& [arrival_s, message] : arrivals) {
                const int ping = message / repeats;
                counts[ping] += filter.take(message * message_gap_s, ping).size();
            }
            QCOMPARE(std::ranges::count(counts, 1U), kPings);
        }
    }

    void aTelemetryLogHasThePingsOfItsDataFlash() {
        PUBLIC_DATA(telemetry, "logs/rover46_boat.tlog");
        PUBLIC_DATA(flash, "logs/rover46_boat.bin");
        const Survey repeated = readSurvey(InputFile(telemetry), {});
        const Survey logged = readSurvey(InputFile(flash), {});
        VERIFY_NEAR(real(repeated.samples.size() + repeated.skippedCount()), 447, 4);
        const Frame frame = Frame::around(logged.crs, logged.samplePositions());
        int matched = 0;
        for (const SurveyPoint& ping : logged.samples) {
            const auto isSame = [&](const SurveyPoint& sample) {
                return sample.value == ping.value &&
                       distance(frame.toLocal(sample.position), frame.toLocal(ping.position)) < 1;
            };
            matched += std::ranges::any_of(repeated.samples, isSame) ? 1 : 0;
        }
        VERIFY_AT_MOST(0.97 * real(logged.samples.size()), matched);
    }

    void aMissionOfTheFirstReleaseLosesItsRepeats() {
        const InputFile file = missionWithRepeats(0.1003);
        const Survey survey = readSurvey(file, {});
        QCOMPARE(survey.samples.size(), 60U);
        QCOMPARE(survey.skipped.at("repeat of a ping"), 2940U);
        VERIFY_MENTIONS(textOf(Replay(file).findings()), "2940");
    }

    void aSimulationKeepsItsEqualSamples() {
        QCOMPARE(readSurvey(missionWithRepeats(0), {}).samples.size(), 3000U);
    }

    void whatTheSounderMarksInvalidIsLeftOut() {
        Heard heard;
        for (int second = 1; second <= 4; ++second) {
            heard.takePosition(second, second);
            heard.take(1, range(second, 100 * second, second == 3 ? 1 : 80), second);
            heard.take(
                1,
                Message(Id::WaterDepth,
                        {{"time_boot_ms", 1000 * second}, {"distance", second}, {"healthy", 1}}),
                second);
        }
        QCOMPARE(heard.values["signal_quality"], (std::vector<double>{80, 80, 1, 80}));
        QCOMPARE(heard.values["depth"].size(), 8U);
        QCOMPARE(spreadOf(heard.values["depth"]).count, 6U);
        QVERIFY(std::ranges::count(heard.values["depth"], 3) == 0);
    }

    void aCompanionsClockMayBeSecondsOff_data() {
        QTest::addColumn<double>("behind_s");
        for (const double behind_s : {-8.0, 3.0, 15.0, 90.0})
            QTest::newRow(std::to_string(behind_s).c_str()) << behind_s;
    }
    void aCompanionsClockMayBeSecondsOff() {
        QFETCH(double, behind_s);
        Heard heard;
        Random random(1);
        // The value of each ping is its true time, counted as the log counts.
        for (int step = 0; step < 300; ++step) {
            const double time_s = 100 + 0.2 * step;
            heard.takePosition(time_s, time_s);
            heard.take(194, range(time_s - behind_s, 10 * time_s, 90),
                       time_s + random.uniform(0, 0.6));
        }
        for (std::size_t i = 30; i < 300; ++i)
            VERIFY_NEAR(heard.times_s["depth"][i], 10 * heard.values["depth"][i], 0.15);
    }
};

QTEST_GUILESS_MAIN(PingsTest)
#include "pings_test.moc"
