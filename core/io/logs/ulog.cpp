// PX4's ULog: definitions of message formats, subscriptions to topics, and then their data.
#include "core/base/bytes.h"
#include "core/base/text.h"
#include "core/io/logs/scanners.h"

namespace transect {
namespace {

constexpr std::size_t kUlogHeaderBytes = 16;
constexpr std::size_t kMessageHeaderBytes = 3;

const std::map<std::string_view, char> kScalars{
    {"int8_t", 'b'},  {"uint8_t", 'B'},  {"int16_t", 'h'}, {"uint16_t", 'H'},
    {"int32_t", 'i'}, {"uint32_t", 'I'}, {"int64_t", 'q'}, {"uint64_t", 'Q'},
    {"float", 'f'},   {"double", 'd'},   {"bool", 'B'},    {"char", 'B'}};

/// One instance of a topic, with the places of its single numbers.
struct Subscription {
    struct Field {
        char code = 0;
        std::size_t offset = 0;
    };

    std::string topic;
    std::string origin;
    std::map<std::string, Field, std::less<>> fields;

    /// NaN if it has no such field.
    double value(std::string_view data, std::string_view name) const {
        const auto found = fields.find(name);
        if (found == fields.end()) return kNoValue;
        const auto [code, offset] = found->second;
        return offset + scalarSize(code) > data.size()
                   ? kNoValue
                   : ByteReader(data.substr(offset)).scalar(code);
    }
};

class UlogReader {
public:
    explicit UlogReader(Scan& scan) : scan_(scan) {}

    void take(char type, std::string_view body) {
        ByteReader in(body);
        if (type == 'F') {
            const std::size_t colon = body.find(':');
            if (colon != std::string_view::npos)
                formats_[std::string(body.substr(0, colon))] = body.substr(colon + 1);
        } else if (type == 'A') {
            const int instance = in.read<std::uint8_t>();
            Subscription& subscription = subscriptions_[in.read<std::uint16_t>()];
            const std::string topic(in.take(in.left()));
            subscription = {topic, fmt::format("{} {}", topic, instance + 1)};
            int budget = kMostFields;
            layOut(topic, &subscription, budget);
        } else if (type == 'D') {
            const auto known = subscriptions_.find(in.read<std::uint16_t>());
            if (known != subscriptions_.end()) report(known->second, in.take(in.left()));
        } else if (type == 'B') {
            takeFlags(in);
        }
    }

    /// Where data begins that was added after a crash. The message before it may be cut short.
    std::vector<std::uint64_t> appended_at;

private:
    /// Far more than any topic has. It ends formats that contain each other.
    static constexpr int kMostFields = 2000;

    void takeFlags(ByteReader& in) {
        constexpr std::uint64_t kHasAppendedData = 1;
        in.take(8);
        if ((in.read<std::uint64_t>() & ~kHasAppendedData) != 0)
            fail("the log needs a newer version of the ULog format than Transect knows");
        for (int i = 0; i < 3; ++i) appended_at.push_back(in.read<std::uint64_t>());
    }

    /// Returns the format's size. Its numbers go into `subscription`, unless that is null.
    std::size_t layOut(const std::string& format, Subscription* subscription, int& budget) const {
        constexpr std::size_t kLargestMessage = 1 << 16;
        const auto definition = formats_.find(format);
        if (definition == formats_.end()) return kLargestMessage;
        std::size_t offset = 0;
        for (const std::string_view field : split(definition->second, ';')) {
            const std::size_t gap = field.find(' ');
            if (gap == std::string_view::npos) continue;
            if (--budget < 0 || offset >= kLargestMessage) return kLargestMessage;
            const std::string_view type = field.substr(0, std::min(gap, field.find('[')));
            const bool is_list = type.size() < gap;
            const double count =
                is_list
                    ? parseNumber(field.substr(type.size() + 1, gap - type.size() - 2)).value_or(0)
                    : 1;
            const auto scalar = kScalars.find(type);
            const bool is_scalar = scalar != kScalars.end();
            if (subscription && is_scalar && !is_list)
                subscription->fields[std::string(field.substr(gap + 1))] = {scalar->second, offset};
            const std::size_t size =
                is_scalar ? scalarSize(scalar->second) : layOut(std::string(type), nullptr, budget);
            offset += size * floorToInt(std::clamp(count, 0.0, real(kLargestMessage)));
        }
        return std::min(offset, kLargestMessage);
    }

