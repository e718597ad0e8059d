// NMEA 0183 text, and MAVLink telemetry logs.
#include <set>

#include "core/base/bytes.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/logs/ardupilot_parameters.h"
#include "core/io/logs/scanners.h"
#include "core/protocol/mavlink_telemetry.h"
#include "core/protocol/nmea.h"

namespace transect {
namespace {

/// The talkers and types, such as "SDDBT", that never have a checksum in this log. Any other
/// sentence without one has lost its end.
std::set<std::string, std::less<>> uncheckedAddresses(const InputFile& file) {
    // One or two may be what damage left of others.
    constexpr int kLeastSentences = 3;
    constexpr std::size_t kAddressLength = 5;
    std::map<std::string, int, std::less<>> bare;
    std::set<std::string, std::less<>> checked;
    LineReader lines(file.stream());
    while (const auto line = lines.next()) {
        const std::size_t dollar = line->rfind('$');
        if (dollar == std::string_view::npos) continue;
        const std::string address(line->substr(dollar + 1, kAddressLength));
        if (line->find('*', dollar) == std::string_view::npos) {
            ++bare[address];
        } else {
            checked.insert(address);
        }
    }
    std::set<std::string, std::less<>> unchecked;
    for (const auto& [address, count] : bare) {
        if (!checked.contains(address) && (count >= kLeastSentences || checked.empty()))
            unchecked.insert(address);
    }
    return unchecked;
}

void scanNmea(Scan& scan) {
    const std::set<std::string, std::less<>> unchecked = uncheckedAddresses(scan.file);
    if (!unchecked.empty())
        scan.findings.push_back(
            {"no_checksums",
             fmt::format("These sentences have no checksums, so damage to them goes unseen: {}.",
                         joined({unchecked.begin(), unchecked.end()})),
             Gravity::Note});
    nmea::Decoder decoder(scan.out, unchecked);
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
    if (decoder.hasRolledOver())
        scan.findings.push_back(
            {"week_rollover",
             "Some of the log's dates are 1,024 weeks before the others, as when a receiver's "
             "count of weeks rolls over. They are moved forward by that much."});
    scan.annotate = [](const Sources& sources, Survey& survey) {
        if (!sources.readings.ends_with("DBK")) return;
        survey.findings.push_back(
            {"below_keel",
             "The log's only depths are those below the keel, so the water is deeper by the boat's "
             "draft.",
             Gravity::Warning, Remedy{"offset", {}, "add the draft"}});
    };
}

/// The positions that an autopilot sends are of the vehicle's origin, and not of its antenna.
void placeSounder(const ArduPilotParameters& parameters, const Sources& sources, Survey& survey) {
    const std::vector<std::string_view> words = split(sources.readings, ' ');
    if (words.size() < 2 || (words[0] != "WATER_DEPTH" && words[0] != "DISTANCE_SENSOR")) return;
    // A sounder's own driver numbers it as it likes.
    const std::vector<int> sounders = parameters.sounders();
    const int instance =
        sounders.size() == 1 ? sounders.front() : floorToInt(parseNumber(words[1]).value_or(0));
    const Point offset_m = parameters.rangeFinder(instance);
    if (offset_m != Point{}) survey.sensor_offset_m = offset_m;
}

void scanTelemetryLog(Scan& scan) {
    using Kind = mavlink::Frame::Kind;
    constexpr std::size_t kLongestRecord = 8 + 280;
    ByteStream in(scan);
    std::map<int, mavlink::VehicleDecoder> vehicles;
    std::map<int, ArduPilotParameters> parameters;
    std::optional<int> chosen;
    std::set<int> others;
    std::size_t frames = 0;
    bool in_step = true;
    bool is_cut = false;
    double last_s = kNoValue;
    while (in.left() > 0) {
        const std::string_view record = in.peek(kLongestRecord);
        const mavlink::Frame frame =
            mavlink::readFrame(record.substr(std::min<std::size_t>(8, record.size())));
        if (frame.kind == Kind::Incomplete && in_step) {
            scan.warnOfCut();
            is_cut = true;
            break;
        }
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
        if (frame.message->id() == mavlink::Id::ParamValue)
            parameters[system].set(frame.message->text("param_id"),
                                   (*frame.message)["param_value"]);
        const bool has_position = frame.message->id() == mavlink::Id::GlobalPositionInt;
        if (!chosen && has_position &&
            (scan.options.y.empty() || scan.options.y == std::to_string(system)))
            chosen = system;
        if (has_position && system != chosen && others.insert(system).second &&
            scan.options.y.empty()) {
            scan.findings.push_back(
                {"other_vehicle", fmt::format("The log also has vehicle {}.", system),
                 Gravity::Note, Remedy{"y", std::to_string(system), "read that one"}});
        }
        // A vehicle's fix type may come before its first position.
        if (chosen == system || frame.message->id() == mavlink::Id::GpsRawInt)
            vehicles[system].take(*frame.message, logged_s, scan.out);
    }
    if (frames == 0 && !is_cut) fail("this holds no MAVLink frames, so it is not a telemetry log");
    if (chosen) scan.annotate = std::bind_front(placeSounder, parameters[*chosen]);
}

bool hasSentences(const FileHead& head) {
    return std::ranges::any_of(split(head.text, '\n'), [](std::string_view line) {
        const std::optional<nmea::Sentence> sentence = nmea::parse(line);
        if (!sentence) return false;
        const bool is_fix = sentence->type == "GGA" || sentence->type == "GNS" ||
                            sentence->type == "RMC" || sentence->type == "GLL";
        return sentence->checksum_ok ||
               (is_fix && !sentence->has_checksum && line.starts_with('$'));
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

}  // namespace transect
