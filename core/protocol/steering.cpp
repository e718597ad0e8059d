#include "core/protocol/steering.h"

#include <fmt/core.h>

#include "core/protocol/nmea.h"

namespace transect::nmea {
namespace {

/// In nautical miles east and north. Legs are short enough for a flat Earth.
Point offset(Point from, Point to) {
    return 60 *
           Point{std::remainder(to.x - from.x, 360) * std::cos(radians(from.y)), to.y - from.y};
}

double bearingOf(Point step) {
    return std::fmod(std::round(10 * (450 - degrees(angleOf(step)))), 3600) / 10;
}

}  // namespace

std::array<std::string, 2> steer(Point from, Point to, Point here, int waypoint) {
    const Point leg = offset(from, to);
    const Point ahead = offset(here, to);
    const double to_port = norm(leg) > 0 ? cross(leg, offset(from, here)) / norm(leg) : 0;
    const std::string cross_track =
        fmt::format("{:.4f},{}", std::min(9.99, std::abs(to_port)), to_port > 0 ? 'R' : 'L');
    const char arrived = norm(ahead) * 1852 < 2 ? 'A' : 'V';
    const int name = waypoint % 1000;
    return {sentence(fmt::format("ECAPB,A,A,{},N,{},{},{:.1f},T,{},{:.1f},T,{:.1f},T,A",
                                 cross_track, arrived, dot(leg, ahead) < 0 ? 'A' : 'V',
                                 bearingOf(leg), name, bearingOf(ahead), bearingOf(ahead))),
            sentence(fmt::format("ECRMB,A,{},,{},{},{:.3f},{:.1f},,{},A", cross_track, name,
                                 positionFields(to), norm(ahead), bearingOf(ahead), arrived))};
}

std::array<std::string, 2> stopSteering() {
    return {sentence("ECAPB,V,V,,,N,V,V,,T,,,T,,T,N"), sentence("ECRMB,V,,,,,,,,,,,,V,N")};
}

}  // namespace transect::nmea
