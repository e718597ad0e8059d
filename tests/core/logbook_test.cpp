#include "core/io/any_file.h"
#include "core/link/sample_placer.h"
#include "core/workflow/log_replay.h"
#include "core/workflow/mission_export.h"
#include "core/workflow/position_match.h"
#include "core/workflow/replay.h"
#include "tests/support.h"

/// What a mission keeps of real robots besides their samples: the UTC, names and other channels.
class LogbookTest : public QObject {
    Q_OBJECT

    /// 2026-06-14 15:30:00.
    static constexpr double kStartS = 1781451000;

    /// Two boats for 20 s, of which the first also reads the temperature.
    InputFile recordedMission() const {
        std::string table = "time,boat,x,y,depth\n";
        for (int second = 0; second < 20; ++second) {
            table += fmt::format("{},Heron,{},0,{}\n", kStartS + second, 2 * second, second);
            table += fmt::format("{},=Tern,{},30,5\n", kStartS + second, 2 * second);
        }
        Findings none;
        Recording recording = recordingOf({readSurvey(folder_.write("day.csv", table))}, "", none);
        const auto temperature = std::make_shared<const Quantity>(Quantity{"temperature", "°C"});
        recording.events.readings = LogView<ChannelReading>(
            {{4, 0, {8, 0}, 17.5, temperature}, {9, 0, {18, 0}, 18.5, temperature}});
        remap(recording, ModelSpec(), folder_.path("day.transect"));
        return InputFile(folder_.path("day.transect"));
    }

    static void verifyLogbook(const InputFile& mission) {
        const Survey depths = readSurvey(mission);
        QCOMPARE(depths.samples.size(), 40U);
        QVERIFY(depths.robots == (std::vector<std::string>{"Heron", "=Tern"}));
        QCOMPARE(depths.samples.back().time_s, 19.0);
        QCOMPARE(depths.samples.back().utc_s - kStartS, 19.0);
        const Survey warmth = readSurvey(mission, {.value = "temperature"});
        QCOMPARE(warmth.quantity.label(), "temperature (°C)");
        QCOMPARE(warmth.samples.size(), 2U);
        QCOMPARE(warmth.samples[1].value, 18.5);
        QCOMPARE(warmth.samples[1].position.x, 18.0);
        QCOMPARE(warmth.samples[1].utc_s - kStartS, 9.0);
    }

    Folder folder_;

private slots:
    void aMissionKeepsUtcNamesAndChannels() {
        const InputFile mission = recordedMission();
        verifyLogbook(mission);
        VERIFY_REFUSED(readSurvey(mission, {.value = "salinity"}), "depth, temperature");
    }

    void exportsEndWithUtcAndName() {
        const Replay replay(recordedMission());
        exportMission(replay.project(), replay.end(), "samples", folder_.path("samples.csv"));
        VERIFY_MENTIONS(folder_.read("samples.csv"),
                        "time_s,robot,x,y,value,utc,robot_name\n"
                        "0,0,0,0,0,2026-06-14T15:30:00.000Z,Heron\n"
                        "0,1,0,30,5,2026-06-14T15:30:00.000Z,\"'=Tern\"\n");
        exportMission(replay.project(), replay.end(), "channels", folder_.path("others.csv"));
        VERIFY_MENTIONS(folder_.read("others.csv"), "9,0,18,0,18.5,temperature,°C,");
    }

    void aBreakInAMissionMovesItsUtcOn() {
        const Snapshot mission{.roll = LogView<RollCall>(
                                   {{0, 0, "Heron", kStartS}, {100, 0, "Heron", kStartS + 700}})};
        QCOMPARE(mission.utcOf(0, 99) - kStartS, 99.0);
        QCOMPARE(mission.utcOf(0, 101) - kStartS, 701.0);
        QVERIFY(std::isnan(mission.utcOf(1, 101)));
    }

    void betterPositionsMayUseEitherClockAndNamesOrNumbers() {
        const Survey mission = readSurvey(recordedMission());
        for (const bool by_utc : {false, true}) {
            std::string table = "time,robot,x,y\n";
            for (int second = 0; second < 20; ++second) {
                const double time_s = by_utc ? kStartS + second : second;
                table += fmt::format("{},{},{},33\n", time_s, by_utc ? "=Tern" : "1", 2 * second);
                table += fmt::format("{},{},{},1\n", time_s, by_utc ? "Heron" : "0", 2 * second);
            }
            const Survey better =
                readSurvey(folder_.write("better.csv", table), {.positions_only = true});
            Findings none;
            const std::vector<Point> matched = matchPositions(mission, better, Frame(), none);
            QCOMPARE(matched[0].y, 1.0);
            QCOMPARE(matched[1].y, 33.0);
        }
    }

    void aLinkPlacesEveryChannelBetweenItsFixes() {
        SamplePlacer placer("depth");
        placer.add(Fix{.time_s = 10, .position = {0, 0}, .geographic = false}, 0);
        placer.add(Reading{10.25, "salinity", "PSU", 31, {"sonde"}}, 0.25);
        placer.add(Reading{10.5, "depth", "m", 4, {"sounder"}}, 0.5);
        placer.add(Reading{10.75, "salinity", "PSU", 99, {"spare sonde", 1}}, 0.75);
        placer.add(Fix{.time_s = 11, .position = {8, 0}, .geographic = false}, 1);
        QCOMPARE(placer.take(1).size(), 3U);
        const std::vector<SamplePlacer::Event> others = placer.takeOthers();
        QCOMPARE(others.size(), 1U);
        QCOMPARE(others[0].channel->label(), "salinity (PSU)");
        QCOMPARE(others[0].position.x, 2.0);
    }
};

QTEST_GUILESS_MAIN(LogbookTest)
#include "logbook_test.moc"
