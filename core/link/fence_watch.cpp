#include "core/link/fence_watch.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/geo/circle.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

/// A boat that keeps station in a current strays this far, which must not take it over the fence.
constexpr double kStationRoomM = 3;
/// The polygon of a circle of 300 m is then true to 0.1 m.
constexpr int kFenceCircleSides = 128;

/// Empty if it is too far off to have a place in the scenario's frame.
Region regionOfZone(const OwnFence::Zone& zone, const Georeference& georeference) {
    Polygon outline;
    for (const Point corner : zone.corners)
        outline.outer.push_back(georeference.toLocal(corner, true));
    if (zone.radius_m > 0)
        outline = polygonInside({outline.outer.front(), zone.radius_m}, kFenceCircleSides);
    const bool is_usable =
        outline.outer.size() >= 3 && std::ranges::all_of(outline.outer, isFinite);
    return is_usable ? mend({outline}).region : Region();
}

Region unionOfZones(const Region& a, const Region& b) {
    if (a.empty() || b.empty()) return a.empty() ? b : a;
    std::vector<Polygon> parts = a.parts();
    parts.insert(parts.end(), b.parts().begin(), b.parts().end());
    return mend(parts).region;
}

std::string shareText(const Region& part, const Region& whole) {
    const double percent = 100 * part.area() / whole.area();
    return percent < 1 ? fmt::format("{} m²", formatNumber(part.area(), 2))
                       : fmt::format("{:.0f} %", percent);
}

}  // namespace

void FenceWatch::update(const Safeguards& safeguards, const Georeference& georeference) {
    if (safeguards.fence == fence_ && safeguards.home == home_lon_lat_) return;
    *this = {};
    fence_ = safeguards.fence;
    home_lon_lat_ = safeguards.home;
    if (!fence_) return;
    if (fence_->home_radius_m && home_lon_lat_)
        circle_ = {georeference.toLocal(*home_lon_lat_, true), *fence_->home_radius_m};
    for (const OwnFence::Zone& zone : fence_->zones) {
        const Region region = regionOfZone(zone, georeference);
        if (!zone.is_inclusion) {
            excluded_ = unionOfZones(excluded_, region);
        } else if (!included_) {
            included_ = region;
        } else {
            included_ = (fence_->unites_zones ? unionOfZones : intersection)(*included_, region);
        }
    }
}

bool FenceWatch::isInZones(Point place, double margin_m) const {
    const auto isClearOf = [&](const Region& zones) {
        return zones.empty() || distance(place, zones.nearestEdgePoint(place)) >= margin_m;
    };
    if (included_ && !(included_->contains(place) && isClearOf(*included_))) return false;
    return !excluded_.contains(place) && isClearOf(excluded_);
}

Region FenceWatch::partOutsideZones(const Region& water) const {
    const Region outside = included_ ? difference(water, *included_) : Region();
    return excluded_.empty() ? outside : unionOfZones(outside, intersection(water, excluded_));
}

double FenceWatch::reachM() const {
    return circle_->radius_m - fence_->margin_m - kStationRoomM;
}

std::string FenceWatch::circleName() const {
    return fmt::format("its own fence, a circle of {} round where it was armed",
                       formatDistance(circle_->radius_m));
}

std::optional<Check> FenceWatch::circleFault(Point position, const Region& water) const {
    if (!circle_) return {};
    double furthest_m = 0;
    for (const Segment& edge : water.edges())
        furthest_m = std::max(furthest_m, distance(edge.from, circle_->centre));
    const bool is_inside = distance(position, circle_->centre) < circle_->radius_m;
    if (is_inside && furthest_m <= reachM()) return {};
    constexpr double kRoundedToM = 10;
    const double needed_m = furthest_m + circle_->radius_m - reachM();
    const std::string remedy = fmt::format(
        "beyond which it {}; set FENCE_RADIUS to {:.0f} or more, or FENCE_TYPE to 4 for no circle",
        reactionText(fence_->reaction), kRoundedToM * std::ceil(needed_m / kRoundedToM));
    if (!is_inside)
        return Check{"fence", Check::Result::Forbids,
                     fmt::format("it lies outside {}, {}", circleName(), remedy)};
    return Check{"fence", Check::Result::Failed,
                 fmt::format("the mission reaches {} out, and will be held short of {}, {}",
                             formatDistance(furthest_m), circleName(), remedy)};
}

std::optional<Check> FenceWatch::zoneFault(Point position, const Region& water) const {
    // Less is the rounding of the corners, where the fence follows the water's own edge.
    constexpr double kSliverM = 0.05;
    if (!included_ && excluded_.empty()) return {};
    constexpr const char* kRemedy =
        "upload a plan for this area to replace the fence, or switch it off (FENCE_ENABLE)";
    if (!isInZones(position))
        return Check{
            "fence", Check::Result::Forbids,
            fmt::format("it lies outside its own fence, which may be another lake's; {}", kRemedy)};
    const Region outside = partOutsideZones(water);
    if (outside.empty() || shrunk(outside, kSliverM).empty()) return {};
    return Check{"fence", Check::Result::Failed,
                 fmt::format("{} of the mission's water lies outside its own fence, beyond which "
                             "it {}, so it will be held short of that; {}",
                             shareText(outside, water), reactionText(fence_->reaction), kRemedy)};
}

std::vector<Check> FenceWatch::faults(Point position, const Region& water) const {
    std::vector<Check> found;
    for (const std::optional<Check>& fault :
         {circleFault(position, water), zoneFault(position, water)}) {
        if (fault) found.push_back(*fault);
    }
    return found;
}

std::optional<std::string> FenceWatch::objectionTo(const Segment& leg) const {
    if (circle_ && !(distance(leg.to, circle_->centre) <= reachM()))
        return fmt::format("its next waypoint lies at or beyond {} (FENCE_RADIUS)", circleName());
    // A robot that has strayed out may come back in.
    const bool crosses =
        isInZones(leg.from) && ((included_ && !included_->isClear(leg.from, leg.to)) ||
                                !excluded_.isClear(leg.from, leg.to));
    if (crosses || !isInZones(leg.to)) return "its next leg would cross its own fence";
    return {};
}

std::optional<std::string> FenceWatch::causeOfStallAt(Point position) const {
    if (circle_ && distance(position, circle_->centre) > reachM())
        return fmt::format("it has stopped at {} (FENCE_RADIUS)", circleName());
    if (!fence_ || isInZones(position, fence_->margin_m + 1)) return {};
    return "it has stalled beside its own fence, which it will not come closer to (FENCE_MARGIN)";
}

}  // namespace transect
