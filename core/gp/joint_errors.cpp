#include "core/gp/joint_errors.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/neighbour_blocks.h"

namespace transect {
namespace {

using Indices = std::vector<std::size_t>;

/// A dense solve of so many sites and points together takes a tenth of a second.
constexpr std::size_t kMostDense = 1500;
/// With these, a block's solve takes about as long as finding its neighbours.
constexpr std::size_t kBlockPoints = 24;
constexpr std::size_t kNearSites = 72;
constexpr std::size_t kNearEarlier = 36;
/// Two blocks see different sites, and so disagree a little. Without some doubt of the earlier
/// points, a smooth kernel would magnify that.
constexpr double kDoubtOfEarlier = 1e-3;
/// What is magnified all the same shows in so many further draws, whose deviation should be 1.
constexpr Index kProbes = 64;
/// Chance takes fewer than one point in a million beyond this.
constexpr double kMostProbeDeviation = 1.5;

/// What may be added to a correlation's diagonal where rounding has made it indefinite.
constexpr double kMostMending = 10;

/// Readings that are far closer than the gaps between tracks say nothing more of how errors go
/// together.
Observations condensedSites(std::span<const Observation> sites) {
    constexpr double kSitesInGap = 6;
    constexpr std::size_t kMost = 50'000;
    if (sites.size() <= kMostDense) return {sites.begin(), sites.end()};
    const std::vector<Point> positions = positionsOf(sites);
    const SampleSpacing spacing = spacingOf(positions);
    Observations kept = pick(
        sites, thinned(positions, spacing.is_on_tracks ? spacing.gap_m / kSitesInGap : 0, kMost));
    for (Observation& site : kept) site.count *= real(sites.size()) / real(kept.size());
    return kept;
}

/// Points that are drawn together, given some that were drawn before.
struct Block {
    Indices targets;
    Indices earlier;
    /// The targets are `earlier` times this, and their own normals times `root`.
    Matrix weights;
    Matrix root;

    void draw(Matrix& values) const {
        Matrix drawn = values(Eigen::all, targets) * root.transpose();
        if (!earlier.empty()) drawn += values(Eigen::all, earlier) * weights;
        values(Eigen::all, targets) = drawn;
    }
};

/// Once one point's draws have been magnified beyond doubt, those of all later points are brought
/// back to a deviation of 1.
class Damper {
public:
    /// The draws end with their probes.
    void damp(Eigen::Ref<Vector> draws) {
        const double deviation = draws.tail(kProbes).norm() / std::sqrt(real(kProbes));
        is_needed_ = is_needed_ || deviation > kMostProbeDeviation;
        if (is_needed_) draws /= deviation;
    }

private:
    bool is_needed_ = false;
};

class ErrorLaw {
public:
    ErrorLaw(const Prior& prior, const Setting& setting, std::span<const Observation> sites,
             std::span<const Point> points)
        : prior_(prior),
          setting_(setting),
          points_(points),
          places_(setting.placesOf(points)),
          sites_(condensedSites(sites)),
          site_places_(setting.placesOf(positionsOf(sites_))),
          site_index_(positionsOf(sites_)) {}

    void correlate(Matrix& values, const Progress& progress) const {
        if (sites_.size() + points_.size() <= kMostDense) {
            Block whole{allOf(points_.size())};
            solve(whole, allOf(sites_.size()));
            return whole.draw(values);
        }
        const Index draws = values.rows();
        values.conservativeResize(draws + kProbes, Eigen::NoChange);
        Random random(1);
        for (double& probe : values.bottomRows(kProbes).reshaped()) probe = random.normal();
        Damper damper;
        // In random order, each level doubles the density.
        const Indices order = Random(1).permutation(points_.size());
        for (std::size_t done = 0; done < order.size(); done += std::max<std::size_t>(1, done)) {
            progress.report("Drawing possible fields", real(done) / real(order.size()));
            const std::size_t end = std::min(order.size(), std::max<std::size_t>(1, 2 * done));
            drawLevel({order.begin(), order.begin() + static_cast<std::ptrdiff_t>(end)}, done,
                      damper, values);
        }
        values.conservativeResize(draws, Eigen::NoChange);
    }

private:
    static Indices allOf(std::size_t count) {
        Indices all(count);
        std::iota(all.begin(), all.end(), std::size_t{0});
        return all;
    }

