#include "core/gp/exact_gp.h"

#include <optional>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/gp/dense_solve.h"

namespace transect {
namespace {

constexpr std::size_t kChunk = 256;
/// With fewer samples, no shortcut pays.
constexpr std::size_t kLeastToShare = 400;

/// A few of a patch's points that determine the rest: f = features × u, with u white.
struct Skeleton {
    std::vector<std::size_t> pivots;
    Matrix features;
    /// The prior variance that the features leave out at each point.
    Vector residual;
};

/// Pivoted Cholesky of the prior. Nothing if the patch's rank is too high to pay.
std::optional<Skeleton> findSkeleton(const Kernel& kernel, std::span<const Point> patch) {
    const ScaledPoints points(kernel, patch.front(), patch);
    const Index most = std::min<Index>(points.size() / 2, 200);
    Skeleton skeleton{
        {}, Matrix(points.size(), most), Vector::Constant(points.size(), kernel.signal_var)};
    for (Index rank = 0; rank < most; ++rank) {
        Index pivot = 0;
        const double largest = skeleton.residual.maxCoeff(&pivot);
        if (largest < 1e-8 * kernel.signal_var) {
            skeleton.features.conservativeResize(Eigen::NoChange, rank);
            return skeleton;
        }
        auto column = skeleton.features.col(rank);
        points.column(points, pivot, column.data());
        const Vector row = skeleton.features.row(pivot).head(rank);
        column.noalias() -= skeleton.features.leftCols(rank) * row;
        column /= std::sqrt(largest);
        skeleton.residual -= column.cwiseAbs2();
        skeleton.pivots.push_back(pivot);
    }
    return std::nullopt;
}

class ExactGp final : public Model {
public:
    ExactGp(const Prior& prior, std::span<const Observation> observations, DenseQueries queries,
            const Progress& progress)
        : prior_(prior),
          queries_(queries),
          origin_(observations.empty() ? Point{} : observations.front().position),
          samples_(prior.kernel, origin_, positionsOf(observations)),
          solve_(prior, observationFactor(prior, observations, progress),
                 centredValues(prior, observations),
                 queries == DenseQueries::Share && prior.kernel.isGaussian() &&
                     observations.size() >= kLeastToShare) {}

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        if (points.size() <= kChunk) return solveEach(points);
        const std::size_t patch_size = sharedPatchSize(points);
        const auto patches = compactGroups(points, std::max(patch_size, kChunk));
        Prediction result(points.size());
        parallelFor(patches.size(), progress, "Mapping", [&](std::size_t i) {
            const std::vector<Point> patch = pick(points, patches[i]);
            result.scatter(patch_size > 0 ? share(patch) : solveEach(patch), patches[i]);
        });
        return result;
    }

    /// The points in a square of 3.5 length scales, or 0 where sharing would not pay.
    std::size_t sharedPatchSize(std::span<const Point> points) const {
        const Kernel& kernel = prior_.kernel;
        if (queries_ != DenseQueries::Share || !kernel.isGaussian() ||
            static_cast<std::size_t>(samples_.size()) < kLeastToShare)
            return 0;
        const Box box = Box::of(points);
        const double share =
            square(3.5 * kernel.length_scale) * kernel.aspect / (box.width() * box.height());
        const int count = std::min(4096, floorToInt(std::min(1.0, share) * real(points.size())));
        return count >= 300 ? count : 0;
    }

    Matrix covariancesWith(std::span<const Point> points) const {
        return samples_.covariance(ScaledPoints(prior_.kernel, origin_, points));
    }

    Prediction solveEach(std::span<const Point> points) const {
        Prediction result =
            solve_.at(covariancesWith(points),
                      Vector::Constant(std::ssize(points), prior_.kernel.signal_var));
        for (double& mean : result.mean) mean += prior_.mean;
        return result;
    }

    Prediction share(std::span<const Point> patch) const {
        const std::optional<Skeleton> skeleton = findSkeleton(prior_.kernel, patch);
        if (!skeleton) return solveEach(patch);
        const Matrix& features = skeleton->features;
        const Index rank = features.cols();
        Matrix at_pivots(rank, rank);
        for (Index i = 0; i < rank; ++i) at_pivots.row(i) = features.row(skeleton->pivots[i]);
        // Those of the samples with the white features.
        Matrix covariances = covariancesWith(pick(patch, skeleton->pivots));
        at_pivots.triangularView<Eigen::Lower>().transpose().solveInPlace<Eigen::OnTheRight>(
            covariances);

        const Vector mean = features * solve_.meanOf(covariances);
        const Matrix left = features * (Matrix::Identity(rank, rank) -
                                        solve_.explainedCovariance(std::move(covariances)));
        const Vector variance = left.cwiseProduct(features).rowwise().sum() + skeleton->residual;
        Prediction result(patch.size());
        for (Index i = 0; i < mean.size(); ++i) {
            result.mean[i] = prior_.mean + mean[i];
            result.variance[i] = soundVariance(variance[i], prior_.kernel.signal_var);
        }
        return result;
    }

    Prior prior_;
    DenseQueries queries_;
    Point origin_;
    ScaledPoints samples_;
    DenseSolve solve_;
};

}  // namespace

void requireExactSize(std::size_t samples) {
    if (samples <= kMostExactSamples) return;
    const double count = real(samples);
    fail(
        "an exact model of {} samples needs {} GB; the limit is {} samples. Let Transect choose "
        "the method instead",
        formatNumber(count), formatNumber(8e-9 * count * count), formatNumber(kMostExactSamples));
}

ModelPtr exactGp(const Prior& prior, std::span<const Observation> observations,
                 DenseQueries queries, const Progress& progress) {
    prior.validate();
    requireExactSize(observations.size());
    return std::make_shared<ExactGp>(prior, observations, queries, progress);
}

}  // namespace transect
