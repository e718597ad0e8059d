#include "core/geo/router.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

#include <deque>
#include <mutex>

#include "core/base/parallel.h"
#include "core/geo/region_ops.h"
#include "core/geo/turning_water.h"

namespace transect {
namespace {

constexpr std::size_t kMostVertices = 8000;

Region navigableRegion(const Region& area, double clearance_m) {
    // The extra margin outlasts the rounding of exported coordinates. GEOS may cut a buffer by 1 %.
    const double extent = area.bounds().longerSide();
    const double margin =
        1.011 * clearance_m + std::clamp(2e-5 * extent, std::min(0.02, 1e-4 * extent), 100.0);
    Region region = shrunk(area, margin);
    // The graph is quadratic in the vertices, so very fine outlines give up a strip of shore.
    for (double tolerance = 2e-5 * extent; region.edges().size() > kMostVertices; tolerance *= 2) {
        region = simplified(shrunk(area, margin + 1.05 * tolerance), tolerance);
    }
    return region;
}

/// A corner that juts into the region. Shortest paths bend nowhere else.
struct Corner {
    Point vertex;
    /// Just off the vertex, which makes every visibility test a plain crossing test.
    Point position;
    Point back;
    Point ahead;
    int part = 0;

    /// Whether a line to `target` can wrap around this corner.
    bool isTangentTo(Point target) const {
        const Point line = target - vertex;
        return cross(line, back) * cross(line, ahead) >= -1e-6 * dot(line, line);
    }
};

std::vector<Corner> jutCorners(const Region& region, double nudge_m) {
    std::vector<Corner> corners;
    for (std::size_t part = 0; part < region.parts().size(); ++part) {
        for (const Ring* ring : region.parts()[part].rings()) {
            const std::size_t count = ring->size();
            for (std::size_t i = 0; i < count; ++i) {
                const Point here = (*ring)[i];
                const auto towards = [&](std::size_t k) {
                    return ((*ring)[k % count] - here) / distance((*ring)[k % count], here);
                };
                const Point back = towards(i + count - 1);
                const Point ahead = towards(i + 1);
                if (cross(back, ahead) <= 0) continue;
                const Point inward = rotated(ahead - back, kPi / 2);
                const Point position = here + (nudge_m / norm(inward)) * inward;
                if (region.contains(position)) {
                    corners.push_back({here, position, back, ahead, static_cast<int>(part)});
                }
            }
        }
    }
    return corners;
}

/// The direction that halves the angle at the vertex nearest to `p`.
Point bisectorNear(const Region& region, Point p) {
    const auto nearest = [&](Point Segment::*end) {
        return std::ranges::min(region.edges(), {},
                                [&](const Segment& edge) { return squaredDistance(edge.*end, p); });
    };
    const Segment out = nearest(&Segment::from);
    const Segment in = nearest(&Segment::to);
    return direction(angleOf((out.to - out.from) / out.length() + (in.from - in.to) / in.length()));
}

}  // namespace

class Router::Graph {
public:
    /// Distances and predecessors from one corner to all the others.
    struct Tree {
        std::vector<double> distance;
        std::vector<int> previous;
    };
    struct Way {
        double length = kInfinity;
        int first = -1;
        int last = -1;
    };

    explicit Graph(Region navigable)
        : region(std::move(navigable)),
          nudge_m(1e-8 * region.bounds().longerSide()),
          corners(jutCorners(region, nudge_m)),
          trees_(corners.size()),
          tree_made_(corners.size()) {
        for (const Polygon& part : region.parts()) parts.emplace_back(std::vector{part});
    }

    const Tree& treeFrom(int source) const {
        std::call_once(edges_made_, [this] { connectCorners(); });
        std::call_once(tree_made_[source], [&] {
            Tree& tree = trees_[source];
            tree.distance.resize(corners.size());
            tree.previous.resize(corners.size());
            boost::dijkstra_shortest_paths_no_color_map(
                edges_, source,
                boost::weight_map(boost::get(boost::edge_bundle, edges_))
                    .distance_map(tree.distance.data())
                    .predecessor_map(tree.previous.data())
                    .distance_inf(kInfinity));
        });
        return trees_[source];
    }

    Way shortestWay(const Anchor& from, const Anchor& to) const {
        Way best;
        for (const auto& [first, lead_in] : from.visible) {
            if (lead_in + transect::distance(corners[first].position, to.position) >= best.length)
                continue;
            const Tree& tree = treeFrom(first);
            for (const auto& [last, lead_out] : to.visible) {
                const double length = lead_in + tree.distance[last] + lead_out;
                if (length < best.length) best = {length, first, last};
            }
        }
        return best;
    }

