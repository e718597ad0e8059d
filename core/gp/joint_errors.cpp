#include "core/gp/joint_errors.h"

#include <optional>

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/gp/neighbour_blocks.h"
#include "core/gp/sample_tree.h"

namespace transect {
namespace {

using Indices = std::vector<std::size_t>;

/// A dense solve of so many sites and points together takes a tenth of a second.
constexpr std::size_t kMostDense = 1500;
/// With these, a block's solve takes about as long as finding its neighbours.
constexpr std::size_t kBlockPoints = 24;
constexpr std::size_t kSitesOfBlock = 72;
constexpr std::size_t kNearEarlier = 36;
/// Two blocks see different summaries of the sites, and so disagree a little. The large weights of
/// a smooth kernel would magnify that from level to level. So the earlier points are doubted, by as
/// little as keeps each target's weights within this length.
constexpr double kLongestWeights = 1.3;
constexpr double kLeastDoubt = 1e-3;
constexpr double kDoubtGrowth = 3;

/// What may be added to a correlation's diagonal where rounding has made it indefinite.
constexpr double kMostMending = 10;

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

/// A column for each target, from the correlations among the earlier points and with them.
Matrix boundedWeights(const Matrix& of_earlier, const Matrix& shared) {
    for (double doubt = kLeastDoubt;; doubt *= kDoubtGrowth) {
        Matrix doubted = of_earlier;
        doubted.diagonal().array() += doubt;
        const Matrix factor = soundFactor(doubted, kMostMending);
        Matrix weights = shared;
        solveLower(factor, weights);
        solveLowerTransposed(factor, weights);
        if (!(weights.colwise().norm().array() > kLongestWeights).any()) return weights;
    }
}

class ErrorLaw {
public:
    ErrorLaw(const Prior& prior, const Setting& setting, std::span<const Observation> sites,
             std::span<const Point> points)
        : prior_(prior),
          setting_(setting),
          sites_(sites),
          points_(points),
          places_(setting.placesOf(points)) {
        if (isSmall() || sites.empty()) return;
        tree_.emplace(prior, setting, sites);
        finest_ = tree_->countIn(tree_->bounds(), sites.size());
    }

    void correlate(Matrix& values, const Progress& progress) const {
        if (isSmall()) {
            Block whole{Indices(points_.size())};
            std::iota(whole.targets.begin(), whole.targets.end(), std::size_t{0});
            solve(whole, sites_);
            return whole.draw(values);
        }
        // In random order, each level doubles the density.
        const Indices order = Random(1).permutation(points_.size());
        for (std::size_t done = 0; done < order.size(); done += std::max<std::size_t>(1, done)) {
            progress.report("Drawing possible fields", real(done) / real(order.size()));
            const std::size_t end = std::min(order.size(), std::max<std::size_t>(1, 2 * done));
            drawLevel({order.begin(), order.begin() + static_cast<std::ptrdiff_t>(end)}, done,
                      values);
        }
    }

private:
    bool isSmall() const { return sites_.size() + points_.size() <= kMostDense; }

    Observations summaryFor(const Block& block) const {
        if (!tree_) return {};
        Box box;
        for (const std::size_t target : block.targets) box.add(tree_->scaled(points_[target]));
        // Far sites still matter to the smoothest kernel.
        const bool is_smoothest = prior_.kernel.family->isGaussian();
        return tree_->summaryFor(box, is_smoothest ? 2 * kSitesOfBlock : kSitesOfBlock);
    }

    /// The first `done` of `reached` have been drawn, and the rest are this level.
    void drawLevel(const Indices& reached, std::size_t done, Matrix& values) const {
        const std::vector<Point> positions = pick(points_, reached);
        // A block is kept so small that its summary takes in all the sites among its points.
        const std::size_t size = std::clamp<std::size_t>(
            kBlockPoints * (reached.size() - done) / (finest_ + 1), 1, kBlockPoints);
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
            solve(block, summaryFor(block));
            return block;
        };
        // Solving needs no values, so it runs side by side, for as many blocks as fit in a few
        // megabytes.
        constexpr std::size_t kAtOnce = 256;
        for (std::size_t first = 0; first < groups.size(); first += kAtOnce) {
            std::vector<Block> blocks(std::min(kAtOnce, groups.size() - first));
            parallelFor(blocks.size(),
                        [&](std::size_t i) { blocks[i] = blockOf(groups[first + i]); });
            for (const Block& block : blocks) block.draw(values);
        }
    }

    void solve(Block& block, std::span<const Observation> sites) const {
        Indices members = block.earlier;
        members.insert(members.end(), block.targets.begin(), block.targets.end());
        const Matrix correlation = correlationGiven(sites, pick(places_, members));
        const Index earlier = std::ssize(block.earlier);
        const Index targets = std::ssize(block.targets);
        const Matrix shared = correlation.topRightCorner(earlier, targets);
        const Matrix of_earlier = correlation.topLeftCorner(earlier, earlier);
        block.weights = boundedWeights(of_earlier, shared);
        Matrix left = correlation.bottomRightCorner(targets, targets);
        if (earlier > 0) left -= block.weights.transpose() * of_earlier * block.weights;
        block.root = soundFactor(left, kMostMending);
    }

    Matrix correlationGiven(std::span<const Observation> sites,
                            const std::vector<Place>& places) const {
        const auto scaled = [&](const std::vector<Place>& some) {
            return ScaledPoints(prior_.kernel, places.back().position, some, setting_);
        };
        const ScaledPoints points = scaled(places);
        Matrix covariance = points.lowerCovariance().selfadjointView<Eigen::Lower>();
        covariance.diagonal() = points.variances();
        if (!sites.empty()) {
            const ScaledPoints of_sites = scaled(setting_.placesOf(positionsOf(sites)));
            Matrix whitened = of_sites.covariance(points);
            solveLower(observationFactor(prior_, sites, of_sites), whitened);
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
    std::span<const Observation> sites_;
    std::span<const Point> points_;
    std::vector<Place> places_;
    std::optional<SampleTree> tree_;
    /// How many clusters of the tree lose nothing of the sites.
    std::size_t finest_ = 0;
};

}  // namespace

Matrix correlateAsErrors(const Prior& prior, const Setting& setting,
                         std::span<const Observation> sites, std::span<const Point> points,
                         Matrix normals, const Progress& progress) {
    if (!points.empty()) ErrorLaw(prior, setting, sites, points).correlate(normals, progress);
    return normals;
}

}  // namespace transect