    void report(const Subscription& from, std::string_view data) {
        const std::string& asked = scan_.options.value;
        if (asked.starts_with(from.topic + ".") &&
            from.fields.contains(asked.substr(from.topic.size() + 1)))
            reading(from, data, asked, "", from.value(data, asked.substr(from.topic.size() + 1)));
        if (from.topic == "vehicle_gps_position" || from.topic == "sensor_gps")
            reportFix(from, data);
        if (from.topic == "distance_sensor") reportRange(from, data);
    }

    void reading(const Subscription& from, std::string_view data, std::string_view channel,
                 std::string_view unit, double value) const {
        const double time_s = from.value(data, "timestamp") / 1e6;
        scan_.out.reading({time_s,
                           channel,
                           unit,
                           std::isfinite(value) ? value : kNoValue,
                           {from.origin, rankOf(from)}});
    }

    /// The autopilot blends its receivers into vehicle_gps_position.
    static int rankOf(const Subscription& from) { return from.topic == "sensor_gps" ? 1 : 0; }

    void reportFix(const Subscription& from, std::string_view data) {
        constexpr int kFix3d = 3;
        // Until PX4 1.14, angles were in units of 1e-7 degrees, and heights in millimetres.
        const bool is_scaled = from.fields.contains("lat");
        const Point position =
            is_scaled ? Point{from.value(data, "lon"), from.value(data, "lat")} / 1e7
                      : Point{from.value(data, "longitude_deg"), from.value(data, "latitude_deg")};
        const double time_s = from.value(data, "timestamp") / 1e6;
        const bool valid = from.value(data, "fix_type") >= kFix3d && isPlausibleFix(position);
        scan_.out.fix({time_s, position, valid, {from.origin, rankOf(from)}});
        reading(from, data, "altitude", "m",
                is_scaled ? from.value(data, "alt") / 1e3 : from.value(data, "altitude_msl_m"));
        reading(from, data, "speed", "m/s", from.value(data, "vel_m_s"));
        const double utc_s = from.value(data, "time_utc_usec") / 1e6;
        if (valid && utc_s > 0 && scan_.time_offset_s == 0) scan_.time_offset_s = utc_s - time_s;
    }

    void reportRange(const Subscription& from, std::string_view data) const {
        constexpr int kDownward = 25;
        if (from.value(data, "orientation") != kDownward) return;
        const double range_m = from.value(data, "current_distance");
        // A quality of 0 is an invalid signal, and -1 an unknown one.
        const double quality = from.value(data, "signal_quality");
        const bool is_good = quality != 0 && range_m > 0 &&
                             !(range_m < from.value(data, "min_distance")) &&
                             !(range_m > from.value(data, "max_distance"));
        reading(from, data, "depth", "m", is_good ? range_m : kNoValue);
        if (quality >= 0) reading(from, data, "signal_quality", "%", quality);
    }

    Scan& scan_;
    std::map<std::string, std::string> formats_;
    std::map<int, Subscription> subscriptions_;
};

/// Goes on to just after the next mark of synchronisation, or to the end.
void skipDamage(ByteStream& in) {
    constexpr std::string_view kSyncMark = "\x2F\x73\x13\x20\x25\x0C\xBB\x12";
    while (in.left() > 0 && in.peek(kSyncMark.size()) != kSyncMark) in.skip(1);
    in.skip(kSyncMark.size());
}

void scanUlog(Scan& scan) {
    ByteStream in(scan);
    in.skip(kUlogHeaderBytes);
    UlogReader reader(scan);
    while (in.left() >= kMessageHeaderBytes) {
        ByteReader header(in.peek(kMessageHeaderBytes));
        const std::size_t size = kMessageHeaderBytes + header.read<std::uint16_t>();
        const char type = header.read<char>();
        const std::size_t offset = scan.file_bytes - in.left();
        const auto cut = std::ranges::find_if(reader.appended_at, [&](std::uint64_t start) {
            return start > offset && start < offset + size;
        });
        if (cut != reader.appended_at.end()) {
            in.skip(*cut - offset);
        } else if (type < 'A' || type > 'Z') {
            scan.out.reject("damaged data");
            skipDamage(in);
        } else if (size > in.left()) {
            break;
        } else {
            try {
                reader.take(type, in.peek(size).substr(kMessageHeaderBytes));
            } catch (const CutShort&) {
                scan.out.reject("damaged data");
            }
            in.skip(size);
        }
    }
    if (in.left() > 0) scan.warnOfCut();
}

}  // namespace

Format ulogFormat() {
    return markedFormat("PX4 ULog", ".ulg", "ULog\x01\x12\x35", logReader("px4-ulog", scanUlog));
}

}  // namespace transect
