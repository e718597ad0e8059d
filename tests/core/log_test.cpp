#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include "core/base/bytes.h"
#include "core/io/any_file.h"
#include "core/io/sqlite.h"
#include "core/protocol/mavlink.h"
#include "core/protocol/nmea.h"
#include "core/workflow/log_replay.h"
#include "core/workflow/replay.h"
#include "tests/support.h"

// Each log made here has fixes at 0, 1, 2… s, 0.0001° apart to the north, and a depth of 10 + k
// half way between fixes k and k + 1.
namespace {

constexpr int kFixes = 40;
constexpr std::uint32_t kStartS = 1750496400;

double latitudeAt(double time_s) {
    return 60 + 1e-4 * time_s;
}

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

std::string compressed(const std::string& method, std::string plain) {
    std::string out(2 * plain.size() + 1000, '\0');
    auto bz2_size = static_cast<unsigned>(out.size());
    if (method == "bz2")
        BZ2_bzBuffToBuffCompress(out.data(), &bz2_size, plain.data(),
                                 static_cast<unsigned>(plain.size()), 1, 0, 0);
    if (method == "bz2") return out.substr(0, bz2_size);
    if (method == "lz4")
        return out.substr(
            0, LZ4F_compressFrame(out.data(), out.size(), plain.data(), plain.size(), nullptr));
    if (method == "zstd")
        return out.substr(0, ZSTD_compress(out.data(), out.size(), plain.data(), plain.size(), 1));
    return plain;
}

template <typename T>
std::string bytesOf(T value) {
    return ByteWriter().put(value).bytes;
}

std::string sized(std::string_view text) {
    return ByteWriter().sized(text).bytes;
}

/// sensor_msgs/NavSatFix in ROS 1's or ROS 2's encoding, with an empty frame name.
std::string navSatFix(std::uint32_t second, bool ros2) {
    ByteWriter out;
    if (ros2)
        out.put(0x100U)
            .put(kStartS + second)
            .put(0U)
            .put(1U)
            .put<std::uint16_t>(0)
            .put<std::uint16_t>(1);
    if (!ros2)
        out.put(second)
            .put(kStartS + second)
            .put(0U)
            .put(0U)
            .put<std::uint8_t>(0)
            .put<std::uint16_t>(1);
    out.put(latitudeAt(second)).put(5.0).put(0.0);
    return out.bytes + std::string(9 * 8 + 1, '\0');
}

std::string float64(double value, bool ros2) {
    return (ros2 ? bytesOf(0x100U) : "") + bytesOf(value);
}

constexpr const char* kFixDefinition =
    "Header header\nNavSatStatus status\nfloat64 latitude\nfloat64 longitude\nfloat64 "
    "altitude\nfloat64[9] position_covariance\nuint8 position_covariance_type\n"
    "================\nMSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id\n"
    "================\nMSG: sensor_msgs/NavSatStatus\nint8 STATUS_FIX = 0 # a constant\nint8 "
    "status\nuint16 service\n";

std::string rosBag(const std::string& method) {
    const auto record = [](const std::string& header, const std::string& data) {
        return sized(header) + sized(data);
    };
    const auto connection = [&](unsigned id, const std::string& topic, const std::string& type,
                                const std::string& definition) {
        return record(sized("op=\x07") + sized("conn=" + bytesOf(id)) + sized("topic=" + topic),
                      sized("type=" + type) + sized("message_definition=" + definition));
    };
    const auto message = [&](unsigned id, unsigned second, const std::string& data) {
        return record(sized("op=\x02") + sized("conn=" + bytesOf(id)) +
                          sized("time=" + bytesOf(kStartS + second) + bytesOf(id * 500'000'000U)),
                      data);
    };
    std::string chunk = connection(0, "/fix", "sensor_msgs/NavSatFix", kFixDefinition) +
                        connection(1, "/depth", "std_msgs/Float64", "float64 data");
    for (unsigned k = 0; k < kFixes; ++k)
        chunk += message(0, k, navSatFix(k, false)) +
                 (k + 1 < kFixes ? message(1, k, float64(10 + k, false)) : "");
    return "#ROSBAG V2.0\n" + record(sized("op=\x05") + sized("compression=" + method) +
                                         sized("size=" + ByteWriter().count(chunk.size()).bytes),
                                     compressed(method, chunk));
}

std::int64_t nanoseconds(unsigned second, int halves) {
    return std::int64_t{kStartS + second} * 1'000'000'000 + halves * std::int64_t{500'000'000};
}

std::string mcap(const std::string& method) {
    const auto record = [](char opcode, const std::string& body) {
        return opcode + bytesOf<std::uint64_t>(body.size()) + body;
    };
    const auto topic = [&](std::uint16_t id, const char* name, const char* type) {
        return record(3, bytesOf(id) + sized(type) + sized("ros2msg") + sized("")) +
               record(4, bytesOf(id) + bytesOf(id) + sized(name) + sized("cdr") + sized(""));
    };
    const auto message = [&](std::uint16_t id, unsigned second, const std::string& data) {
        return record(5, bytesOf(id) + bytesOf(0U) + bytesOf(nanoseconds(second, id - 1)) +
                             bytesOf(0.0) + data);
    };
    std::string chunk =
        topic(1, "/fix", "sensor_msgs/msg/NavSatFix") + topic(2, "/depth", "std_msgs/msg/Float64");
    for (unsigned k = 0; k < kFixes; ++k)
        chunk += message(1, k, navSatFix(k, true)) +
                 (k + 1 < kFixes ? message(2, k, float64(10 + k, true)) : "");
    const std::string packed = compressed(method, chunk);
    return "\x89MCAP0\r\n" +
           record(6, std::string(16, '\0') + bytesOf<std::uint64_t>(chunk.size()) + bytesOf(0U) +
                         sized(method) + bytesOf<std::uint64_t>(packed.size()) + packed) +
           record(15, bytesOf(0U));
}

std::string gga(const char* clock, double second, int quality = 1) {
    return nmea::sentence(fmt::format("GPGGA,{},{},{},08,1.0,0,M,,M,,", clock,
                                      nmea::positionFields({5, latitudeAt(second)}), quality));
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
        using mavlink::Id;
        std::string bytes;
        const auto log = [&](unsigned second, int halves, mavlink::Message message) {
            message.system = message.component = 1;
            bytes +=
                bytesOf(__builtin_bswap64(nanoseconds(second, halves) / 1000)) + message.frame();
        };
        for (unsigned k = 0; k < kFixes; ++k) {
            log(k, 0,
                mavlink::Message(Id::GlobalPositionInt, {{"time_boot_ms", 1000.0 * k + 9000},
                                                         {"lat", 1e7 * latitudeAt(k)},
                                                         {"lon", 5e7}}));
            if (k + 1 < kFixes)
                log(k, 1,
                    mavlink::Message(Id::WaterDepth, {{"time_boot_ms", 1000.0 * k + 9500},
                                                      {"distance", 10 + k},
                                                      {"healthy", 1}}));
        }
        verifyLog("a.tlog", bytes);
        verifyCutLog("a.tlog", bytes);
    }

    void dataFlash() {
        const auto format = [](char id, char size, const char* name, const char* types,
                               const char* columns) {
            return fmt::format("\xA3\x95\x80{}{}", id, size) +
                   std::string(name).append(4, '\0').substr(0, 4) +
                   std::string(types).append(16, '\0').substr(0, 16) +
                   std::string(columns).append(64, '\0').substr(0, 64);
        };
        std::string bytes = format(1, 20, "GPS", "QBLL", "TimeUS,Status,Lat,Lng") +
                            format(2, 15, "DPTH", "Qf", "TimeUS,Depth");
        for (std::uint64_t k = 0; k < kFixes; ++k) {
            bytes += "\xA3\x95\x01" + bytesOf(k * 1'000'000) + "\x03" +
                     bytesOf(roundToInt(1e7 * latitudeAt(real(k)))) + bytesOf(50'000'000);
            if (k + 1 < kFixes)
                bytes += "\xA3\x95\x02" + bytesOf(k * 1'000'000 + 500'000) +
                         bytesOf(static_cast<float>(10 + k));
        }
        verifyLog("a.bin", bytes);
        verifyCutLog("a.bin", bytes);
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
        remap(recordingOf(logs, "team", warnings), ModelOptions(), folder.path("a.transect"));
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
