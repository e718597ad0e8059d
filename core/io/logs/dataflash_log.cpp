// ArduPilot's DataFlash log, as the autopilot writes it and as the text that ground stations make
// of it.
#include <array>

#include "core/base/bytes.h"
#include "core/base/text.h"
#include "core/io/line_reader.h"
#include "core/io/logs/scanners.h"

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

bool isRead(std::string_view record) {
    return record == "GPS" || record == "DPTH" || record == "RFND";
}

/// The number in the first of these fields that a record has, or NaN.
using Fields = std::function<double(std::initializer_list<std::string_view>)>;

/// `qualities` has the signal quality in each sounder's last RFND record, since DPTH has none.
void reportRecord(const std::string& name, const Fields& value, std::map<int, double>& qualities,
                  Scan& scan) {
    const std::string& asked = scan.options.value;
    const bool is_asked =
        asked.size() > name.size() && asked.starts_with(name) && asked[name.size()] == '.';
    if (!is_asked && !isRead(name)) return;
    // In old logs, the GPS record's TimeMS is the satellites' and its T is the board's.
    const double time_s =
        !std::isnan(value({"TimeUS"})) ? value({"TimeUS"}) / 1e6 : value({"T", "TimeMS"}) / 1e3;
    const double instance = std::fmax(0, value({"I", "Inst", "Instance"}));
    const std::string origin = fmt::format("{} {}", name, instance + 1);
    const auto report = [&](std::string_view channel, std::string_view unit, double reading,
                            int rank = 0) {
        scan.out.reading(
            {time_s, channel, unit, std::isfinite(reading) ? reading : kNoValue, {origin, rank}});
    };
    if (is_asked) report(asked, "", value({std::string_view(asked).substr(name.size() + 1)}));
    if (name == "GPS") {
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
    } else if (name == "DPTH") {
        const auto quality = qualities.find(floorToInt(instance));
        const bool is_marked = quality != qualities.end() && quality->second == 0;
        report("depth", "m", value({"Depth"}) > 0 && !is_marked ? value({"Depth"}) : kNoValue);
        if (std::abs(value({"Temp"})) > 0) report("temperature", "°C", value({"Temp"}));
    } else if (name == "RFND" && value({"Orient"}) == 25) {
        constexpr int kGood = 4;
        // Here 0 is an invalid signal, and -1 an unknown one.
        const double quality = value({"Quality"});
        qualities[floorToInt(instance)] = quality;
        const bool is_good = value({"Stat"}) == kGood && quality != 0;
        report("depth", "m", is_good ? value({"Dist"}) : kNoValue, 1);
        if (quality >= 0) report("signal_quality", "%", quality);
    }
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
            const auto fields = [&](std::initializer_list<std::string_view> names) {
                return format->value(record, names);
            };
            reportRecord(format->name, fields, qualities, scan);
        } else if (const auto defined = static_cast<unsigned char>(record[3]);
                   defined != kFormatRecord) {
            formats[defined] = RecordFormat::parse(record.substr(3));
        }
        in.skip(format->size);
    }
    if (!any) fail("this holds no DataFlash records, so it is not an ArduPilot log");
}

/// Each line is a record's name and its fields, in the units that they stand for.
void scanDataFlashText(Scan& scan) {
    // "FMT", then the type, the length, the name and the codes, and then the names of the fields.
    constexpr std::size_t kNamePlace = 3;
    constexpr std::size_t kFirstFieldPlace = 5;
    std::map<std::string, std::vector<std::string>, std::less<>> fields_of;
    std::map<int, double> qualities;
    LineReader lines(scan.file.stream());
    while (const auto line = lines.next()) {
        if (lines.lineNumber() % 16384 == 0) scan.reportProgress(lines.bytesRead());
        std::vector<std::string_view> cells = split(*line, ',');
        for (std::string_view& cell : cells) cell = trimmed(cell);
        if (cells.size() > kFirstFieldPlace && cells.front() == "FMT")
            fields_of[std::string(cells[kNamePlace])].assign(cells.begin() + kFirstFieldPlace,
                                                             cells.end());
        const auto known = cells.empty() ? fields_of.end() : fields_of.find(cells.front());
        if (known == fields_of.end()) continue;
        const std::vector<std::string>& names = known->second;
        if (cells.size() != names.size() + 1) {
            if (lines.wasCutOff()) return scan.warnOfCut();
            if (isRead(known->first)) scan.out.reject("damaged data");
            continue;
        }
        const auto fields = [&](std::initializer_list<std::string_view> wanted) {
            for (const std::string_view name : wanted) {
                const auto found = std::ranges::find(names, name);
                if (found != names.end())
                    return parseNumber(cells[found - names.begin() + 1]).value_or(kNoValue);
            }
            return kNoValue;
        };
        reportRecord(known->first, fields, qualities, scan);
    }
}

bool hasFormatLines(const FileHead& head) {
    // The record that defines records has these codes for its fields.
    return head.mentions("FMT,") && head.mentions("BBnNZ");
}

}  // namespace

Format dataFlashFormat() {
    return {"ArduPilot DataFlash log",
            FileKind::Log,
            {".bin"},
            logReader("dataflash", scanDataFlash),
            [](const FileHead& head) { return head.bytes.starts_with("\xA3\x95\x80"); }};
}

Format dataFlashTextFormat() {
    // Many other logs end in .log too, so it is known by its first lines alone.
    return {"ArduPilot text log",
            FileKind::Log,
            {},
            logReader("dataflash-text", scanDataFlashText),
            hasFormatLines};
}

}  // namespace transect
