#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/sqlite.h"
#include "core/protocol/nmea.h"
#include "core/workflow/log_replay.h"
#include "core/workflow/replay.h"
#include "tests/made_logs.h"
#include "tests/support.h"

namespace {

void verifySamples(const Survey& survey) {
    QCOMPARE(survey.positions, std::size_t{kFixes});
    QCOMPARE(survey.samples.size(), std::size_t{kFixes - 1});
    for (const SurveyPoint& sample : survey.samples)
        VERIFY_AT_MOST(distance(sample.position, {5, latitudeAt(sample.value - 9.5)}), 2e-7);
}

void verifyLog(const std::string& name, const std::string& bytes) {
    verifySamples(readSurvey(Folder().write(name, bytes)));
}

std::string rosDatabase(unsigned first_s, unsigned end_s,
                        const std::string& depth_type = "std_msgs/msg/Float64") {
    const Folder folder;
    folder.write("a.db3", "");
    {
        Database database(folder.path("a.db3"), Database::Mode::Write);
        database.execute(
            "BEGIN; CREATE TABLE topics(id, name, type); CREATE TABLE messages(topic_id, "
            "timestamp, data)");
        database
            .prepare(
                "INSERT INTO topics VALUES (1, '/fix', 'sensor_msgs/msg/NavSatFix'), (2, '/depth', "
                "?)")
            .with(depth_type)
            .step();
        Statement insert = database.prepare("INSERT INTO messages VALUES (?, ?, ?)");
        for (unsigned k = first_s; k < end_s; ++k) {
            insert.with(1, nanoseconds(k, 0), Blob{navSatFix(k, true)}).step();
            if (k + 1 < kFixes)
                insert.with(2, nanoseconds(k, 1), Blob{float64(10 + k, true)}).step();
        }
        database.execute("COMMIT");
    }
    return folder.read("a.db3");
}

void verifyCutLog(const std::string& name, const std::string& bytes) {
    const Survey survey =
        readSurvey(Folder().write(name, bytes.substr(0, bytes.size() * 3 / 4 + 3)));
    VERIFY_NEAR(real(survey.samples.size()), 0.7 * kFixes, 6);
    QVERIFY(!survey.findings.empty());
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

    void rosDatabases() { verifyLog("a.db3", rosDatabase(0, kFixes)); }

    void aSplitAndCompressedRosFolderIsOneLog() {
        const Folder folder;
        folder.write("bag_0.db3", rosDatabase(0, 15));
        folder.write("bag_1.db3.zstd", compressed("zstd", rosDatabase(15, kFixes)));
        const InputFile index =
            folder.write("metadata.yaml",
                         "rosbag2_bagfile_information:\n  relative_file_paths:\n    - bag_0.db3\n  "
                         "  - bag_1.db3.zstd\n    - bag_2.db3\n");
        const Survey survey = readSurvey(index);
        verifySamples(survey);
        VERIFY_MENTIONS(textOf(survey.findings), "bag_2.db3 is missing");
    }

    void aTopicThatCannotBeDecodedIsNamed() {
        const Folder folder;
        const InputFile bag = folder.write("a.db3", rosDatabase(0, kFixes, "sonar_msgs/msg/Ping"));
        VERIFY_MENTIONS(textOf(readSurvey(bag).findings), "/depth (sonar_msgs/msg/Ping)");
        VERIFY_REFUSED(readSurvey(bag, {.value = "/depth"}), "cannot be decoded");
    }

    void px4Logs() {
        verifyLog("a.ulg", ulog());
        verifyCutLog("a.ulg", ulog());
    }

    void lowranceLogsSurviveDamage() {
        for (const std::uint16_t version : std::array<std::uint16_t, 2>{2, 3}) {
            std::string bytes = lowranceLog(version);
            bytes.replace(8 + 5 * 200, 40, 40, 'x');
            const Survey survey = readSurvey(Folder().write("a.dat", bytes));
            QCOMPARE(survey.samples.size(), std::size_t{kFixes - 1});
            for (const SurveyPoint& sample : survey.samples)
                VERIFY_AT_MOST(
                    distance(sample.position, {5, latitudeAt(sample.value / 0.3048 - 10)}), 1e-5);
        }
        PUBLIC_DATA(path, "logs/lowrance.sl2");
        const Survey real_log = readSurvey(InputFile(path));
        QCOMPARE(real_log.samples.size(), 325U);
        VERIFY_NEAR(std::ranges::max(real_log.samples, {}, &SurveyPoint::value).value, 1.4103,
                    1e-4);
        VERIFY_AT_MOST(distance(real_log.bounds.centre(), {39.959, 53.235}), 1e-3);
    }

    void nmeaTakesCorrectedFixesDepthsBelowTheSurfaceAndNoChecksums() {
        std::string text;
        for (const char* clock : {"090000", "090001", "090002"})
            text += gga(clock, 0, 9) + nmea::sentence("SDDBT,,f,3.0,M,,F") +
                    nmea::sentence("SDDBS,,f,3.4,M,,F");
        std::string unchecked;
        for (const std::string_view line : split(text, '\n'))
            unchecked += std::string(line.substr(0, line.find('*'))) + "\n";
        for (const std::string& log : {text, unchecked}) {
            const Survey survey = readSurvey(Folder().write("a.nmea", log));
            QCOMPARE(survey.samples.size(), 3U);
            QCOMPARE(survey.samples[0].value, 3.4);
        }
        // Among sentences that have checksums, one without has been cut short.
        QCOMPARE(readSurvey(Folder().write("a.nmea", text + "$SDDBS,,f,3\n")).samples.size(), 3U);
    }

    void severalLogsReplayAsOneTeam() {
        const Folder folder;
        Findings findings;
        const std::vector<Survey> logs{readSurvey(folder.write("a.bag", rosBag("none"))),
                                       readSurvey(folder.write("b.mcap", mcap("")))};
        remap(recordingOf(logs, "team", findings), ModelSpec(), folder.path("a.transect"));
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
                                                        {"px4_small.ulg", 32},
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
