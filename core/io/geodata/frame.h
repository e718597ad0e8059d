#pragma once

#include <memory>
#include <string>

#include "core/geo/region.h"

namespace transect {

/// A coordinate system, with x or longitude first. Empty means plain metres.
struct Crs {
    /// "EPSG:4326" where it has a code.
    std::string name;
    std::string wkt;
    bool geographic = false;

    /// From "EPSG:N", WKT or a PROJ string. "none" gives the empty one.
    static Crs parse(const std::string& text);
    static const Crs& wgs84();

    bool empty() const { return wkt.empty(); }
    /// What parse() takes to give this again.
    const std::string& definition() const { return name.starts_with("EPSG:") ? name : wkt; }
    bool operator==(const Crs& other) const { return definition() == other.definition(); }
};

/// Converts in place. Nothing happens if either system is empty.
void reproject(std::span<Point> points, const Crs& from, const Crs& to);

/// How far off the shift between the two systems' datums may be, near `place` in `from`. It is 0
/// within a metre, and infinite if no shift is known.
double datumErrorM(const Crs& from, const Crs& to, Point place);

/// A warning if, near `place` in `from`, the shift between the two systems' datums is known only to
/// worse than a metre. Else it is empty.
std::string datumCaution(const Crs& from, const Crs& to, Point place);

/// The bounds of points, which for longitudes across the antimeridian run past 180.
Box boundsIn(const Crs& crs, std::span<const Point> points);

/// The link between a file's coordinates and the local metric frame. A projection that is true
/// to scale is its own frame; any other system gets an equidistant one around `origin`.
class Frame {
public:
    Frame() = default;
    Frame(Crs crs, Point origin, bool longitudes_to_360 = false);
    static Frame around(const Crs& crs, std::span<const Point> points);

    const Crs& crs() const { return crs_; }
    Point origin() const { return origin_; }
    bool longitudesTo360() const { return longitudes_to_360_; }
    bool isIdentity() const { return !projection_; }
    /// Whether a place has the same local position in both.
    bool agreesWith(const Frame& other) const {
        return crs_ == other.crs_ && isIdentity() == other.isIdentity() &&
               (isIdentity() || origin_ == other.origin_);
    }
    /// The local frame as a coordinate system of its own.
    Crs localCrs() const;

    Point toLocal(Point p) const;
    Point toSource(Point p) const;
    std::vector<Point> toLocal(std::vector<Point> points) const;
    std::vector<Point> toSource(std::vector<Point> points) const;
    Polygon toLocal(Polygon polygon) const;
    Polygon toSource(Polygon polygon) const;

    /// Between the local frame and WGS 84. They throw if there is no coordinate system.
    std::vector<Point> toLonLat(std::vector<Point> points) const;
    std::vector<Point> fromLonLat(std::vector<Point> points) const;
    /// A warning if those two are only approximate, or else empty.
    std::string datumCaution() const;

private:
    struct Projection;

    Crs crs_;
    Point origin_;
    bool longitudes_to_360_ = false;
    std::shared_ptr<Projection> projection_;
};

/// For messages and the status bar: "49.25031° N, 123.70112° W" or "412310.5, 5084020.0".
std::string formatPosition(const Crs& crs, Point source);

}  // namespace transect
