// The variance at x is at most the mean squared error of any linear estimate of f(x). Take the
// weights w that are best at a cell's centre c, and let g(x) = Σ wᵢ k(x, xᵢ). Then
//
//     var(x) ≤ var(c) − 2 (g(x) − g(c)),
//
// and Taylor's theorem bounds the fall of g across the cell. Leaving far sites out of w is allowed,
// since any weights will do.
#include "core/gp/variance_proof.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/linear_algebra.h"
#include "core/gp/site_variance.h"

namespace transect {
namespace {

constexpr std::size_t kNeighbours = 128;
constexpr double kLoose = 1.01;
constexpr double kFine = 1.0003;
constexpr int kDeepest = 22;
constexpr std::size_t kMostCellsAtOnce = 1 << 16;

struct CellBound {
    double at_centre = 0;
    double bound = 0;
};

/// Bounds cells from one set of nearby sites.
class LocalBound {
public:
    LocalBound(const Prior& prior, const Observations& sites)
        : kernel_(prior.kernel),
          positions_(positionsOf(sites)),
          factor_(observationFactor(prior, sites)) {}

    /// The cells all have one size.
    std::vector<CellBound> of(std::span<const Box> cells) const {
        std::vector<Point> centres;
        for (const Box& cell : cells) centres.push_back(cell.centre());
        const Matrix cross = covariance(kernel_, positions_, centres);
        Matrix weights = cross;
        solveLower(factor_, weights);
        const Vector explained = weights.colwise().squaredNorm();
        solveLowerTransposed(factor_, weights);

        const Point half_x = kernel_.scaled({cells.front().width() / 2, 0});
        const Point half_y = kernel_.scaled({0, cells.front().height() / 2});
        const double reach = std::max(norm(half_x + half_y), norm(half_x - half_y));
        std::vector<Point> sites;
        for (const Point p : positions_) sites.push_back(kernel_.scaled(p - centres.front()));
        const double signal = kernel_.signal_var;
        std::vector<CellBound> bounds;
        for (Index k = 0; k < weights.cols(); ++k) {
            const Point centre = kernel_.scaled(centres[k] - centres.front());
            const auto [slope, remainder] =
                changeOf(weights.col(k), cross.col(k), explained[k], sites, centre, reach);
            const double variance = std::max(0.0, signal - explained[k]);
            const double rise =
                2 * (std::abs(dot(slope, half_x)) + std::abs(dot(slope, half_y)) + remainder);
            const double bound = std::min(signal, variance + rise + 1e-10 * signal);
            bounds.push_back({variance, bound});
        }
        return bounds;
    }

private:
    /// g's gradient at a centre, and how much more than that g can fall within `reach` of it.
    struct Change {
        Point slope;
        double remainder = 0;
    };

    Change changeOf(const Eigen::Ref<const Vector>& weights, const Eigen::Ref<const Vector>& cross,
                    double explained, const std::vector<Point>& sites, Point centre,
                    double reach) const {
        const Covariance& family = *kernel_.family;
        const double signal = kernel_.signal_var;
        // The norm of g in the kernel's Hilbert space is at most √explained.
        const double size = std::sqrt(explained * signal);
        const std::optional<double> tangent_error = family.tangentError(reach);
        if (!tangent_error && !family.termError(0, reach, true))
            return {{}, size * std::sqrt(2 - 2 * family.at(reach))};
        const bool is_gaussian = family.isGaussian();
        Change change{{}, size * tangent_error.value_or(0)};
        for (Index i = 0; i < weights.size(); ++i) {
            const Point offset = centre - sites[i];
            const double w = weights[i];
            if (is_gaussian) {
                change.slope += -w * cross[i] * offset;
                continue;
            }
            if (!tangent_error) {
                const Covariance::TermError term = *family.termError(norm(offset), reach, w > 0);
                change.remainder += signal * std::abs(w) * term.error;
                if (!term.has_tangent) continue;
            }
            change.slope += w * signal * family.slope(norm(offset)) * offset;
        }
        return change;
    }

