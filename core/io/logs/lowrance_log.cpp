// Lowrance's sonar logs, .sl2 and .sl3. After 8 bytes, each frame has a header and then its echo.
#include <array>

#include "core/base/bytes.h"
#include "core/base/calendar.h"
#include "core/io/logs/scanners.h"

namespace transect {
namespace {

constexpr std::size_t kFileHeaderBytes = 8;
constexpr double kFootM = 0.3048;
constexpr double kKnotMps = 1852.0 / 3600;

/// Where a frame's header has each field.
struct FrameLayout {
    std::size_t size;
    std::size_t channel;
    /// In the first frame, the seconds since 1970 if the unit knew them.
    std::size_t created;
    std::size_t depth_ft;
    std::size_t speed_kn;
    std::size_t temperature;
    std::size_t easting;
    std::size_t flags;
    std::size_t elapsed_ms;

    std::size_t headerBytes() const { return elapsed_ms + 4; }
};

constexpr FrameLayout kSl2{28, 32, 60, 64, 100, 104, 108, 132, 140};
constexpr FrameLayout kSl3{8, 12, 40, 48, 84, 88, 92, 116, 124};

// The bits that say which fields are new in a frame.
constexpr unsigned kHasSpeed = 0x02;
constexpr unsigned kHasTemperature = 0x04;

template <typename Number>
Number fieldOf(std::string_view frame, std::size_t offset) {
    return ByteReader(frame.substr(offset)).read<Number>();
}

/// The first ping may be from just before the recording began, and so have a negative time.
double elapsedS(std::string_view frame, const FrameLayout& layout) {
    return fieldOf<std::int32_t>(frame, layout.elapsed_ms) / 1e3;
}

/// Positions are whole metres of a Mercator projection, on a sphere with the Earth's polar radius.
Point lonLatOf(std::string_view frame, const FrameLayout& layout) {
    constexpr double kRadiusM = 6356752.3142;
    const double east = fieldOf<std::int32_t>(frame, layout.easting) / kRadiusM;
    const double north = fieldOf<std::int32_t>(frame, layout.easting + 4) / kRadiusM;
    return {degrees(east), degrees(std::atan(std::sinh(north)))};
}

void reportFrame(std::string_view frame, const FrameLayout& layout, Scan& scan) {
    // The later channels look sideways, or have other headers.
    constexpr std::array<std::string_view, 3> kDownward{"the primary sonar", "the secondary sonar",
                                                        "DownScan"};
    const auto channel = fieldOf<std::uint16_t>(frame, layout.channel);
    if (channel >= kDownward.size()) return;
    const double time_s = elapsedS(frame, layout);
    const Point position = lonLatOf(frame, layout);
    scan.out.fix({time_s, position, isPlausibleFix(position), {"GPS"}});
    const double depth_m = kFootM * fieldOf<float>(frame, layout.depth_ft);
    const bool has_bottom = depth_m > 0 && std::isfinite(depth_m);
    scan.out.reading(
        {time_s, "depth", "m", has_bottom ? depth_m : kNoValue, {kDownward[channel], channel}});
    const auto flags = fieldOf<std::uint16_t>(frame, layout.flags);
    const double temperature = fieldOf<float>(frame, layout.temperature);
    if ((flags & kHasTemperature) != 0 && std::isfinite(temperature))
        scan.out.reading({time_s, "temperature", "°C", temperature, {"the sensor"}});
    const double speed_mps = kKnotMps * fieldOf<float>(frame, layout.speed_kn);
    if ((flags & kHasSpeed) != 0 && std::isfinite(speed_mps))
        scan.out.reading({time_s, "speed", "m/s", speed_mps, {"GPS"}});
}

void scanLowrance(Scan& scan) {
    ByteStream in(scan);
    const std::string_view start = in.peek(kFileHeaderBytes);
    const int version = start.size() < kFileHeaderBytes ? 0 : fieldOf<std::uint16_t>(start, 0);
    if (version != 2 && version != 3)
        fail("this is not a Lowrance .sl2 or .sl3 log, or its start is damaged");
    const FrameLayout& layout = version == 2 ? kSl2 : kSl3;
    in.skip(kFileHeaderBytes);
    bool is_first = true;
    bool in_step = true;
    while (in.left() > 0) {
        const std::string_view frame = in.peek(layout.headerBytes());
        if (frame.size() < layout.headerBytes()) return scan.warnOfCut();
        // Each frame begins with its own offset, which finds the next one after damage.
        const auto offset = static_cast<std::uint32_t>(scan.file_bytes - in.left());
        const std::size_t size = fieldOf<std::uint16_t>(frame, layout.size);
        if (fieldOf<std::uint32_t>(frame, 0) != offset || size < layout.headerBytes()) {
            if (std::exchange(in_step, false)) scan.out.reject("damaged data");
            in.skip(1);
            continue;
        }
        in_step = true;
        const double created_s = fieldOf<std::int32_t>(frame, layout.created);
        if (std::exchange(is_first, false) && isUtc(created_s))
            scan.time_offset_s = created_s - elapsedS(frame, layout);
        reportFrame(frame, layout, scan);
        in.skip(size);
    }
    if (is_first) fail("this holds no frames of a Lowrance log");
}

/// The version, and then a first frame that knows its place.
bool hasLowranceStart(const FileHead& head) {
    const std::string_view bytes = head.bytes;
    if (bytes.size() < kFileHeaderBytes + 4) return false;
    const int version = fieldOf<std::uint16_t>(bytes, 0);
    return (version == 2 || version == 3) &&
           fieldOf<std::uint32_t>(bytes, kFileHeaderBytes) == kFileHeaderBytes;
}

}  // namespace

Format lowranceFormat() {
    return {"Lowrance sonar log",
            FileKind::Log,
            {".sl2", ".sl3"},
            logReader("lowrance", scanLowrance),
            hasLowranceStart};
}

}  // namespace transect
