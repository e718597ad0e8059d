#include "core/io/any_file.h"
#include "core/io/sqlite.h"
#include "core/protocol/nmea.h"
#include "core/workflow/log_replay.h"
#include "core/workflow/replay.h"
#include "tests/made_logs.h"
#include "tests/support.h"

namespace {

void verifyLog(const std::string& name, const std::string& bytes) {
    const Folder folder;
    const Survey survey = readSurvey(folder.write(name, bytes));
    QCOMPARE(survey.positions, std::size_t{kFixes});
    QCOMPARE(survey.samples.size(), std::size_t{kFixes - 1});
    for (const SurveyPoint& sample : survey.samples)
        VERIFY_AT_MOST(distance(sample.position, {5, latitudeAt(sample.value - 9.5)}), 2e-7);
}

void verifyCutLog(const std::string& name, const std::string& bytes) {
    const Survey survey =
        readSurvey(Folder().write(name, bytes.substr(0, bytes.size() * 3 / 4 + 3)));
    VERIFY_NEAR(real(survey.samples.size()), 0.7 * kFixes, 6);
    QVERIFY(!survey.warnings.empty());
}

}  // namespace

class LogTest : public QObject {
    Q_OBJECT

private slots:
    void nmeaRunsAcrossMidnightAndCountsWhatItLeavesOut() {
        const std::string depth = nmea::sentence("SDDPT,4.0,0.5");
        const std::string text =
            gga("235958", 0) + depth + gga("235959", 1) + "$SDDPT,9.0,0.5*00\r\n" + "\\" +
            nmea::sentence("s:boat").substr(1, 9) + "\\" + depth + gga("000000", 2) +
            gga("000001", 3, 0) + depth + gga("000002", 4, 0);
        const Survey survey = readSurvey(Folder().write("a.log", text));
        QCOMPARE(survey.positions, 3U);
        QCOMPARE(survey.samples.size(), 2U);
        QCOMPARE(survey.samples[0].value, 4.5);
        QCOMPARE(survey.skipped.at("bad checksum"), 1U);
        QCOMPARE(survey.skipped.at("no valid fix"), 1U);
        QCOMPARE(survey.track.back().time_s - survey.track.front().time_s, 2.0);
    }

    void gpxHasDepthAndTemperature() {
        const Folder folder;
        const InputFile file =
            folder.write("a.gpx",
                         "<?xml version='1.0' encoding='windows-1252'?><gpx "
                         "xmlns:t='t'><trk><name>\xE9</name><trkseg><trkpt lat='60' "
                         "lon='5'><time>2025-06-21T09:00:00Z</"
                         "time><extensions><t:TrackPointExtension><t:wtemp>12.5</"
                         "t:wtemp><t:depth>3.25</t:depth></t:TrackPointExtension></extensions></"
                         "trkpt><trkpt lat='60.1' lon='5'/></trkseg></trk></gpx>");
        QCOMPARE(readSurvey(file).samples.at(0).value, 3.25);
        QCOMPARE(readSurvey(file).samples.at(0).time_s, real(kStartS));
        QCOMPARE(readSurvey(file).skippedCount(), 1U);
        QCOMPARE(readSurvey(file, {.value = "temperature"}).samples.at(0).value, 12.5);
    }

    void telemetryLogs() {
        verifyLog("a.tlog", telemetryLog());
        verifyCutLog("a.tlog", telemetryLog());
    }

    void dataFlash() {
        verifyLog("a.bin", dataFlashLog());
        verifyCutLog("a.bin", dataFlashLog());
    }

    void rosBagsAndMcapInEveryCompression() {
        for (const char* method : {"none", "bz2", "lz4"}) verifyLog("a.bag", rosBag(method));
        for (const char* method : {"", "zstd", "lz4"}) verifyLog("a.mcap", mcap(method));
        verifyCutLog("a.bag", rosBag("none"));
        verifyCutLog("a.mcap", mcap(""));
    }

    void rosDatabases() {
        const Folder folder;
        folder.write("a.db3", "");
        {
            Database database(folder.path("a.db3"), Database::Mode::Write);
            database.execute(
                "BEGIN; CREATE TABLE topics(id, name, type); CREATE TABLE messages(topic_id, "
                "timestamp, data);"
                "INSERT INTO topics VALUES (1, '/fix', 'sensor_msgs/msg/NavSatFix'), (2, '/depth', "
                "'std_msgs/msg/Float64')");
            Statement insert = database.prepare("INSERT INTO messages VALUES (?, ?, ?)");
            for (unsigned k = 0; k < kFixes; ++k) {
                insert.with(1, nanoseconds(k, 0), Blob{navSatFix(k, true)}).step();
                if (k + 1 < kFixes)
                    insert.with(2, nanoseconds(k, 1), Blob{float64(10 + k, true)}).step();
            }
            database.execute("COMMIT");
        }
        verifyLog("b.db3", folder.read("a.db3"));
    }

    void severalLogsReplayAsOneTeam() {
        const Folder folder;
        Warnings warnings;
        const std::vector<Survey> logs{readSurvey(folder.write("a.bag", rosBag("none"))),
                                       readSurvey(folder.write("b.mcap", mcap("")))};
        remap(recordingOf(logs, "team", warnings), ModelSpec(), folder.path("a.transect"));
        const Replay replay{InputFile(folder.path("a.transect"))};
        QCOMPARE(replay.end().robots.size(), 2U);
        QCOMPARE(replay.at(10).samples.size(), 20U);
        const Sample last = replay.end().samples.back();
        VERIFY_NEAR(replay.end().map->mean.at(last.position), last.value, 0.5);
    }

    void publicLogsHaveTheirCounts() {
        PUBLIC_DATA(folder, "logs/");
        const std::map<std::string, std::size_t> counts{{"plaka.nmea", 7250},
                                                        {"gofree_merrimac.nmea", 142},
                                                        {"copter_real_v1.tlog", 2684 + 149},
                                                        {"ardusub_real_v2.tlog", 792},
                                                        {"copter_log171.bin", 1199},
                                                        {"husky_gps_odom.bag", 989},
                                                        {"novatel_bestpos.db3", 11},
                                                        {"turtlebot_odom.mcap", 2639},
                                                        {"gpsbabel_extensions_handmade.gpx", 10}};
        for (const auto& [name, count] : counts) {
            const Survey survey = readSurvey(InputFile(folder + name));
            QCOMPARE(survey.samples.size() + survey.skippedCount(), count);
        }
    }
};

QTEST_GUILESS_MAIN(LogTest)
#include "log_test.moc"
