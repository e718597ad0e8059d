// NMEA 0183 text, MAVLink telemetry logs and ArduPilot's DataFlash.
#include <set>

#include "core/base/bytes.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/logs/scanners.h"
#include "core/protocol/mavlink_telemetry.h"
#include "core/protocol/nmea.h"

namespace transect {
namespace {

/// The layout of one kind of DataFlash record, as the log's own FMT records give it.
struct RecordFormat {
    struct Column {
        std::string name;
        char code = 0;
        double divisor = 1;
        std::size_t offset = 0;
    };

    std::size_t size = 0;
    std::string name;
    std::vector<Column> columns;

    static RecordFormat parse(std::string_view body) {
        const auto text = [&](std::size_t from, std::size_t size) {
            return body.substr(from, size).substr(0, body.substr(from, size).find('\0'));
        };
        RecordFormat format{static_cast<unsigned char>(body[1]), std::string(text(2, 4))};
        const std::vector<std::string_view> names = split(text(22, 64), ',');
        // Each code is a plain number, one scaled by 100 or 1e7, or text and arrays of a fixed
        // size.
        constexpr std::string_view kCodes = "bBhHiIfdqQcCeELMgnNZa";
        constexpr std::string_view kPlain = "bBhHiIfdqQhHiIiB";
        std::size_t offset = 3;
        for (const char code : text(6, 16)) {
            const std::size_t kind = kCodes.find(code);
            if (kind == std::string_view::npos || format.columns.size() == names.size()) break;
            const char plain = kind < kPlain.size() ? kPlain[kind] : '\0';
            const std::size_t size = plain != 0    ? scalarSize(plain)
                                     : code == 'g' ? 2
                                     : code == 'n' ? 4
                                     : code == 'N' ? 16
                                                   : 64;
            if (offset + size > format.size) break;
            format.columns.push_back({std::string(names[format.columns.size()]), plain,
                                      code == 'L'               ? 1e7
                                      : kind >= 10 && kind < 14 ? 100
                                                                : 1,
                                      offset});
            offset += size;
        }
        return format;
    }

