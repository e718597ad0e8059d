#include "core/geo/water_cells.h"

#include <array>
#include <map>

#include "core/geo/region_ops.h"
#include "core/geo/voronoi.h"

namespace transect {

/// Marching squares over the owners of a grid's nodes. Neighbours share each crossing, so the cells
/// fit together.
class WaterCells::Tracer {
public:
    explicit Tracer(const Region& water)
        : water_(water), grid_(gridOver(water)), voronoi_(water, placeNodes()) {}

    std::vector<Region> trace(std::span<const WaterVoronoi::Site> sites) const {
        Tracing tracing{sites, voronoi_.assign(sites), {}, std::vector<Pieces>(sites.size())};
        for (const WaterVoronoi::Site& site : sites) tracing.origins.emplace_back(site.position);
        for (int row = 0; row + 1 < grid_.rows; ++row) {
            for (int column = 0; column + 1 < grid_.columns; ++column)
                traceSquare(column, row, tracing);
        }
        std::vector<Region> cells;
        for (Pieces& pieces : tracing.pieces) cells.push_back(regionOf(std::move(pieces)));
        return cells;
    }

private:
    /// Two neighbouring nodes, the lesser first.
    using Side = std::pair<std::size_t, std::size_t>;
    /// A cell's outline within one square, with the cell on its left.
    struct Piece {
        Path points;
        Side end;
    };
    /// By the sides on which they begin.
    using Pieces = std::map<Side, Piece>;
    struct Tracing {
        std::span<const WaterVoronoi::Site> sites;
        std::vector<WaterVoronoi::Share> shares;
        std::vector<WaterVoronoi::Origin> origins;
        std::vector<Pieces> pieces;
    };

    static Grid gridOver(const Region& water) {
        constexpr double kNodesInWater = 6000;
        constexpr double kMostNodes = 200'000;
        const Box& bounds = water.bounds();
        const double cell_m = std::sqrt(
            std::max(water.area() / kNodesInWater, bounds.width() * bounds.height() / kMostNodes));
        // The outermost nodes then have no owner, which closes every outline.
        return Grid::covering(bounds.grown(3 * cell_m), cell_m);
    }

    /// A node on land stands for the water nearest to it, if a square of that node has any.
    std::vector<Point> placeNodes() {
        constexpr double kOffShoreInCells = 0.01;
        std::vector<Point> places;
        point_of_.resize(grid_.size());
        for (std::size_t node = 0; node < grid_.size(); ++node) {
            Point place = grid_.centre(node);
            if (!water_.touches(Box::around(place, grid_.cellWidth()))) continue;
            if (!water_.contains(place)) {
                const Point shore = water_.nearestEdgePoint(place);
                place = shore +
                        kOffShoreInCells * grid_.cellWidth() * direction(angleOf(shore - place));
            }
            point_of_[node] = places.size();
            places.push_back(place);
        }
        return places;
    }

    std::optional<std::size_t> ownerOf(std::size_t node, const Tracing& tracing) const {
        const std::optional<std::size_t>& point = point_of_[node];
        return point ? tracing.shares[*point].site : std::nullopt;
    }

    Point crossingOf(const Side& side, Tracing& tracing) const {
        const Point from = grid_.centre(side.first);
        const Point to = grid_.centre(side.second);
        const std::optional<std::size_t> here = ownerOf(side.first, tracing);
        const std::optional<std::size_t> there = ownerOf(side.second, tracing);
        if (!here || !there) return lerp(from, to, 0.5);
        const std::size_t near = point_of_[side.first].value();
        const std::size_t far = point_of_[side.second].value();
        if (!voronoi_.sees(voronoi_.points()[near], far)) return landBetween(from, to);
        const auto timeOf = [&](std::size_t site, std::size_t point) {
            return voronoi_.distanceM(tracing.origins[site], point) / tracing.sites[site].speed;
        };
        const double lead_here = timeOf(*there, near) - timeOf(*here, near);
        const double lead_there = timeOf(*here, far) - timeOf(*there, far);
        const double share = lead_here / (lead_here + lead_there);
        return lerp(from, to, share >= 0 && share <= 1 ? share : 0.5);
    }

    /// The middle of the first land from one to the other.
    Point landBetween(Point from, Point to) const {
        std::vector<Segment> wet = water_.clip({from, to});
        if (!wet.empty() && water_.contains(from)) {
            from = wet.front().to;
            wet.erase(wet.begin());
        }
        return lerp(from, wet.empty() ? to : wet.front().from, 0.5);
    }

    void traceSquare(int column, int row, Tracing& tracing) const {
        const std::array nodes{grid_.index(column, row), grid_.index(column + 1, row),
                               grid_.index(column + 1, row + 1), grid_.index(column, row + 1)};
        struct Crossing {
            Side side;
            Point place;
            /// Of the corner before it, going counter-clockwise.
            std::optional<std::size_t> owner;
        };
        std::vector<Crossing> crossings;
        Point sum;
        for (std::size_t corner = 0; corner < nodes.size(); ++corner) {
            const std::size_t next = nodes[(corner + 1) % nodes.size()];
            const std::optional<std::size_t> owner = ownerOf(nodes[corner], tracing);
            if (owner == ownerOf(next, tracing)) continue;
            const Side side = std::minmax(nodes[corner], next);
            crossings.push_back({side, crossingOf(side, tracing), owner});
            sum += crossings.back().place;
        }
        for (std::size_t i = 0; i < crossings.size(); ++i) {
            const Crossing& leaving = crossings[i];
            if (!leaving.owner) continue;
            const Crossing& entered = crossings[(i + crossings.size() - 1) % crossings.size()];
            Piece piece{{leaving.place}, entered.side};
            if (crossings.size() > 2) piece.points.push_back(sum / real(crossings.size()));
            tracing.pieces[*leaving.owner][leaving.side] = std::move(piece);
        }
    }

    Region regionOf(Pieces pieces) const {
        std::vector<Polygon> outers;
        std::vector<Polygon> holes;
        while (!pieces.empty()) {
            Ring ring;
            for (auto piece = pieces.begin(); piece != pieces.end();) {
                std::ranges::copy(piece->second.points, std::back_inserter(ring));
                const Side end = piece->second.end;
                pieces.erase(piece);
                piece = pieces.find(end);
            }
            const double area = signedArea(ring);
            if (area != 0) (area > 0 ? outers : holes).push_back({std::move(ring), {}});
        }
        if (outers.empty()) return {};
        Region cell = mend(outers).region;
        if (!holes.empty()) cell = difference(cell, mend(holes).region);
        return intersection(cell, water_);
    }

    Region water_;
    Grid grid_;
    /// Which of the points of `voronoi_` stands for each node.
    std::vector<std::optional<std::size_t>> point_of_;
    WaterVoronoi voronoi_;
};

std::vector<Region> WaterCells::of(std::span<const WaterVoronoi::Site> sites) const {
    if (sites.empty() || water_.empty()) return std::vector<Region>(sites.size());
    if (haveOneSpeed(sites) && isOpenWater(water_)) {
        std::vector<Point> positions;
        for (const WaterVoronoi::Site& site : sites) positions.push_back(site.position);
        return voronoiCells(positions, water_);
    }
    if (!tracer_) tracer_ = std::make_shared<const Tracer>(water_);
    return tracer_->trace(sites);
}

}  // namespace transect
