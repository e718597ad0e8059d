#include "core/link/georeference.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {
namespace {

constexpr Point kNowhere{kNoValue, kNoValue};

}  // namespace

Georeference::Georeference(Frame scenario, const LinkAddress& address)
    : scenario_(std::move(scenario)) {
    const std::string origin = address.option("origin");
    if (origin.empty()) return;
    const std::vector<std::string_view> parts = split(origin, ',');
    const Point lon_lat{parseNumber(parts.front()).value_or(kNoValue),
                        parseNumber(parts.back()).value_or(kNoValue)};
    if (parts.size() != 2 || !(std::abs(lon_lat.x) <= 180 && std::abs(lon_lat.y) <= 90))
        fail("{}: origin must be LONGITUDE,LATITUDE in degrees", address.text);
    origin_ = Frame(Crs::wgs84(), lon_lat);
}

Point Georeference::toLocal(Point position, bool geographic) const {
    const bool on_earth = !scenario_.crs().empty();
    if (geographic != on_earth && !origin_) return kNowhere;
    try {
        if (!on_earth) return geographic ? origin_->toLocal(position) : position;
        return scenario_.fromLonLat({geographic ? position : origin_->toSource(position)}).front();
    } catch (const Error&) {
        return kNowhere;  // Beyond the reach of the scenario's projection.
    }
}

Point Georeference::toLonLat(Point local) const {
    if (!scenario_.crs().empty()) return scenario_.toLonLat({local}).front();
    return origin_ ? origin_->toSource(local) : kNowhere;
}

Target Georeference::leg(Point from, Point to) const {
    const Point lon_lat = toLonLat(to);
    const Point metres = scenario_.crs().empty() ? to
                         : origin_               ? origin_->toLocal(lon_lat)
                                                 : kNowhere;
    return {lon_lat, metres, toLonLat(from), angleOf(to - from)};
}

}  // namespace transect