    Kernel kernel_;
    std::vector<Point> positions_;
    Matrix factor_;
};

void appendQuarters(const Box& cell, const Region& area, std::vector<Box>& cells) {
    for (const Point corner : cell.corners()) {
        const Box quarter = Box::of(std::array{corner, cell.centre()});
        if (area.touches(quarter)) cells.push_back(quarter);
    }
}

struct TileResult {
    double bound = 0;
    double worst = 0;
    Point worst_at;
};

/// `reached` is a variance that is known to occur somewhere, below which nothing needs settling.
TileResult proveTile(const LocalBound& local, const Box& tile, const Region& area, double reached,
                     double target) {
    TileResult result{0, 0, tile.centre()};
    std::vector<Box> cells{tile};
    for (int depth = 0; !cells.empty(); ++depth) {
        std::vector<CellBound> bounds;
        for (std::size_t first = 0; first < cells.size(); first += 256) {
            const std::vector<CellBound> some = local.of(
                std::span(cells).subspan(first, std::min<std::size_t>(256, cells.size() - first)));
            bounds.insert(bounds.end(), some.begin(), some.end());
        }
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (bounds[i].at_centre > result.worst && area.contains(cells[i].centre())) {
                result.worst = bounds[i].at_centre;
                result.worst_at = cells[i].centre();
            }
        }
        // Far below the target, a close bound would be costly and of no use.
        const double slack = std::isfinite(target) ? std::max(0.0, target - 2 * reached) / 100 : 0;
        const double known = std::max(std::min(reached, target), result.worst);
        const double enough =
            result.worst > target
                ? kLoose * known
                : std::max(kFine * result.worst, std::min(target, kLoose * known + slack));
        const bool last = depth == kDeepest || cells.size() > kMostCellsAtOnce;
        std::vector<Box> finer;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (bounds[i].bound > enough && !last) {
                appendQuarters(cells[i], area, finer);
            } else {
                result.bound = std::max(result.bound, bounds[i].bound);
            }
        }
        cells = std::move(finer);
    }
    return result;
}

}  // namespace

VarianceProof proveVariance(const Prior& prior, std::span<const Observation> sites,
                            const Region& area, double target, const Progress& progress) {
    const Kernel& kernel = prior.kernel;
    const Point origin = area.bounds().centre();
    if (sites.empty() || area.empty()) {
        const double most = kernel.signal_var;
        return {most, most > target ? area.spreadPoints(1) : std::vector<Point>()};
    }
    std::vector<Point> places = positionsOf(sites);
    for (Point& p : places) p = kernel.scaled(p - origin);
    const PointIndex index(places);

    // Tiles shrink until they lie well inside their nearest sites, and hold only a few peaks.
    std::vector<std::pair<Box, std::vector<std::size_t>>> tiles;
    const double least_side =
        std::max(area.bounds().longerSide() / 2048, 0.02 * kernel.shortestLength());
    for (std::vector<Box> pending{Box::around(origin, area.bounds().longerSide() / 2)};
         !pending.empty();) {
        const Box tile = pending.back();
        pending.pop_back();
        const Point centre = kernel.scaled(tile.centre() - origin);
        std::vector<std::size_t> nearest = index.nearest(centre, kNeighbours);
        const double reach = distance(centre, places[nearest.back()]);
        if (tile.width() > least_side && tile.diagonal() / kernel.shortestLength() > 0.7 * reach) {
            appendQuarters(tile, area, pending);
        } else {
            tiles.emplace_back(tile, std::move(nearest));
        }
    }

    const SiteVariance glance(prior, area.spreadPoints(4000), sites, kNeighbours);
    const double reached = std::fmax(0, spreadOf(glance.at(sites)).max);
    std::vector<TileResult> results(tiles.size());
    parallelFor(tiles.size(), progress, "Proving the bound", [&](std::size_t i) {
        results[i] = proveTile(LocalBound(prior, pick(sites, tiles[i].second)), tiles[i].first,
                               area, reached, target);
    });
    std::ranges::stable_sort(results, std::greater(), &TileResult::bound);
    VarianceProof proof{results.front().bound};
    for (const TileResult& result : results) {
        if (result.bound > target)
            proof.failures.push_back(area.contains(result.worst_at)
                                         ? result.worst_at
                                         : area.nearestEdgePoint(result.worst_at));
    }
    return proof;
}

}  // namespace transect
