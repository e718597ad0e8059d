#include "core/geo/course.h"

namespace transect {
namespace {

/// Over less than this, the wander of a receiver outweighs the way that the vehicle has made.
constexpr double kLeastWayM = 2;
/// No boat speeds up so much for one step. The record has a gap there, as between two lanes.
constexpr double kLeastJumpRatio = 1.8;

Point unitOrZero(Point p) {
    const double length = norm(p);
    return length > 0 ? p / length : p;
}

/// The fixes at which a stretch without a gap begins, and then the end of the last.
std::vector<std::size_t> stretchesOf(const Path& track) {
    // A logger repeats a fix until it has a new one.
    std::vector<std::size_t> fresh;
    for (std::size_t i = 1; i < track.size(); ++i) {
        if (track[i] != track[i - 1]) fresh.push_back(i);
    }
    const auto stepTo = [&](std::size_t k) {
        return k < fresh.size() ? distance(track[fresh[k] - 1], track[fresh[k]]) : 0;
    };
    std::vector<std::size_t> starts{0};
    for (std::size_t k = 1; k < fresh.size(); ++k) {
        const double beside_m = std::fmax(stepTo(k - 1), stepTo(k + 1));
        if (stepTo(k) > std::fmax(kLeastWayM, kLeastJumpRatio * beside_m))
            starts.push_back(fresh[k]);
    }
    starts.push_back(track.size());
    return starts;
}

/// False if the stretch is too short to have a direction.
bool followStretch(std::span<const Point> fixes, std::span<Point> courses) {
    std::vector<std::size_t> marks{0};
    for (std::size_t i = 1; i < fixes.size(); ++i) {
        if (distance(fixes[marks.back()], fixes[i]) >= kLeastWayM) marks.push_back(i);
    }
    const std::size_t last = marks.size() - 1;
    if (last == 0) return false;
    const auto courseAt = [&](std::size_t k) {
        const Point before = fixes[marks[k == 0 ? 0 : k - 1]];
        return unitOrZero(fixes[marks[std::min(k + 1, last)]] - before);
    };
    for (std::size_t k = 0; k < last; ++k) {
        const Point from = fixes[marks[k]];
        const Point way = fixes[marks[k + 1]] - from;
        for (std::size_t i = marks[k]; i < marks[k + 1]; ++i) {
            const double share = std::clamp(dot(fixes[i] - from, way) / dot(way, way), 0.0, 1.0);
            const Point course = lerp(courseAt(k), courseAt(k + 1), share);
            // Where the vehicle turns right back, the two cancel.
            courses[i] = unitOrZero(course == Point{} ? way : course);
        }
    }
    std::ranges::fill(courses.subspan(marks[last]), courseAt(last));
    return true;
}

}  // namespace

std::vector<Point> coursesAlong(const Path& track) {
    std::vector<Point> courses(track.size());
    const std::vector<std::size_t> starts = stretchesOf(track);
    for (std::size_t k = 0; k + 1 < starts.size() && !track.empty(); ++k) {
        const std::size_t count = starts[k + 1] - starts[k];
        const std::span<Point> of_stretch = std::span(courses).subspan(starts[k], count);
        if (followStretch(std::span(track).subspan(starts[k], count), of_stretch)) continue;
        // Only the gaps around it show which way the vehicle went.
        const Point before = track[k == 0 ? 0 : starts[k] - 1];
        const Point after = track[std::min(starts[k + 1], track.size() - 1)];
        if (starts.size() > 2) std::ranges::fill(of_stretch, unitOrZero(after - before));
    }
    return courses;
}

}  // namespace transect
