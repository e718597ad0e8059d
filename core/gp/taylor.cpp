#include "core/gp/taylor.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/gp/kernel_column.h"
#include "core/gp/series_column.h"

namespace transect {
namespace {

/// Sums are split this many ways whatever the number of threads, so that they round the same.
constexpr Index kShares = 8;

/// One column's point and shift, side by side in memory.
struct ColumnPoint {
    Vector position;
    Vector shift;
};

}  // namespace

FirstFit::FirstFit(const Covariance* family, double signal_var, double noise_var, Matrix positions,
                   Vector values, const Progress& progress)
    : family_(family),
      signal_var_(signal_var),
      noise_var_(noise_var),
      positions_(std::move(positions)),
      values_(std::move(values)) {
    for (double extra = 1e-10 * signal_var;; extra *= 100) {
        packed_ = kernelMatrix(positions_, positions_);
        packed_.diagonal().array() += noise_var_;
        if (choleskyInPlace(packed_, progress)) break;
        if (extra > 1e-3 * signal_var) fail("the samples' covariance cannot be factorised");
        noise_var_ = noise_var + extra;
    }
    weights_ = solve(values_);
}

Matrix FirstFit::kernelMatrix(const Matrix& rows, const Matrix& columns) const {
    Matrix result(rows.rows(), columns.rows());
    parallelChunks(columns.rows(), 256, [&](std::size_t first, std::size_t count) {
        for (Index j = first; j < static_cast<Index>(first + count); ++j) {
            if (rows.cols() == 2) {
                double* column = result.col(j).data();
                const auto length = static_cast<std::size_t>(rows.rows());
                squaredDistances(rows.col(0).data(), rows.col(1).data(), length, columns(j, 0),
                                 columns(j, 1), column);
                family_->fill(signal_var_, {column, length});
            } else {
                result.col(j) =
                    (rows.rowwise() - columns.row(j)).rowwise().norm().unaryExpr([this](double r) {
                        return signal_var_ * family_->at(r);
                    });
            }
        }
    });
    return result;
}

// The factor is read once in each direction, so memory sets the pace, and two threads read faster
// than one.
Vector FirstFit::solve(Vector right) const {
    constexpr Index kBlock = 256;
    const Index size = right.size();
    const auto halves = [](Index count, const std::function<void(Index, Index)>& work) {
        parallelChunks(count, std::max<Index>(count / 2 + 1, kBlock / 2),
                       [&](std::size_t first, std::size_t part) { work(first, part); });
    };
    for (Index start = 0; start < size; start += kBlock) {
        const Index width = std::min(kBlock, size - start);
        solveLower(packed_.block(start, start, width, width), right.segment(start, width));
        halves(size - start - width, [&](Index first, Index count) {
            right.segment(start + width + first, count).noalias() -=
                packed_.block(start + width + first, start, count, width) *
                right.segment(start, width);
        });
    }
    for (Index start = (size - 1) / kBlock * kBlock; start >= 0; start -= kBlock) {
        const Index width = std::min(kBlock, size - start);
        const Index below = size - start - width;
        halves(below > 0 ? width : 0, [&](Index first, Index count) {
            right.segment(start + first, count).noalias() -=
                packed_.block(start + width, start + first, below, count).transpose() *
                right.tail(below);
        });
        solveLowerTransposed(packed_.block(start, start, width, width),
                             right.segment(start, width));
    }
    return right;
}

Matrix FirstFit::solveMany(Matrix right) const {
    solveLower(packed_, right);
    solveLowerTransposed(packed_, right);
    return right;
}

TaylorSeries::TaylorSeries(const FirstFit& fit, Matrix shifts)
    : fit_(fit), shifts_(std::move(shifts)), weights_{fit.weights()} {
    if (shifts_.rows() != fit.positions().rows() || shifts_.cols() != fit.positions().cols())
        fail("there must be one shift for each sample");
    if (fit.family()->highestOrder() == 0)
        fail(
            "the {} kernel is not smooth enough for a Taylor series; use the method update or "
            "refit",
            fit.family()->name());
}

std::vector<Matrix> TaylorSeries::kernelSeries(const Matrix& rows, const Matrix& row_shifts,
                                               Index first, Index count, int order) const {
    std::vector<Matrix> terms(order + 1, Matrix(rows.rows(), count));
    for (Index j = 0; j < count; ++j) {
        const Matrix offsets = rows.rowwise() - fit_.positions().row(first + j);
        const Matrix moves = row_shifts.rowwise() - shifts_.row(first + j);
        const Vector q0 = offsets.rowwise().squaredNorm();
        const Vector q1 = 2 * offsets.cwiseProduct(moves).rowwise().sum();
        const Vector q2 = moves.rowwise().squaredNorm();
        for (Index i = 0; i < rows.rows(); ++i) {
            const PowerSeries series =
                fit_.family()->series(q0[i], q1[i], q2[i], q2[i] > 0 ? order : 0);
            for (int n = 0; n <= order; ++n) terms[n](i, j) = fit_.signalVar() * series[n];
        }
    }
    return terms;
}

// cₙ = −K₀⁻¹ Σⱼ Kⱼ cₙ₋ⱼ
void TaylorSeries::extendTo(int order) {
    if (order > kHighestSeriesOrder)
        fail("the series goes up to order {}, not {}", kHighestSeriesOrder, order);
    const Matrix& positions = fit_.positions();
    const Index size = positions.rows();
    for (int n = static_cast<int>(weights_.size()); n <= order; ++n) {
        Matrix sums = Matrix::Zero(size, kShares);
        parallelFor(kShares, [&](std::size_t share) {
            std::array<const double*, kHighestSeriesOrder + 1> along{};
            std::array<double*, kHighestSeriesOrder + 1> into{};
            PowerSeries scale{};
            for (Index column = share; column < size; column += kShares) {
                for (int j = 1; j <= n; ++j) {
                    along[j] = weights_[n - j].data();
                    scale[j] = weights_[n - j][column];
                    into[j] = sums.col(share).data();
                }
                if (!fit_.family()->isGaussian()) {
                    const std::vector<Matrix> terms =
                        kernelSeries(positions, shifts_, column, 1, n);
                    for (int j = 1; j <= n; ++j) sums.col(share) += scale[j] * terms[j];
                    continue;
                }
                // K is symmetric, so each entry above the diagonal serves its row and its column.
                const ColumnPoint point{positions.row(column), shifts_.row(column)};
                sums(column, share) += applySeriesColumn(
                    {positions.data(), shifts_.data(), static_cast<std::size_t>(size),
                     static_cast<int>(positions.cols())},
                    {fit_.packed().col(column).data(), 0, static_cast<std::size_t>(column),
                     point.position.data(), point.shift.data(), n, along.data(), scale.data(),
                     into.data()});
            }
        });
        weights_.push_back(fit_.solve(-sums.rowwise().sum()));
    }
}

// The n-th term is Σⱼ Aⱼ cₙ₋ⱼ.
Matrix TaylorSeries::meanTerms(const Matrix& queries, int order) const {
    const Matrix still = Matrix::Zero(queries.rows(), queries.cols());
    std::vector<Matrix> shares(kShares, Matrix::Zero(queries.rows(), order + 1));
    parallelFor(kShares, [&](std::size_t share) {
        for (Index column = share; column < shifts_.rows(); column += kShares) {
            const std::vector<Matrix> terms = kernelSeries(queries, still, column, 1, order);
            for (int n = 0; n <= order; ++n) {
                for (int j = 0; j <= n; ++j)
                    shares[share].col(n) += weights_.at(n - j)[column] * terms[j];
            }
        }
    });
    for (Index share = 1; share < kShares; ++share) shares[0] += shares[share];
    return shares[0];
}

Vector TaylorSeries::mean(const Matrix& queries, const Matrix& cross, int order) const {
    if (!fit_.family()->isGaussian()) return meanTerms(queries, order).rowwise().sum();
    // In the sum of all terms, Aⱼ meets c₀ + … + c(order − j).
    Matrix partial(cross.cols(), order + 1);
    for (int j = order; j >= 0; --j)
        partial.col(j) =
            j == order ? weights_[0] : Vector(partial.col(j + 1) + weights_.at(order - j));
    const Matrix still = Matrix::Zero(queries.rows(), queries.cols());
    Matrix sums = Matrix::Zero(queries.rows(), kShares);
    parallelFor(kShares, [&](std::size_t share) {
        const std::array<const double*, kHighestSeriesOrder + 1> along{};
        std::array<double*, kHighestSeriesOrder + 1> into{};
        into.fill(sums.col(share).data());
        for (Index column = share; column < cross.cols(); column += kShares) {
            const ColumnPoint point{fit_.positions().row(column), shifts_.row(column)};
            const Vector scale = partial.row(column);
            const auto rows = static_cast<std::size_t>(queries.rows());
            applySeriesColumn(
                {queries.data(), still.data(), rows, static_cast<int>(queries.cols())},
                {cross.col(column).data(), 0, rows, point.position.data(), point.shift.data(),
                 order, along.data(), scale.data(), into.data()});
            sums.col(share) += scale[0] * cross.col(column);
        }
    });
    return sums.rowwise().sum();
}

// With C(t) = K(t)⁻¹ A(t)ᵀ, Cₙ = K₀⁻¹ (Aₙᵀ − Σⱼ Kⱼ Cₙ₋ⱼ), and the covariance loses A(t) C(t).
std::vector<std::pair<Matrix, Matrix>> TaylorSeries::explained(const Matrix& queries,
                                                               int order) const {
    const Index size = fit_.positions().rows();
    const std::vector<Matrix> among = kernelSeries(fit_.positions(), shifts_, 0, size, order);
    const std::vector<Matrix> cross =
        kernelSeries(queries, Matrix::Zero(queries.rows(), queries.cols()), 0, size, order);
    std::vector<Matrix> solved;
    for (int n = 0; n <= order; ++n) {
        Matrix right = cross[n].transpose();
        for (int j = 1; j <= n; ++j) right.noalias() -= among[j] * solved[n - j];
        solved.push_back(fit_.solveMany(std::move(right)));
    }
    std::vector<std::pair<Matrix, Matrix>> pairs;
    for (int j = order; j >= 0; --j)
        pairs.emplace_back(
            cross[j], j == order ? solved[0] : Matrix(pairs.back().second + solved[order - j]));
    return pairs;
}

Matrix TaylorSeries::covariance(const Matrix& queries, int order) const {
    Matrix result = fit_.kernelMatrix(queries, queries);
    for (const auto& [cross, solved] : explained(queries, order))
        result.noalias() -= cross * solved;
    return result;
}

Vector TaylorSeries::variance(const Matrix& queries, int order) const {
    Vector result = Vector::Constant(queries.rows(), fit_.signalVar());
    for (const auto& [cross, solved] : explained(queries, order))
        result -= cross.cwiseProduct(solved.transpose()).rowwise().sum();
    return result;
}

}  // namespace transect