    Point nearestInside(const Region& part, Point p) const {
        const auto isInside = [&](Point tried, double margin_m) {
            return part.contains(tried) &&
                   transect::distance(tried, part.nearestEdgePoint(tried)) > margin_m;
        };
        if (isInside(p, nudge_m)) return p;
        const Point shore = part.nearestEdgePoint(p);
        constexpr int kDirections = 64;
        std::optional<Point> along_tip;
        for (double step = 100 * nudge_m; step < part.bounds().diagonal(); step *= 4) {
            for (int i = 0; i < kDirections; ++i) {
                const Point nearby = shore + step * direction(2 * kPi * i / kDirections);
                if (isInside(nearby, 2 * nudge_m)) return nearby;
            }
            // A sharp tip can lie between two of those directions.
            if (!along_tip) along_tip = bisectorNear(part, shore);
            if (const Point nearby = shore + step * *along_tip; isInside(nearby, 2 * nudge_m))
                return nearby;
        }
        return shore;
    }

    Region region;
    std::vector<Region> parts;
    double nudge_m;
    std::vector<Corner> corners;

private:
    void connectCorners() const {
        std::vector<std::vector<int>> seen(corners.size());
        parallelFor(corners.size(), [&](std::size_t i) {
            const Corner& a = corners[i];
            for (std::size_t k = 0; k < i; ++k) {
                const Corner& b = corners[k];
                if (a.part == b.part && a.isTangentTo(b.vertex) && b.isTangentTo(a.vertex) &&
                    region.isClear(a.position, b.position)) {
                    seen[i].push_back(static_cast<int>(k));
                }
            }
        });
        std::vector<std::pair<int, int>> pairs;
        std::vector<double> lengths;
        for (int i = 0; i < std::ssize(corners); ++i) {
            for (const int k : seen[i]) {
                pairs.insert(pairs.end(), {{i, k}, {k, i}});
                lengths.insert(lengths.end(), 2,
                               transect::distance(corners[i].position, corners[k].position));
            }
        }
        edges_ = {boost::edges_are_unsorted_multi_pass, pairs.begin(), pairs.end(), lengths.begin(),
                  static_cast<int>(corners.size())};
    }

    using Edges = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, double,
                                                     boost::no_property, int, int>;
    mutable Edges edges_;
    mutable std::once_flag edges_made_;
    mutable std::vector<Tree> trees_;
    mutable std::deque<std::once_flag> tree_made_;
};

Router::Router(const Region& area, double clearance_m, double turn_radius_m)
    : turn_radius_m_(turn_radius_m) {
    // Turns are checked by their chords, from which an arc bulges by less than this share of its
    // radius.
    constexpr double kBulgeShare = 0.01;
    if (!area.empty())
        turning_room_ = navigableRegion(area, clearance_m + kBulgeShare * turn_radius_m);
    TurningWater water{turning_room_, {}};
    if (turn_radius_m > 0 && !turning_room_.empty())
        water = turningWater(turning_room_, turn_radius_m);
    narrow_bays_ = Region(std::move(water.narrow_bays));
    graph_ = std::make_shared<const Graph>(water.open);
}

const Region& Router::navigable() const {
    return graph_->region;
}

Point Router::snap(Point p) const {
    return graph_->nearestInside(graph_->region, p);
}

Point Router::snap(Point p, int part) const {
    return graph_->nearestInside(graph_->parts.at(part), p);
}

Router::Anchor Router::anchor(Point p) const {
    Anchor anchor{p, navigable().partAt(p), {}};
    for (int i = 0; i < std::ssize(graph_->corners); ++i) {
        const Corner& corner = graph_->corners[i];
        const double length = transect::distance(p, corner.position);
        // A point that hugs an edge may see no corner at a tangent, so those beside it count too.
        const bool beside =
            std::min(std::abs(cross(p - corner.vertex, corner.back)),
                     std::abs(cross(p - corner.vertex, corner.ahead))) < 4 * graph_->nudge_m;
        if (corner.part == anchor.part && (corner.isTangentTo(p) || beside) &&
            navigable().isClear(p, corner.position)) {
            anchor.visible.emplace_back(i, length);
        }
    }
    return anchor;
}

double Router::distance(const Anchor& from, const Anchor& to) const {
    if (from.part < 0 || from.part != to.part) return kInfinity;
    if (navigable().isClear(from.position, to.position)) {
        return transect::distance(from.position, to.position);
    }
    return graph_->shortestWay(from, to).length;
}

double Router::distance(Point from, Point to) const {
    const std::optional<Path> way = path(from, to);
    return way ? pathLength(*way) : kInfinity;
}

std::optional<Path> Router::path(Point from, Point to) const {
    const int part = navigable().partAt(from);
    if (part < 0 || part != navigable().partAt(to)) return std::nullopt;
    if (navigable().isClear(from, to)) return Path{from, to};
    return path(anchor(from), anchor(to));
}

std::optional<Path> Router::path(const Anchor& from, const Anchor& to) const {
    if (from.part < 0 || from.part != to.part) return std::nullopt;
    if (navigable().isClear(from.position, to.position)) return Path{from.position, to.position};
    const Graph::Way way = graph_->shortestWay(from, to);
    if (way.first < 0) return std::nullopt;
    Path points{to.position};
    const Graph::Tree& tree = graph_->treeFrom(way.first);
    for (int corner = way.last;; corner = tree.previous[corner]) {
        points.push_back(graph_->corners[corner].position);
        if (corner == way.first) break;
    }
    points.push_back(from.position);
    std::reverse(points.begin(), points.end());
    return points;
}

}  // namespace transect
