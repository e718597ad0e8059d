#include "core/gp/setting.h"

#include <boost/container_hash/hash.hpp>

#include <atomic>

#include "core/base/parallel.h"

namespace transect {
namespace {

/// A trough's slope ends at about this many half widths.
constexpr double kTroughSlopeWidths = 1.8;
/// In a trough, a step away from the shore counts as √(1 + this²) steps along it.
constexpr double kAcrossContours = 1.5;
/// No outline is exact. At the waterline this share of the bank's variation remains, so that a
/// sounding taken there does not bend the map.
constexpr double kOutlineErrorShare = 0.04;

std::uint64_t nextSerial() {
    static std::atomic<std::uint64_t> last = 0;
    return ++last;
}

std::vector<Segment> segmentsOf(const std::vector<Path>& lines) {
    std::vector<Segment> segments;
    for (const Path& line : lines) {
        for (std::size_t i = 1; i < line.size(); ++i) segments.push_back({line[i - 1], line[i]});
    }
    return segments;
}

}  // namespace

Shore::Shore(Region water, const std::vector<Path>& lines, double value)
    : water_(std::move(water)),
      has_open_edges_(!lines.empty()),
      distance_(has_open_edges_ ? segmentsOf(lines) : water_.edges()),
      value_(value),
      serial_(nextSerial()) {
    if (!has_open_edges_) return;
    const std::vector<Point> outline = water_.shorePoints(std::sqrt(water_.area()) / 100);
    if (std::ranges::none_of(outline, [&](Point p) { return isShore(p); }))
        fail("the shoreline runs nowhere along the outline; check that they belong together");
}

double Shore::distanceM(Point p) const {
    // Every prior and every fold of a validation asks for the same samples again, which would take
    // a fifth of a lake's time. So each thread remembers its latest answers, in 2 MB.
    struct Answer {
        std::uint64_t shore = 0;
        Point position;
        double distance_m = 0;
    };
    constexpr std::size_t kRemembered = 1 << 16;
    thread_local std::vector<Answer> answers(kRemembered);
    Answer& answer = answers[boost::hash_value(std::pair(p.x, p.y)) % kRemembered];
    if (answer.shore != serial_ || answer.position != p)
        answer = {serial_, p, isOnLand(p) ? 0 : distance_.at(p)};
    return answer.distance_m;
}

bool Shore::isShore(Point on_outline) const {
    // A shoreline is often drawn apart from the outline, and a little off it.
    constexpr double kSlackShare = 0.01;
    return distance_.toNearest(on_outline) < kSlackShare * std::sqrt(water_.area());
}

bool Shore::isOnLand(Point p) const {
    return !water_.contains(p) && (!has_open_edges_ || isShore(water_.nearestEdgePoint(p)));
}

Place Setting::placeOf(Point p) const {
    Place place{p};
    if (shore) place.shore_m = shore->distanceM(p);
    if (roughness) place.roughness = roughness->logarithm.at(p);
    if (waterway) place.lift = waterway->liftAt(p);
    return place;
}

std::vector<Place> Setting::placesOf(std::span<const Point> points) const {
    constexpr std::size_t kChunk = 1024;
    std::vector<Place> places(points.size());
    parallelChunks(points.size(), kChunk, [&](std::size_t first, std::size_t count) {
        for (std::size_t i = first; i < first + count; ++i) places[i] = placeOf(points[i]);
    });
    return places;
}

double Setting::openness(const Place& place) const {
    if (std::isinf(place.shore_m)) return 1;
    const double widths = place.shore_m / bank_width_m;
    if (bank_shape == BankShape::Apron) return widths / (1 + widths);
    return std::tanh(std::atanh(0.5) * widths);
}

double Setting::meanAt(const Place& place, double open_mean) const {
    return shore ? std::lerp(shore->value(), open_mean, openness(place)) : open_mean;
}

Traits Setting::traitsAt(const Place& place) const {
    const double open = openness(place);
    Traits traits{.body = open, .water_lift = place.lift};
    if (roughness) {
        const double factor = std::exp(place.roughness);
        traits.rough = std::sqrt(factor);
        traits.detail_variance = noise_ratio * std::max(0.0, factor - roughness->sensor_share);
    }
    if (std::isinf(place.shore_m)) return traits;
    // A bank that is steeper than usual changes the field most partway down.
    const bool is_trough = bank_shape == BankShape::Trough;
    const double widths = place.shore_m / (bank_width_m * (is_trough ? kTroughSlopeWidths : 1));
    traits.bank = bank_variation * widths * std::exp(-widths);
    if (is_trough) traits.shore_lift_m = kAcrossContours * place.shore_m;
    traits.own_variance = square(kOutlineErrorShare * bank_variation * (1 - open));
    return traits;
}

}  // namespace transect
