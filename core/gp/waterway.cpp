#include "core/gp/waterway.h"

#include <Eigen/Core>

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/region_ops.h"
#include "core/geo/sample_spacing.h"

namespace transect {
namespace {

/// Enough to follow channels a hundredth as wide as a square of the same area.
constexpr double kNodes = 10'000;
/// No two places are left nearer than this share of their way by water. It is also how steeply the
/// water is bent, so more would stretch the distances beside a headland.
constexpr double kShareOfWay = 0.5;

/// A column for each node.
using Lifts = Eigen::Matrix3Xd;

/// Two nodes at the shore, with land between them.
struct Divide {
    std::size_t from = 0;
    std::size_t to = 0;
    double way_m = 0;
    /// How far their lifts must differ.
    double needed_m = 0;
};

std::vector<Divide> dividesOf(const WaterGraph& graph) {
    // A headland between two lookouts is so short that it hardly lengthens any way.
    constexpr std::size_t kMostLookouts = 200;
    constexpr std::size_t kLinksInOpenWater = 8;
    std::vector<std::size_t> shore;
    std::vector<Point> positions;
    for (std::size_t node = 0; node < graph.size(); ++node) {
        if (graph.linksOf(node).size() >= kLinksInOpenWater) continue;
        shore.push_back(node);
        positions.push_back(graph.position(node));
    }
    const std::vector<std::size_t> lookouts = pick(shore, thinned(positions, 0, kMostLookouts));
    std::vector<std::vector<Divide>> seen(lookouts.size());
    parallelFor(lookouts.size(), [&](std::size_t i) {
        const std::size_t from = lookouts[i];
        const std::vector<float> ways_m = graph.distancesFrom(from);
        for (const std::size_t to : shore) {
            const double least_m = kShareOfWay * ways_m[to];
            const double straight_m = distance(graph.position(from), graph.position(to));
            if (std::isinf(least_m) || least_m <= straight_m) continue;
            const double needed_m = std::sqrt(square(least_m) - square(straight_m));
            seen[i].push_back({from, to, ways_m[to], needed_m});
        }
    });
    std::vector<Divide> divides;
    for (const std::vector<Divide>& some : seen)
        divides.insert(divides.end(), some.begin(), some.end());
    return divides;
}

Eigen::Vector3d gapOf(const Divide& divide, const Lifts& lifts) {
    return lifts.col(static_cast<Eigen::Index>(divide.from)) -
           lifts.col(static_cast<Eigen::Index>(divide.to));
}

/// Tilts the water along the way between the two nodes, and leaves it level beyond them.
void widen(const Divide& divide, const Eigen::Vector3d& by, const WaterGraph& graph, Lifts& lifts) {
    const std::vector<float> from_m = graph.distancesFrom(divide.from);
    const std::vector<float> to_m = graph.distancesFrom(divide.to);
    for (std::size_t node = 0; node < graph.size(); ++node) {
        if (std::isinf(from_m[node])) continue;
        const double share = (to_m[node] - from_m[node]) / (2 * divide.way_m);
        lifts.col(static_cast<Eigen::Index>(node)) += share * by;
    }
}

/// Mends the worst shortfall, again and again.
Lifts unfolded(const WaterGraph& graph) {
    // A lake with 74 islands takes a fraction of these.
    constexpr int kMostSteps = 300;
    // Of what a divide needs. To mend the rest would take many more steps, and change no map.
    constexpr double kNearEnoughShare = 0.7;
    const std::vector<Divide> divides = dividesOf(graph);
    Lifts lifts = Lifts::Zero(3, static_cast<Eigen::Index>(graph.size()));
    const auto shortfallOf = [&](const Divide& divide) {
        return kNearEnoughShare * divide.needed_m - gapOf(divide, lifts).norm();
    };
    Random random(1);
    for (int step = 0; step < kMostSteps && !divides.empty(); ++step) {
        const Divide& worst = *std::ranges::max_element(divides, {}, shortfallOf);
        if (shortfallOf(worst) < graph.cellM()) break;
        // Each step takes a heading of its own, so that the slopes of many do not add up in full.
        const Eigen::Vector3d gap = gapOf(worst, lifts);
        const Eigen::Vector3d any{random.normal(), random.normal(), random.normal()};
        const double missing_m = worst.needed_m - gap.norm();
        const Eigen::Vector3d heading = (gap + missing_m / 2 * any.normalized()).normalized();
        widen(worst, worst.needed_m * heading - gap, graph, lifts);
    }
    return lifts;
}

/// Ways on a grid have creases, which a map would show.
Lifts smoothed(Lifts lifts, const WaterGraph& graph) {
    // These spread a crease over about two cells to either side.
    constexpr int kPasses = 8;
    for (int pass = 0; pass < kPasses; ++pass) {
        const Lifts before = lifts;
        for (std::size_t node = 0; node < graph.size(); ++node) {
            auto lift = lifts.col(static_cast<Eigen::Index>(node));
            for (const WaterGraph::Link& link : graph.linksOf(node))
                lift += before.col(static_cast<Eigen::Index>(link.to));
            lift /= real(graph.linksOf(node).size() + 1);
        }
    }
    return lifts;
}

/// The quadratic B-spline, at an offset in cells.
double splineAt(double offset) {
    const double cells = std::abs(offset);
    return cells < 0.5 ? 0.75 - square(cells) : square(std::max(0.0, 1.5 - cells)) / 2;
}

}  // namespace

std::shared_ptr<const Waterway> Waterway::of(const Region& water) {
    if (water.empty()) return nullptr;
    std::vector<Point> corners;
    for (const Segment& edge : water.edges()) corners.push_back(edge.from);
    constexpr double kConvexShare = 1 - 1e-6;
    if (water.area() >= kConvexShare * convexHull(corners).area()) return nullptr;
    auto waterway = std::make_shared<const Waterway>(water);
    const bool is_flat =
        std::ranges::all_of(waterway->lifts_, [](const Lift& lift) { return lift == Lift{}; });
    return is_flat ? nullptr : waterway;
}

Waterway::Waterway(const Region& water) : water_(water), graph_(water, kNodes) {
    // From one lake to another, in sizes of the whole. No kernel reaches so far.
    constexpr double kUnreachableSizes = 1000;
    const double between_parts_m = kUnreachableSizes * water.bounds().diagonal();
    const Lifts lifts = smoothed(unfolded(graph_), graph_);
    for (std::size_t node = 0; node < graph_.size(); ++node) {
        const auto lift = lifts.col(static_cast<Eigen::Index>(node));
        const double of_part_m = water.partAt(graph_.position(node)) * between_parts_m;
        lifts_.push_back({lift.x() + of_part_m, lift.y(), lift.z()});
    }
}

Waterway::Lift Waterway::liftAt(Point p) const {
    const std::size_t nearest = graph_.nodeAt(p);
    const Point place = Box::around(graph_.position(nearest), graph_.cellM()).clamp(p);
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    double total = 0;
    const auto add = [&](std::size_t node) {
        const Point offset = (graph_.position(node) - place) / graph_.cellM();
        const double weight = splineAt(offset.x) * splineAt(offset.y);
        sum += weight * Eigen::Vector3d::Map(lifts_[node].data());
        total += weight;
    };
    add(nearest);
    for (const WaterGraph::Link& link : graph_.linksOf(nearest)) add(link.to);
    sum /= total;
    return {sum.x(), sum.y(), sum.z()};
}

}  // namespace transect
