#include "core/gp/linear_algebra.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/gp/setting.h"

namespace transect {
namespace {

void addTrackErrors(const TrackError& track, std::span<const Observation> observations,
                    Matrix& lower) {
    if (track.variance == 0) return;
    // Further apart than this many lengths, two readings share next to nothing of the error.
    constexpr double kReach = 20;
    for (Index column = 0; column < lower.cols(); ++column) {
        const Observation& own = observations[column];
        lower(column, column) += track.variance;
        for (Index row = column + 1; row < lower.rows(); ++row) {
            const Observation& other = observations[row];
            const double apart = std::abs(other.along_m - own.along_m) / track.length_m;
            if (other.sensor == own.sensor && apart < kReach)
                lower(row, column) += track.variance * std::exp(-apart);
        }
    }
}

std::vector<Point> positionsOf(std::span<const Place> places) {
    std::vector<Point> positions(places.size());
    std::ranges::transform(places, positions.begin(), &Place::position);
    return positions;
}

}  // namespace

ScaledPoints::ScaledPoints(const Kernel& kernel, Point origin, std::span<const Point> points)
    : kernel_(kernel), x_(points.size()), y_(points.size()) {
    const Point east = kernel.scaled({1, 0});
    const Point north = kernel.scaled({0, 1});
    for (Index i = 0; i < size(); ++i) {
        const Point offset = points[i] - origin;
        x_[i] = offset.x * east.x + offset.y * north.x;
        y_[i] = offset.x * east.y + offset.y * north.y;
    }
}

ScaledPoints::ScaledPoints(const Kernel& kernel, Point origin, std::span<const Place> places,
                           const Setting& setting)
    : ScaledPoints(kernel, origin, positionsOf(places)) {
    if (!setting.isPlain()) setTraits(places, setting);
}

void ScaledPoints::setTraits(std::span<const Place> places, const Setting& setting) {
    const double mean_length_m = kernel_.length_scale * std::sqrt(kernel_.aspect);
    const double cut = setting.roughness ? setting.roughness->short_m / mean_length_m : kInfinity;
    terms_ = splitAtLength(kernel_, cut);
    for (Vector* trait : {&body_, &bank_, &rough_, &own_variance_, &detail_variance_})
        trait->resize(size());
    const Index of_water = setting.waterway ? std::tuple_size_v<Waterway::Lift> : 0;
    const bool has_trough = setting.shore && setting.bank_shape == BankShape::Trough;
    lifts_.resize(size(), of_water + (has_trough ? 1 : 0));
    for (Index i = 0; i < size(); ++i) {
        const Traits traits = setting.traitsAt(places[i]);
        body_[i] = traits.body;
        bank_[i] = traits.bank;
        rough_[i] = traits.rough;
        for (Index k = 0; k < of_water; ++k) lifts_(i, k) = traits.water_lift[k] / mean_length_m;
        if (has_trough) lifts_(i, of_water) = traits.shore_lift_m / kernel_.shortestLength();
        own_variance_[i] = kernel_.signal_var * traits.own_variance;
        detail_variance_[i] = kernel_.signal_var * traits.detail_variance;
    }
}

Vector ScaledPoints::variances() const {
    if (terms_.empty()) return Vector::Constant(size(), kernel_.signal_var);
    Eigen::ArrayXd shares = Eigen::ArrayXd::Zero(size());
    for (const KernelTerm& term : terms_)
        shares += term.steady + term.varied * rough_.array().square();
    const Vector shared =
        kernel_.signal_var * shares * (body_.array().square() + bank_.array().square());
    return shared + own_variance_ + detail_variance_;
}

LocalColumn ScaledPoints::localFrom(Index first) const {
    return {body_.data() + first, bank_.data() + first, rough_.data() + first};
}

void ScaledPoints::fill(std::span<double> entries) const {
    if (kernel_.broad.share == 0) return kernel_.family->fill(kernel_.signal_var, entries);
    thread_local std::vector<double> of_broad;
    of_broad.resize(entries.size());
    Eigen::Map<Vector> fine(entries.data(), std::ssize(entries));
    Eigen::Map<Vector> broad(of_broad.data(), fine.size());
    broad = fine * (1 / square(kernel_.broad.length));
    kernel_.family->fill(kernel_.broad.share * kernel_.signal_var, of_broad);
    kernel_.family->fill((1 - kernel_.broad.share) * kernel_.signal_var, entries);
    fine += broad;
}

void ScaledPoints::fillLocal(const LocalColumn& rows, const LocalColumn& own,
                             std::span<double> entries) const {
    thread_local std::vector<double> squares;
    thread_local std::vector<double> correlations;
    squares.assign(entries.begin(), entries.end());
    correlations.resize(entries.size());
    std::ranges::fill(entries, 0.0);
    for (const KernelTerm& term : terms_) {
        Vector::Map(correlations.data(), std::ssize(entries)) =
            Vector::Map(squares.data(), std::ssize(entries)) * (1 / square(term.length));
        kernel_.family->fill(kernel_.signal_var, correlations);
        addLocalTerm(rows, entries.size(), own, term.steady, term.varied, correlations.data(),
                     entries.data());
    }
}

void ScaledPoints::column(const ScaledPoints& other, Index which, double* out, Index first) const {
    const std::size_t count = size() - first;
    squaredDistances(x_.data() + first, y_.data() + first, count, other.x_[which], other.y_[which],
                     out);
    if (terms_.empty()) return fill({out, count});
    for (Index k = 0; k < lifts_.cols(); ++k)
        addSquaredGaps(lifts_.col(k).data() + first, count, other.lifts_(which, k), out);
    fillLocal(localFrom(first), other.localFrom(which), {out, count});
}

Matrix ScaledPoints::covariance(const ScaledPoints& other) const {
    Matrix result(size(), other.size());
    for (Index i = 0; i < other.size(); ++i) column(other, i, result.data() + i * size());
    return result;
}

Matrix ScaledPoints::lowerCovariance() const {
    Matrix result(size(), size());
    parallelChunks(size(), 512, [&](std::size_t first, std::size_t count) {
        for (Index i = first; i < static_cast<Index>(first + count); ++i)
            column(*this, i, &result(i, i), i);
    });
    if (own_variance_.size() > 0) result.diagonal() += own_variance_;
    return result;
}

Matrix covariance(const Kernel& kernel, std::span<const Point> rows,
                  std::span<const Point> columns) {
    const Point origin = rows.empty() ? Point{} : rows.front();
    return ScaledPoints(kernel, origin, rows).covariance(ScaledPoints(kernel, origin, columns));
}

bool choleskyInPlace(Matrix& matrix, const Progress& progress) {
    // Small matrices are one block. Large ones share each block's update among the threads.
    const Index size = matrix.rows();
    const Index block = size <= 768 ? size : 256;
    for (Index start = 0; start < size; start += block) {
        const Index width = std::min(block, size - start);
        const Index rest = start + width;
        Eigen::Ref<Matrix> pivot = matrix.block(start, start, width, width);
        // Eigen's own call first scans for NaN, which for a small block takes a third as long.
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', static_cast<lapack_int>(width), pivot.data(),
                                static_cast<lapack_int>(pivot.outerStride())) != 0)
            return false;
        if (!pivot.diagonal().allFinite()) return false;
        if (rest == size) break;
        parallelChunks(size - rest, block, [&](std::size_t first, std::size_t count) {
            pivot.triangularView<Eigen::Lower>().transpose().solveInPlace<Eigen::OnTheRight>(
                matrix.block(rest + first, start, count, width));
        });
        parallelChunks(size - rest, block, [&](std::size_t first, std::size_t count) {
            const Index column = rest + first;
            const Index below = size - column - count;
            const auto top = matrix.block(column, start, count, width);
            matrix.block(column, column, count, count)
                .selfadjointView<Eigen::Lower>()
                .rankUpdate(top, -1);
            matrix.block(column + count, column, below, count).noalias() -=
                matrix.block(column + count, start, below, width) * top.transpose();
        });
        progress.report("Fitting", 1 - std::pow(real(size - rest) / real(size), 3));
    }
    return true;
}