    /// The first of `names` that it has, or NaN.
    double value(std::string_view record, std::initializer_list<std::string_view> names) const {
        for (const std::string_view wanted : names) {
            const auto column = std::ranges::find(columns, wanted, &Column::name);
            if (column != columns.end() && column->code != 0)
                return ByteReader(record.substr(column->offset)).scalar(column->code) /
                       column->divisor;
        }
        return kNoValue;
    }
};

/// `qualities` has the signal quality in each sounder's last RFND record, since DPTH has none.
void reportRecord(const RecordFormat& format, std::string_view record,
                  std::map<int, double>& qualities, Scan& scan) {
    const std::string& asked = scan.options.value;
    const bool is_asked = asked.size() > format.name.size() && asked.starts_with(format.name) &&
                          asked[format.name.size()] == '.';
    if (!is_asked && format.name != "GPS" && format.name != "DPTH" && format.name != "RFND") return;
    const auto value = [&](std::initializer_list<std::string_view> names) {
        return format.value(record, names);
    };
    // In old logs, the GPS record's TimeMS is the satellites' and its T is the board's.
    const double time_s =
        !std::isnan(value({"TimeUS"})) ? value({"TimeUS"}) / 1e6 : value({"T", "TimeMS"}) / 1e3;
    const double instance = std::fmax(0, value({"I", "Inst", "Instance"}));
    const std::string origin = fmt::format("{} {}", format.name, instance + 1);
    const auto report = [&](std::string_view channel, std::string_view unit, double reading,
                            int rank = 0) {
        scan.out.reading(
            {time_s, channel, unit, std::isfinite(reading) ? reading : kNoValue, {origin, rank}});
    };
    if (is_asked)
        report(asked, "", value({std::string_view(asked).substr(format.name.size() + 1)}));
    if (format.name == "GPS") {
        const Point position{value({"Lng"}), value({"Lat"})};
        const bool valid = value({"Status"}) >= 3 && isPlausibleFix(position);
        scan.out.fix({time_s, position, valid, {origin}});
        report("altitude", "m", value({"Alt"}));
        report("speed", "m/s", value({"Spd"}));
        constexpr double kGpsEpochS = 315'964'800;
        constexpr double kLeapSeconds = 18;
        const double offset_s = kGpsEpochS + 604'800 * value({"GWk", "Week"}) +
                                value({"GMS", "TimeMS"}) / 1e3 - kLeapSeconds - time_s;
        if (valid && scan.time_offset_s == 0 && std::isfinite(offset_s))
            scan.time_offset_s = offset_s;
    } else if (format.name == "DPTH") {
        const auto quality = qualities.find(floorToInt(instance));
        const bool is_marked = quality != qualities.end() && quality->second == 0;
        report("depth", "m", value({"Depth"}) > 0 && !is_marked ? value({"Depth"}) : kNoValue);
        if (std::abs(value({"Temp"})) > 0) report("temperature", "°C", value({"Temp"}));
    } else if (format.name == "RFND" && value({"Orient"}) == 25) {
        constexpr int kGood = 4;
        // Here 0 is an invalid signal, and -1 an unknown one.
        const double quality = value({"Quality"});
        qualities[floorToInt(instance)] = quality;
        const bool is_good = value({"Stat"}) == kGood && quality != 0;
        report("depth", "m", is_good ? value({"Dist"}) : kNoValue, 1);
        if (quality >= 0) report("signal_quality", "%", quality);
    }
}

void scanNmea(Scan& scan) {
    nmea::Decoder decoder(scan.out);
    LineReader lines(scan.file.stream());
    while (const auto line = lines.next()) {
        if (lines.lineNumber() % 16384 == 0) scan.reportProgress(lines.bytesRead());
        const std::size_t star = line->rfind('*');
        if (lines.wasCutOff() && (star == std::string_view::npos || star + 3 > line->size())) {
            scan.warnOfCut();
        } else {
            decoder.line(*line);
        }
    }
    scan.time_offset_s = decoder.epochOffsetS();
}

void scanTelemetryLog(Scan& scan) {
    using Kind = mavlink::Frame::Kind;
    constexpr std::size_t kLongestRecord = 8 + 280;
    ByteStream in(scan);
    std::map<int, mavlink::VehicleDecoder> vehicles;
    std::optional<int> chosen;
    std::set<int> others;
    std::size_t frames = 0;
    bool in_step = true;
    double last_s = kNoValue;
    while (in.left() > 0) {
        const std::string_view record = in.peek(kLongestRecord);
        const mavlink::Frame frame =
            mavlink::readFrame(record.substr(std::min<std::size_t>(8, record.size())));
        if (frame.kind == Kind::Incomplete && in_step) return scan.warnOfCut();
        const double logged_s =
            record.size() < 8
                ? 0
                : real(__builtin_bswap64(ByteReader(record).read<std::uint64_t>())) / 1e6;
        // After damage, only a checksum or a time close to the last shows that a record starts
        // here.
        if (!frame.message && !((frame.kind == Kind::Unknown || frame.kind == Kind::BadChecksum) &&
                                (std::abs(logged_s - last_s) < 3600 || (in_step && frames == 0)))) {
            if (in_step) {
                in_step = false;
                scan.out.reject("damaged data");
            }
            in.skip(1);
            continue;
        }
        in_step = true;
        last_s = logged_s;
        ++frames;
        if (frame.kind == Kind::BadChecksum) scan.out.reject("bad checksum");
        in.skip(8 + frame.size);
        if (!frame.message) continue;
        const int system = frame.message->system;
        const bool has_position = frame.message->id() == mavlink::Id::GlobalPositionInt;
        if (!chosen && has_position &&
            (scan.options.y.empty() || scan.options.y == std::to_string(system)))
            chosen = system;
        if (has_position && system != chosen && others.insert(system).second &&
            scan.options.y.empty()) {
            scan.warnings.push_back(fmt::format(
                "The log also has vehicle {0}. To read that one, use --y {0}.", system));
        }
        // A vehicle's fix type may come before its first position.
        if (chosen == system || frame.message->id() == mavlink::Id::GpsRawInt)
            vehicles[system].take(*frame.message, logged_s, scan.out);
    }
    if (frames == 0) fail("this holds no MAVLink frames, so it is not a telemetry log");
}

void scanDataFlash(Scan& scan) {
    constexpr unsigned char kFormatRecord = 0x80;
    std::array<RecordFormat, 256> formats;
    formats[kFormatRecord].size = 89;
    std::map<int, double> qualities;
    ByteStream in(scan);
    bool any = false;
    bool in_step = true;
    while (in.left() > 0) {
        const std::string_view record = in.peek(260);
        const bool marked =
            record.starts_with(std::string_view("\xA3\x95").substr(0, record.size()));
        const RecordFormat* format =
            marked && record.size() > 2 ? &formats[static_cast<unsigned char>(record[2])] : nullptr;
        if (marked && (!format || format->size > record.size())) return scan.warnOfCut();
        if (!format || format->size < 3) {
            // Flash memory that was never written reads as all ones or all zeros.
            if (in_step && record[0] != '\xFF' && record[0] != '\0')
                scan.out.reject("damaged data");
            in_step = false;
            in.skip(1);
            continue;
        }
        any = in_step = true;
        if (format != &formats[kFormatRecord]) {
            reportRecord(*format, record, qualities, scan);
        } else if (const auto defined = static_cast<unsigned char>(record[3]);
                   defined != kFormatRecord) {
            formats[defined] = RecordFormat::parse(record.substr(3));
        }
        in.skip(format->size);
    }
    if (!any) fail("this holds no DataFlash records, so it is not an ArduPilot log");
}

bool hasSentences(const FileHead& head) {
    return std::ranges::any_of(split(head.text, '\n'), [](std::string_view line) {
        const std::optional<nmea::Sentence> sentence = nmea::parse(line);
        return sentence && sentence->checksum_ok;
    });
}

/// A time, whose first byte is still 0, and then a frame.
bool hasTimedFrame(const FileHead& head) {
    const std::string_view bytes = head.bytes;
    return bytes.size() > 8 && bytes[0] == 0 && mavlink::readFrame(bytes.substr(8)).message;
}

}  // namespace

Format nmeaFormat() {
    return {"NMEA 0183 log", FileKind::Log, {".nmea"}, logReader("nmea", scanNmea), hasSentences};
}

Format telemetryLogFormat() {
    return {"MAVLink telemetry log",
            FileKind::Log,
            {".tlog"},
            logReader("mavlink-tlog", scanTelemetryLog),
            hasTimedFrame};
}

Format dataFlashFormat() {
    return {"ArduPilot DataFlash log",
            FileKind::Log,
            {".bin"},
            logReader("dataflash", scanDataFlash),
            [](const FileHead& head) { return head.bytes.starts_with("\xA3\x95\x80"); }};
}

}  // namespace transect
