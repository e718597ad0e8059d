#pragma once

#include <memory>
#include <vector>

#include "core/geo/grid.h"

namespace transect {

/// A closed outline; the first vertex is not repeated.
using Ring = std::vector<Point>;

/// Positive when counter-clockwise.
double signedArea(const Ring& ring);

struct Disk {
    Point centre;
    double radius_m = 0;
};

struct Polygon {
    Ring outer;
    std::vector<Ring> holes;

    double area() const;
    /// The outer ring, then the holes.
    std::vector<const Ring*> rings() const;

    template <typename Change>
    void transform(Change change) {
        for (Point& p : outer) p = change(p);
        for (Ring& hole : holes) {
            for (Point& p : hole) p = change(p);
        }
    }

    bool operator==(const Polygon&) const = default;
};

/// Polygons with holes that do not overlap, indexed for fast queries. Immutable and cheap to copy.
class Region {
public:
    Region();
    /// The parts must be valid; see mend() in region_ops.h for those that may not be.
    explicit Region(std::vector<Polygon> parts);
    static Region of(const Box& box) { return Region({Polygon{box.corners(), {}}}); }

    /// Largest first. The inside is to the left of every edge.
    const std::vector<Polygon>& parts() const;
    const std::vector<Segment>& edges() const;
    const Box& bounds() const;
    double area() const;
    bool empty() const { return parts().empty(); }
    std::size_t holeCount() const;

    bool contains(Point p) const { return partAt(p) >= 0; }
    /// The index of the part that holds `p`, or -1.
    int partAt(Point p) const;

    /// Whether the segment touches no edge. Between points inside, that means it stays inside.
    bool isClear(Point from, Point to) const;
    /// Whether any point of `box` is inside.
    bool touches(const Box& box) const;
    Point nearestEdgePoint(Point p) const;

    /// The stretches of a segment that lie inside, in order.
    std::vector<Segment> clip(const Segment& segment) const;
    /// The cells whose centres are inside.
    std::vector<std::size_t> cellsOf(const Grid& grid) const;
    /// About `count` points inside, on a regular grid.
    std::vector<Point> spreadPoints(double count) const;
    /// Points along every edge, at most `spacing_m` apart along the outline.
    std::vector<Point> shorePoints(double spacing_m) const;

private:
    struct Index;
    std::shared_ptr<const Index> index_;
};

}  // namespace transect