Matrix observationFactor(const Prior& prior, std::span<const Observation> observations,
                         const Progress& progress) {
    if (observations.empty()) return {};
    const ScaledPoints points(prior.kernel, observations.front().position,
                              positionsOf(observations));
    return observationFactor(prior, observations, points, progress);
}

Matrix observationFactor(const Prior& prior, std::span<const Observation> observations,
                         const ScaledPoints& points, const Progress& progress) {
    for (double extra = 0; extra < 1e-2; extra = std::max(1e-10, 100 * extra)) {
        Matrix factor = points.lowerCovariance();
        addTrackErrors(prior.track, observations, factor);
        for (Index i = 0; i < factor.rows(); ++i) {
            factor(i, i) +=
                prior.safeNoiseVar() / observations[i].count + extra * prior.kernel.signal_var;
        }
        if (choleskyInPlace(factor, progress)) return factor;
    }
    fail(
        "the samples' covariance cannot be factorised; check the positions and the model's "
        "numbers");
}

Matrix soundFactor(const Matrix& covariance, double scale) {
    constexpr double kLeastExtra = 1e-12;
    constexpr double kGrowth = 100;
    double extra = 0;
    while (extra < scale) {
        Matrix factor = covariance;
        factor.diagonal().array() += extra;
        if (choleskyInPlace(factor)) {
            factor.triangularView<Eigen::StrictlyUpper>().setZero();
            return factor;
        }
        extra = std::max(kGrowth * extra, kLeastExtra * scale);
    }
    fail("the model cannot be solved; check the samples' positions, times and depths");
}

void solveLower(const Eigen::Ref<const Matrix>& lower, Eigen::Ref<Matrix> right) {
    if (right.size() == 0) return;
    if (right.cols() == 1) return lower.triangularView<Eigen::Lower>().solveInPlace(right.col(0));
    lower.triangularView<Eigen::Lower>().solveInPlace(right);
}

void solveLowerTransposed(const Eigen::Ref<const Matrix>& lower, Eigen::Ref<Matrix> right) {
    if (right.size() == 0) return;
    if (right.cols() == 1)
        return lower.triangularView<Eigen::Lower>().transpose().solveInPlace(right.col(0));
    lower.triangularView<Eigen::Lower>().transpose().solveInPlace(right);
}

Matrix inverseFromFactor(const Matrix& lower) {
    Matrix inverse = lower;
    const auto size = static_cast<lapack_int>(lower.rows());
    if (size > 0) LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', size, inverse.data(), size);
    inverse.triangularView<Eigen::StrictlyUpper>() = inverse.transpose();
    return inverse;
}

Vector centredValues(const Prior& prior, std::span<const Observation> observations) {
    Vector values(observations.size());
    for (Index i = 0; i < values.size(); ++i) values[i] = observations[i].value - prior.mean;
    return values;
}

}  // namespace transect
