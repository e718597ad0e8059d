#include "core/geo/shore_distance.h"

namespace transect {
namespace {

/// A stretch this many of its radii away counts as a point, which leaves the distance right to 1 %.
constexpr double kFarRadii = 5;

/// The integral of 1 / distance³ along a segment. Along a whole line it is 2 / distance².
double closenessTo(const Segment& segment, Point p) {
    const Point along = (segment.to - segment.from) / segment.length();
    const double first = dot(segment.from - p, along);
    const double last = dot(segment.to - p, along);
    const double to_first = distance(p, segment.from);
    const double to_last = distance(p, segment.to);
    if (first * last <= 0) {
        const double aside = cross(segment.from - p, along);
        // At the segment's far end, rounding leaves a little of `aside`.
        const bool is_on_it = aside == 0 || to_last == 0;
        return is_on_it ? kInfinity : (last / to_last - first / to_first) / square(aside);
    }
    // The same, in a form that stays exact in line with the segment.
    return (square(last) - square(first)) /
           (to_first * to_last * (last * to_first + first * to_last));
}

}  // namespace

ShoreDistance::ShoreDistance(std::vector<Segment> shore) {
    std::erase_if(shore, [](const Segment& segment) { return !(segment.length() > 0); });
    if (shore.empty()) return;
    stretches_.resize(1);
    build(0, shore);
}

void ShoreDistance::build(std::size_t index, std::span<Segment> segments) {
    const auto middleOf = [](const Segment& segment) {
        return lerp(segment.from, segment.to, 0.5);
    };
    Stretch stretch{.segment = segments.front()};
    Box box;
    for (const Segment& segment : segments) {
        stretch.length_m += segment.length();
        stretch.centre += segment.length() * middleOf(segment);
        box.add(middleOf(segment));
    }
    stretch.centre = stretch.centre / stretch.length_m;
    for (const Segment& segment : segments) {
        stretch.radius_m = std::max({stretch.radius_m, distance(stretch.centre, segment.from),
                                     distance(stretch.centre, segment.to)});
    }
    if (segments.size() > 1) stretch.first_half = stretches_.size();
    stretches_[index] = stretch;
    if (segments.size() == 1) return;

    const auto axis = box.width() >= box.height() ? &Point::x : &Point::y;
    const std::size_t half = segments.size() / 2;
    std::nth_element(
        segments.begin(), segments.begin() + static_cast<std::ptrdiff_t>(half), segments.end(),
        [&](const Segment& a, const Segment& b) { return middleOf(a).*axis < middleOf(b).*axis; });
    stretches_.resize(stretches_.size() + 2);
    build(stretch.first_half, segments.first(half));
    build(stretch.first_half + 1, segments.subspan(half));
}

double ShoreDistance::closeness(const Stretch& stretch, Point p) const {
    const double squared = squaredDistance(p, stretch.centre);
    if (squared > square(kFarRadii * stretch.radius_m))
        return stretch.length_m / (squared * std::sqrt(squared));
    if (stretch.first_half == 0) return closenessTo(stretch.segment, p);
    return closeness(stretches_[stretch.first_half], p) +
           closeness(stretches_[stretch.first_half + 1], p);
}

double ShoreDistance::at(Point p) const {
    return stretches_.empty() ? kInfinity : std::sqrt(2 / closeness(stretches_.front(), p));
}

void ShoreDistance::lowerToNearest(const Stretch& stretch, Point p, double& nearest_m) const {
    if (distance(p, stretch.centre) - stretch.radius_m >= nearest_m) return;
    if (stretch.first_half == 0) {
        nearest_m = std::min(nearest_m, stretch.segment.distanceTo(p));
        return;
    }
    const Stretch* nearer = &stretches_[stretch.first_half];
    const Stretch* further = nearer + 1;
    if (squaredDistance(p, further->centre) < squaredDistance(p, nearer->centre))
        std::swap(nearer, further);
    lowerToNearest(*nearer, p, nearest_m);
    lowerToNearest(*further, p, nearest_m);
}

double ShoreDistance::toNearest(Point p) const {
    double nearest_m = kInfinity;
    if (!stretches_.empty()) lowerToNearest(stretches_.front(), p, nearest_m);
    return nearest_m;
}

}  // namespace transect
