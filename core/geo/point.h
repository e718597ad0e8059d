#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/base/numbers.h"

namespace transect {

/// Metres east and north in the local frame, except in core/io, where it may be a file's own
/// coordinates.
struct Point {
    double x = 0;
    double y = 0;

    bool operator==(const Point&) const = default;
};

inline Point operator+(Point a, Point b) {
    return {a.x + b.x, a.y + b.y};
}
inline Point operator-(Point a, Point b) {
    return {a.x - b.x, a.y - b.y};
}
inline Point operator*(double scale, Point p) {
    return {scale * p.x, scale * p.y};
}
inline Point operator/(Point p, double scale) {
    return {p.x / scale, p.y / scale};
}
inline Point& operator+=(Point& a, Point b) {
    return a = a + b;
}
inline double dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}
inline double cross(Point a, Point b) {
    return a.x * b.y - a.y * b.x;
}
inline double norm(Point p) {
    return std::sqrt(dot(p, p));
}
inline double distance(Point a, Point b) {
    return norm(a - b);
}
inline double squaredDistance(Point a, Point b) {
    return dot(a - b, a - b);
}
inline Point lerp(Point a, Point b, double share) {
    return a + share * (b - a);
}
inline bool isFinite(Point p) {
    return std::isfinite(p.x) && std::isfinite(p.y);
}

/// Angles are radians, counter-clockwise from east.
inline Point direction(double angle) {
    return {std::cos(angle), std::sin(angle)};
}
inline double angleOf(Point p) {
    return std::atan2(p.y, p.x);
}
inline Point rotated(Point p, double angle) {
    const Point axis = direction(angle);
    return {axis.x * p.x - axis.y * p.y, axis.y * p.x + axis.x * p.y};
}

inline Point nearestOnSegment(Point p, Point a, Point b) {
    const double length2 = squaredDistance(a, b);
    return length2 > 0 ? lerp(a, b, std::clamp(dot(p - a, b - a) / length2, 0.0, 1.0)) : a;
}

struct Segment {
    Point from;
    Point to;

    double length() const { return distance(from, to); }
    double distanceTo(Point p) const { return distance(p, nearestOnSegment(p, from, to)); }
};

using Path = std::vector<Point>;

inline double pathLength(std::span<const Point> path) {
    double length = 0;
    for (std::size_t i = 1; i < path.size(); ++i) length += distance(path[i - 1], path[i]);
    return length;
}

/// An axis-aligned rectangle, empty until a point is added.
struct Box {
    Point min{kInfinity, kInfinity};
    Point max{-kInfinity, -kInfinity};

    static Box around(Point centre, double half_side) {
        return {centre - Point{half_side, half_side}, centre + Point{half_side, half_side}};
    }
    static Box of(std::span<const Point> points) {
        Box box;
        for (const Point p : points) box.add(p);
        return box;
    }

    void add(Point p) {
        min = {std::min(min.x, p.x), std::min(min.y, p.y)};
        max = {std::max(max.x, p.x), std::max(max.y, p.y)};
    }
    bool empty() const { return min.x > max.x; }
    double width() const { return max.x - min.x; }
    double height() const { return max.y - min.y; }
    double longerSide() const { return std::max(width(), height()); }
    double diagonal() const { return distance(min, max); }
    Point centre() const { return lerp(min, max, 0.5); }
    Box grown(double margin) const {
        return {min - Point{margin, margin}, max + Point{margin, margin}};
    }
    bool contains(Point p) const {
        return p.x >= min.x && p.x <= max.x && p.y >= min.y && p.y <= max.y;
    }
    bool overlaps(const Box& other) const {
        return min.x <= other.max.x && other.min.x <= max.x && min.y <= other.max.y &&
               other.min.y <= max.y;
    }
    Point clamp(Point p) const {
        return {std::clamp(p.x, min.x, max.x), std::clamp(p.y, min.y, max.y)};
    }
    double distanceTo(Point p) const { return distance(p, clamp(p)); }
    /// Counter-clockwise from the south-west.
    Path corners() const { return {min, {max.x, min.y}, max, {min.x, max.y}}; }

    bool operator==(const Box&) const = default;
};

}  // namespace transect
