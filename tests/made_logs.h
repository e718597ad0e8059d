#pragma once

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <zstd.h>

#include "core/base/bytes.h"
#include "core/protocol/mavlink.h"
#include "core/protocol/nmea.h"

// Each log made here has fixes at 0, 1, 2… s, 0.0001° apart to the north, and a depth of 10 + k
// half way between fixes k and k + 1.
namespace transect::testing {

constexpr int kFixes = 40;
constexpr std::uint32_t kStartS = 1750496400;

inline double latitudeAt(double time_s) {
    return 60 + 1e-4 * time_s;
}

inline std::string compressed(const std::string& method, std::string plain) {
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

inline std::string sized(std::string_view text) {
    return ByteWriter().sized(text).bytes;
}

/// sensor_msgs/NavSatFix in ROS 1's or ROS 2's encoding, with an empty frame name.
inline std::string navSatFix(std::uint32_t second, bool ros2) {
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

inline std::string float64(double value, bool ros2) {
    return (ros2 ? bytesOf(0x100U) : "") + bytesOf(value);
}

constexpr const char* kFixDefinition =
    "Header header\nNavSatStatus status\nfloat64 latitude\nfloat64 longitude\nfloat64 "
    "altitude\nfloat64[9] position_covariance\nuint8 position_covariance_type\n"
    "================\nMSG: std_msgs/Header\nuint32 seq\ntime stamp\nstring frame_id\n"
    "================\nMSG: sensor_msgs/NavSatStatus\nint8 STATUS_FIX = 0 # a constant\nint8 "
    "status\nuint16 service\n";

inline std::string rosBag(const std::string& method) {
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

inline std::int64_t nanoseconds(unsigned second, int halves) {
    return std::int64_t{kStartS + second} * 1'000'000'000 + halves * std::int64_t{500'000'000};
}

inline std::string mcap(const std::string& method) {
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

inline std::string gga(const char* clock, double second, int quality = 1) {
    return nmea::sentence(fmt::format("GPGGA,{},{},{},08,1.0,0,M,,M,,", clock,
                                      nmea::positionFields({5, latitudeAt(second)}), quality));
}

inline std::string telemetryLog() {
    using mavlink::Id;
    std::string bytes;
    const auto log = [&](unsigned second, int halves, mavlink::Message message) {
        message.system = message.component = 1;
        bytes += bytesOf(__builtin_bswap64(nanoseconds(second, halves) / 1000)) + message.frame();
    };
    for (unsigned k = 0; k < kFixes; ++k) {
        log(k, 0,
            mavlink::Message(
                Id::GlobalPositionInt,
                {{"time_boot_ms", 1000.0 * k + 9000}, {"lat", 1e7 * latitudeAt(k)}, {"lon", 5e7}}));
        if (k + 1 < kFixes)
            log(k, 1,
                mavlink::Message(
                    Id::WaterDepth,
                    {{"time_boot_ms", 1000.0 * k + 9500}, {"distance", 10 + k}, {"healthy", 1}}));
    }
    return bytes;
}

inline std::string dataFlashLog() {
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
    return bytes;
}

inline std::string ulog() {
    const auto message = [](char type, const std::string& body) {
        return bytesOf(static_cast<std::uint16_t>(body.size())) + type + body;
    };
    const auto subscription = [&](std::uint16_t id, const std::string& topic,
                                  const std::string& fields) {
        return message('F', topic + ":uint64_t timestamp;" + fields) +
               message('A', '\0' + bytesOf(id) + topic);
    };
    std::string bytes =
        "ULog\x01\x12\x35\x01" + bytesOf<std::uint64_t>(0) +
        subscription(0, "vehicle_gps_position",
                     "int32_t lat;int32_t lon;uint8_t fix_type;uint8_t[3] _padding0;") +
        subscription(1, "distance_sensor",
                     "float[4] q;float current_distance;uint8_t orientation;");
    for (std::uint64_t k = 0; k < kFixes; ++k) {
        bytes += message('D', bytesOf<std::uint16_t>(0) + bytesOf(k * 1'000'000) +
                                  bytesOf(roundToInt(1e7 * latitudeAt(real(k)))) +
                                  bytesOf(50'000'000) + "\x03");
        if (k + 1 < kFixes)
            bytes += message('D', bytesOf<std::uint16_t>(1) + bytesOf(k * 1'000'000 + 500'000) +
                                      std::string(16, '\0') + bytesOf(static_cast<float>(10 + k)) +
                                      "\x19");
    }
    return bytes;
}

/// An .sl2 or an .sl3. Unlike in the other logs, each frame has both fix k and a depth of 10 + k
/// feet.
inline std::string lowranceLog(std::uint16_t version) {
    constexpr double kPolarRadiusM = 6356752.3142;
    constexpr std::uint16_t kFrameBytes = 200;
    const bool is_sl2 = version == 2;
    std::string bytes = bytesOf(version) + std::string(6, '\0');
    for (int k = 0; k < kFixes; ++k) {
        std::string frame(kFrameBytes, '\0');
        const auto put = [&](std::size_t offset, auto value) {
            frame.replace(offset, sizeof value, bytesOf(value));
        };
        put(0, static_cast<std::uint32_t>(bytes.size()));
        put(is_sl2 ? 28 : 8, kFrameBytes);
        put(is_sl2 ? 64 : 48, static_cast<float>(10 + k));
        put(is_sl2 ? 108 : 92, roundToInt(kPolarRadiusM * radians(5)));
        put(is_sl2 ? 112 : 96,
            roundToInt(kPolarRadiusM * std::log(std::tan(kPi / 4 + radians(latitudeAt(k)) / 2))));
        put(is_sl2 ? 140 : 124, 1000 * k);
        bytes += frame;
    }
    return bytes;
}

}  // namespace transect::testing
