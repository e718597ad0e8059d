#include "core/gp/sparse_gp.h"

#include <Eigen/Jacobi>

#include "core/base/parallel.h"
#include "core/base/random.h"

namespace transect {
namespace {

/// Bounds the condition number of the basis, however closely its points line up.
constexpr double kJitter = 1e-10;
constexpr std::size_t kSummaryBins = 2048;

}  // namespace

SparseGp::SparseGp(const Prior& prior, const SparseOptions& options)
    : prior_(prior),
      options_(options),
      factor_(Matrix::Zero(options.max_basis + 1, options.max_basis + 1)),
      mean_(Vector::Zero(options.max_basis + 1)),
      covariance_(factor_),
      precision_(mean_),
      summary_(kSummaryBins) {
    prior.validate();
}

Matrix SparseGp::features(std::span<const Point> points) const {
    Matrix result = covariance(prior_.kernel, positionsOf(basis_), points);
    solveLower(factor(), result);
    return result;
}

double SparseGp::noveltyOf(const Vector& feature) const {
    return std::max(0.0, prior_.kernel.signal_var - feature.squaredNorm());  // Eq. 19
}

bool SparseGp::add(const Observation& observation) {
    const double signal_var = prior_.kernel.signal_var;
    summary_.add(observation, time_s_,
                 2 * signal_var / (options_.time_scale_s * prior_.safeNoiseVar()));

    Vector feature = features({&observation.position, 1});
    double unexplained = noveltyOf(feature);
    const bool novel = unexplained > options_.novelty * signal_var;
    if (novel) {
        extend(observation, feature, unexplained);
        feature = factor().row(size() - 1);
        unexplained = 0;
    }
    update(observation, feature, unexplained);

    if (size() <= options_.max_basis) return novel;
    const Index pruned = leastUseful();
    remove(pruned);
    return pruned != size();
}

// Eqs. 12 and 14 for a novel sample, and Eq. 16 for one that the basis already spans.
void SparseGp::update(const Observation& observation, const Vector& feature, double unexplained) {
    const Vector gain = uncertainty() * feature;
    const double variance =
        std::max(0.0, feature.dot(gain)) + unexplained + prior_.safeNoiseVar() / observation.count;
    const double surprise = observation.value - prior_.mean - feature.dot(mean_.head(size()));
    mean_.head(size()) += surprise / variance * gain;
    const Vector root = gain / std::sqrt(variance);
    covariance_.topLeftCorner(size(), size()).noalias() -= root * root.transpose();
}

void SparseGp::extend(const Observation& observation, const Vector& feature, double novelty) {
    const Index last = size();
    novelty += kJitter * prior_.kernel.signal_var;
    Vector projection = feature;  // Eq. 18
    solveLowerTransposed(factor(), projection);
    precision_.head(last) += projection.cwiseAbs2() / novelty;
    precision_[last] = 1 / novelty;
    factor_.row(last).head(last) = feature;
    factor_.col(last).setZero();
    factor_(last, last) = std::sqrt(novelty);
    mean_[last] = 0;
    covariance_.row(last).setZero();
    covariance_.col(last).setZero();
    covariance_(last, last) = 1;
    basis_.push_back(observation);
}

Index SparseGp::leastUseful() {
    // Downdates of Q's diagonal gather rounding, so it is made afresh now and then.
    if (++removals_since_refresh_ > options_.max_basis / 2) {
        precision_.head(size()) = inverseFromFactor(factor()).diagonal();
        removals_since_refresh_ = 0;
    }
    Vector alpha = mean_.head(size());
    solveLowerTransposed(factor(), alpha);
    Index least = 0;
    alpha.cwiseAbs().cwiseQuotient(precision_.head(size())).minCoeff(&least);  // Eq. 20
    return least;
}

// Eq. 21 marginalises the member out. Here rotations make it the last coordinate, which is dropped.
void SparseGp::remove(Index member) {
    const Index count = size();
    Vector column = Vector::Unit(count, member);
    solveLower(factor(), column);
    solveLowerTransposed(factor(), column);
    precision_.head(count) = (precision_.head(count) - column.cwiseAbs2() / column[member])
                                 .cwiseMax(1 / prior_.kernel.signal_var);

    const auto closeGap = [&](double* entries) {
        std::copy(entries + member + 1, entries + count, entries + member);
    };
    closeGap(precision_.data());
    for (Index i = 0; i < count; ++i) closeGap(factor_.col(i).data());
    auto uncertain = covariance_.topLeftCorner(count, count);
    for (Index i = member; i + 1 < count; ++i) {
        Eigen::JacobiRotation<double> rotation;
        rotation.makeGivens(factor_(i, i), factor_(i, i + 1));
        factor_.middleRows(i, count - 1 - i).applyOnTheRight(i, i + 1, rotation);
        mean_.applyOnTheLeft(i, i + 1, rotation.adjoint());
        uncertain.applyOnTheRight(i, i + 1, rotation);
        uncertain.applyOnTheLeft(i, i + 1, rotation.adjoint());
    }
    basis_.erase(basis_.begin() + member);
}

void SparseGp::advanceTo(double time_s) {
    fade(time_s - time_s_);
    time_s_ = std::max(time_s_, time_s);
}

// With the kernel k(x, x') exp(-|t - t'| / τ), each whitened coordinate is an Ornstein-Uhlenbeck
// process.
void SparseGp::fade(double seconds) {
    const double kept = std::exp(-seconds / options_.time_scale_s);
    if (kept >= 1) return;
    mean_ *= kept;
    covariance_ *= square(kept);
    covariance_.diagonal().array() += 1 - square(kept);
}

void SparseGp::setPrior(const Prior& prior) {
    prior.validate();
    prior_ = prior;
    const std::vector<SampleBins::Bin> bins = summary_.bins();

    // The old basis comes first. A shorter length scale leaves gaps, which the summary fills.
    Observations offered = std::exchange(basis_, {});
    for (const std::size_t i : Random(0).permutation(bins.size()))
        offered.push_back(bins[i].merged);
    for (const Observation& observation : offered) {
        if (size() == options_.max_basis) break;
        const Vector feature = features({&observation.position, 1});
        const double novelty = noveltyOf(feature);
        if (novelty > options_.novelty * prior.kernel.signal_var)
            extend(observation, feature, novelty);
    }

    // Samples that are close in time go in together.
    const double epoch_s = options_.time_scale_s / 50;
    double now_s = bins.empty() ? time_s_ : bins.front().time_s;
    for (std::span rest(bins); !rest.empty();) {
        std::size_t count = 1;
        while (count < rest.size() && rest[count].time_s <= rest.front().time_s + epoch_s) ++count;
        const double then_s = rest[count - 1].time_s;
        fade(then_s - std::exchange(now_s, then_s));
        absorb(rest.first(count));
        rest = rest.subspan(count);
    }
    fade(time_s_ - now_s);
}

void SparseGp::absorb(std::span<const SampleBins::Bin> bins) {
    constexpr std::size_t kBatch = 128;
    for (std::size_t first = 0; first < bins.size(); first += kBatch) {
        Observations batch;
        for (const SampleBins::Bin& bin :
             bins.subspan(first, std::min(kBatch, bins.size() - first)))
            batch.push_back(bin.merged);
        const Matrix feature = features(positionsOf(batch));
        Matrix gain = feature.transpose() * uncertainty();
        Matrix spread = gain * feature;
        for (Index i = 0; i < spread.rows(); ++i) {
            spread(i, i) += noveltyOf(feature.col(i)) + prior_.safeNoiseVar() / batch[i].count +
                            kJitter * prior_.kernel.signal_var;
        }
        if (!choleskyInPlace(spread)) {
            // Rounding has made the batch indefinite. One sample at a time needs no factor.
            for (Index i = 0; i < feature.cols(); ++i)
                update(batch[i], feature.col(i), noveltyOf(feature.col(i)));
            continue;
        }
        Vector surprise = centredValues(prior_, batch) - feature.transpose() * mean_.head(size());
        solveLower(spread, surprise);
        solveLower(spread, gain);
        mean_.head(size()) += gain.transpose() * surprise;
        covariance_.topLeftCorner(size(), size()).noalias() -= gain.transpose() * gain;
    }
}

double SparseGp::sampleMean() const {
    std::vector<double> values;
    for (const SampleBins::Bin& bin : summary_.bins()) values.push_back(bin.merged.value);
    return values.empty() ? prior_.mean : spreadOf(values).mean;
}

Prediction SparseGp::predictAt(std::span<const Point> points, const Progress& progress) const {
    Prediction result(points.size());
    parallelChunks(points.size(), 512, [&](std::size_t first, std::size_t count) {
        progress.report("Mapping", real(first) / real(points.size()));
        const Matrix feature = features(points.subspan(first, count));
        const Matrix spread = uncertainty() * feature;
        for (Index i = 0; i < feature.cols(); ++i) {  // Eq. 11
            result.mean[first + i] = prior_.mean + feature.col(i).dot(mean_.head(size()));
            const double signal_var = prior_.kernel.signal_var;
            const double change = feature.col(i).dot(spread.col(i) - feature.col(i));
            result.variance[first + i] = soundVariance(signal_var + change, signal_var);
        }
    });
    return result;
}

Matrix SparseGp::posteriorCovariance(std::span<const Point> points) const {
    const Matrix feature = features(points);
    const Matrix spread = uncertainty() * feature - feature;
    return covariance(prior_.kernel, points, points) + feature.transpose() * spread;
}

std::size_t SparseGp::memoryBytes() const {
    constexpr std::size_t kTreeNodeBytes = 48;
    return sizeof(double) *
               (factor_.size() + covariance_.size() + mean_.size() + precision_.size()) +
           sizeof(Observation) * basis_.capacity() +
           (sizeof(SampleBins::Bin) + kTreeNodeBytes) * summary_.size();
}

}  // namespace transect