    /// The first `done` of `reached` have been drawn, and the rest are this level.
    void drawLevel(const Indices& reached, std::size_t done, Damper& damper, Matrix& values) const {
        const std::vector<Point> positions = pick(points_, reached);
        // A block is kept so small that its nearest sites take in all those among its points.
        const std::size_t size = std::clamp<std::size_t>(
            kBlockPoints * (reached.size() - done) / (sites_.size() + 1), 1, kBlockPoints);
        std::vector<Indices> groups = compactGroups(std::span(positions).subspan(done), size);
        for (Indices& group : groups) {
            for (std::size_t& member : group) member += done;
        }
        // 0 for the points of earlier levels.
        Indices turns(reached.size());
        for (std::size_t turn = 1; turn <= groups.size(); ++turn) {
            for (const std::size_t member : groups[turn - 1]) turns[member] = turn;
        }

        const PointIndex index(positions);
        const auto blockOf = [&](const Indices& group) {
            std::vector<Indices> nearest;
            for (const std::size_t member : group) {
                nearest.push_back(index.nearest(positions[member], 2 * kNearEarlier));
                std::erase_if(nearest.back(),
                              [&](std::size_t other) { return turns[other] >= turns[member]; });
            }
            Block block{pick(reached, group), pick(reached, takeInTurn(nearest, kNearEarlier))};
            solve(block, nearestToAll(pick(positions, group), site_index_, kNearSites));
            return block;
        };
        // Solving needs no values, so it runs side by side, for as many blocks as fit in a few
        // megabytes.
        constexpr std::size_t kAtOnce = 256;
        for (std::size_t first = 0; first < groups.size(); first += kAtOnce) {
            std::vector<Block> blocks(std::min(kAtOnce, groups.size() - first));
            parallelFor(blocks.size(),
                        [&](std::size_t i) { blocks[i] = blockOf(groups[first + i]); });
            for (const Block& block : blocks) {
                block.draw(values);
                for (const std::size_t target : block.targets)
                    damper.damp(values.col(static_cast<Index>(target)));
            }
        }
    }

    void solve(Block& block, const Indices& sites) const {
        Indices members = block.earlier;
        members.insert(members.end(), block.targets.begin(), block.targets.end());
        const Matrix correlation = correlationGiven(sites, pick(places_, members));
        const Index earlier = std::ssize(block.earlier);
        const Index targets = std::ssize(block.targets);
        Matrix of_earlier = correlation.topLeftCorner(earlier, earlier);
        of_earlier.diagonal().array() += kDoubtOfEarlier;
        const Matrix factor = soundFactor(of_earlier, kMostMending);
        block.weights = correlation.topRightCorner(earlier, targets);
        solveLower(factor, block.weights);
        Matrix left = correlation.bottomRightCorner(targets, targets);
        if (earlier > 0) left -= block.weights.transpose() * block.weights;
        block.root = soundFactor(left, kMostMending);
        solveLowerTransposed(factor, block.weights);
    }

    Matrix correlationGiven(const Indices& sites, const std::vector<Place>& places) const {
        const auto scaled = [&](const std::vector<Place>& some) {
            return ScaledPoints(prior_.kernel, places.back().position, some, setting_);
        };
        const ScaledPoints points = scaled(places);
        Matrix covariance = points.lowerCovariance().selfadjointView<Eigen::Lower>();
        covariance.diagonal() = points.variances();
        if (!sites.empty()) {
            const ScaledPoints of_sites = scaled(pick(site_places_, sites));
            Matrix whitened = of_sites.covariance(points);
            solveLower(observationFactor(prior_, pick(sites_, sites), of_sites), whitened);
            covariance -= whitened.transpose() * whitened;
        }
        // Rounding can leave a point that lies on a site with no variance, or less.
        const double least_var = 1e-12 * prior_.kernel.signal_var;
        covariance.diagonal() = covariance.diagonal().cwiseMax(0).array() + least_var;
        const Vector scales = covariance.diagonal().cwiseSqrt().cwiseInverse();
        return scales.asDiagonal() * covariance * scales.asDiagonal();
    }

    const Prior& prior_;
    const Setting& setting_;
    std::span<const Point> points_;
    std::vector<Place> places_;
    Observations sites_;
    std::vector<Place> site_places_;
    PointIndex site_index_;
};

}  // namespace

Matrix correlateAsErrors(const Prior& prior, const Setting& setting,
                         std::span<const Observation> sites, std::span<const Point> points,
                         Matrix normals, const Progress& progress) {
    if (!points.empty()) ErrorLaw(prior, setting, sites, points).correlate(normals, progress);
    return normals;
}

}  // namespace transect
