#include "core/gp/sum_learning.h"

#include <numeric>

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/gp/minimise.h"

namespace transect {
namespace {

/// One number of a kernel. The search moves it in steps from where it began.
struct Number {
    double* value;
    /// The part that it shapes. Null for a variance.
    const Part* shapes;
    /// What a step adds. At 0, a step multiplies by e.
    double step;
    /// How many steps from the start it is expected to lie.
    double leeway;
};

// A part that the readings do not ask for must be free to vanish. A scale is a fair guess, and a
// covariate's span is held closer, since many of them can fit anything.
constexpr double kVarianceLeeway = 4;
constexpr double kScaleLeeway = 1.5;
constexpr double kSpanLeeway = 1;
constexpr double kGrainLeeway = 0.4;
constexpr double kDriftLeeway = 3;
// An error of the track that could be large, or last for long, would hide a change of the field.
constexpr double kTrackLeeway = 0.4;
constexpr double kTrackVarianceLeeway = 0.6;

/// The variances come first, in the order of the parts, and then the noise.
std::vector<Number> numbersOf(KernelSum& kernel) {
    std::vector<Number> numbers;
    for (Part& part : kernel.parts)
        numbers.push_back({&part.variance, nullptr, 0,
                           part.is_of_track ? kTrackVarianceLeeway : kVarianceLeeway});
    numbers.push_back({&kernel.noise_var, nullptr, 0, kVarianceLeeway});
    for (Part& part : kernel.parts) {
        for (double* scale : {&part.length_m, &part.duration_s, &part.thickness_m}) {
            const double leeway = part.is_of_track ? kTrackLeeway : kScaleLeeway;
            if (std::isfinite(*scale)) numbers.push_back({scale, &part, 0, leeway});
        }
        for (double& span : part.spans) {
            if (std::isfinite(span)) numbers.push_back({&span, &part, 0, kSpanLeeway});
        }
        for (const auto axis : {&Point::x, &Point::y}) {
            if (part.grain) numbers.push_back({&((*part.grain).*axis), &part, 1, kGrainLeeway});
            const double speed = part.length_m / part.duration_s;
            if (part.drift_mps)
                numbers.push_back({&((*part.drift_mps).*axis), &part, speed, kDriftLeeway});
        }
    }
    return numbers;
}

double moved(double value, double step, double steps) {
    return step == 0 ? value * std::exp(steps) : value + step * steps;
}

/// How the likelihood's logarithm changes with one part.
struct PartSlopes {
    /// With the logarithm of its variance.
    double by_variance = 0;
    /// With each of its scaled inputs.
    Matrix by_input;
};

/// `by_entry` is twice the slope with each entry of the covariance, in its lower triangle.
PartSlopes slopesOf(const Part& part, const Matrix& scaled, const Matrix& by_entry) {
    // The family's own slope is not vectorised, and this difference is.
    constexpr double kStep = 1e-6;
    const Index size = scaled.rows();
    PartSlopes slopes{part.variance * by_entry.trace() / 2};
    Matrix pulls = Matrix::Zero(size, size);
    Vector near(size);
    Vector far(size);
    Vector steps(size);
    for (Index column = 0; column + 1 < size; ++column) {
        const Index count = size - column - 1;
        squaredDistances(scaled, scaled, column, near.head(count));
        steps.head(count) = kStep * (near.head(count).array() + kStep);
        far.head(count) = near.head(count) + steps.head(count);
        part.family->fill(part.variance, {near.data(), static_cast<std::size_t>(count)});
        part.family->fill(part.variance, {far.data(), static_cast<std::size_t>(count)});
        const auto weights = by_entry.col(column).tail(count);
        slopes.by_variance += weights.dot(near.head(count));
        pulls.col(column).tail(count) =
            2 * weights.array() * (far - near).head(count).array() / steps.head(count).array();
    }
    const Vector totals = pulls.rowwise().sum() + pulls.colwise().sum().transpose();
    slopes.by_input = totals.asDiagonal() * scaled;
    slopes.by_input.noalias() -= pulls.selfadjointView<Eigen::Lower>() * scaled;
    return slopes;
}

/// The likelihood's logarithm for one block. `gradient` is empty, or takes the slope with each
/// number, whose steps are those of `steps`.
double blockLikelihood(KernelSum kernel, const SumData& block, std::span<const Number> steps,
                       std::span<double> gradient) {
    const Matrix factor = soundFactor(readingCovariance(kernel, block), kernel.signalVar());
    Vector weights = block.values.array() - kernel.mean;
    solveLower(factor, weights);
    const double likelihood = -weights.squaredNorm() / 2 - factor.diagonal().array().log().sum();
    if (gradient.empty()) return likelihood;

    solveLowerTransposed(factor, weights);
    const Matrix by_entry = weights * weights.transpose() - inverseFromFactor(factor);
    const Matrix lifts = liftsOf(kernel, block.inputs);
    std::vector<PartSlopes> slopes;
    for (const Part& part : kernel.parts) {
        slopes.push_back(slopesOf(part, scaledFor(part, block.inputs, lifts), by_entry));
        gradient[slopes.size() - 1] = slopes.back().by_variance;
    }
    gradient[slopes.size()] =
        kernel.noise_var * by_entry.diagonal().cwiseQuotient(block.counts).sum() / 2;

    constexpr double kNudge = 1e-6;
    const std::vector<Number> numbers = numbersOf(kernel);
    for (std::size_t i = slopes.size() + 1; i < numbers.size(); ++i) {
        const Part& part = *numbers[i].shapes;
        const Matrix before = scaledFor(part, block.inputs, lifts);
        const double value = *numbers[i].value;
        *numbers[i].value = moved(value, steps[i].step, kNudge);
        const Matrix change = (scaledFor(part, block.inputs, lifts) - before) / kNudge;
        *numbers[i].value = value;
        gradient[i] = change.cwiseProduct(slopes[&part - kernel.parts.data()].by_input).sum();
    }
    return likelihood;
}

/// `size` readings, out of the `among` that are nearest to a random one by these columns.
std::vector<Index> blockAround(const SumData& data, const Vector& scales, Index among, Index size,
                               Random& random) {
    const auto centre = static_cast<Index>(random.below(data.size()));
    const Matrix offsets =
        data.inputs.leftCols(scales.size()).rowwise() - data.inputs.row(centre).head(scales.size());
    const Vector distances = (offsets * scales.asDiagonal()).rowwise().squaredNorm();
    std::vector<Index> rows(data.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::nth_element(rows, rows.begin() + among - 1, {},
                             [&](Index row) { return std::pair(distances[row], row); });
    std::sort(rows.begin(), rows.begin() + among);
    for (Index i = 0; i < size; ++i) std::swap(rows[i], rows[i + random.below(among - i)]);
    rows.resize(size);
    return rows;
}

/// Times are large numbers, whose differences would lose their last digits.
SumData centred(SumData block) {
    const double first_s = block.inputs(0, kTime);
    block.inputs.col(kTime).array() -= first_s;
    return block;
}

}  // namespace

SumLikelihood::SumLikelihood(const SumData& data, std::size_t blocks, Index block_size) {
    if (data.size() <= 2 * block_size) {
        blocks_.push_back(centred(data));
        return;
    }
    const Vector ranges = data.inputs.colwise().maxCoeff() - data.inputs.colwise().minCoeff();
    const auto per = [](double range) { return range > 0 ? 1 / range : 0; };
    const double per_metre = per(std::max(ranges[kX], ranges[kY]));
    // Blocks of one place show how it changes, and blocks of one time how places differ.
    const Vector by_place{{per_metre, per_metre}};
    const Vector by_place_and_time{{per_metre, per_metre, 2 * per(ranges[kTime])}};
    blocks_.resize(blocks);
    parallelFor(blocks, [&](std::size_t i) {
        Random random(1, i);
        const double thinning =
            std::pow(real(data.size()) / real(block_size), real(i) / real(blocks - 1));
        const Index among = std::min<Index>(data.size(), std::lround(thinning * real(block_size)));
        const Vector& scales = i % 2 == 0 ? by_place : by_place_and_time;
        blocks_[i] = centred(data.rows(blockAround(data, scales, among, block_size, random)));
    });
}

Index SumLikelihood::readings() const {
    return std::ssize(blocks_) * blocks_.front().size();
}

double SumLikelihood::of(const KernelSum& kernel) const {
    double sum = 0;
    for (const SumData& block : blocks_) sum += blockLikelihood(kernel, block, {}, {});
    return sum;
}

KernelSum SumLikelihood::learn(const KernelSum& start, int most_steps,
                               const Progress& progress) const {
    KernelSum origin = start;
    const std::vector<Number> steps = numbersOf(origin);
    const auto kernelAt = [&](std::span<const double> at) {
        KernelSum kernel = start;
        const std::vector<Number> numbers = numbersOf(kernel);
        for (std::size_t i = 0; i < at.size(); ++i)
            *numbers[i].value = moved(*numbers[i].value, steps[i].step, at[i]);
        return kernel;
    };
    constexpr double kMostLeeways = 4;
    Search search{.most_evaluations = most_steps};
    for (const Number& number : steps)
        search.add(0, -kMostLeeways * number.leeway, kMostLeeways * number.leeway);
    // The search's first step is as long as the gradient, which must so be of the order of 1.
    const double scale = 1 / real(readings());
    int tried = 0;
    const auto cost = [&](std::span<const double> at, std::span<double> gradient) {
        progress.report("Learning the model", real(tried++) / most_steps);
        const KernelSum kernel = kernelAt(at);
        Vector likelihoods(blocks_.size());
        Matrix slopes(at.size(), blocks_.size());
        parallelFor(blocks_.size(), [&](std::size_t i) {
            const auto column = static_cast<Index>(i);
            likelihoods[column] =
                blockLikelihood(kernel, blocks_[i], steps, {slopes.col(column).data(), at.size()});
        });
        double total = -likelihoods.sum();
        for (std::size_t i = 0; i < at.size(); ++i) {
            const double pull = at[i] / square(steps[i].leeway);
            total += pull * at[i] / 2;
            gradient[i] = scale * (pull - slopes.row(static_cast<Index>(i)).sum());
        }
        return scale * total;
    };
    return kernelAt(minimiseWithGradient(search, cost).at);
}

double forecastError(const KernelSum& kernel, const SumData& data) {
    constexpr Index kMost = 1000;
    constexpr Index kStretches = 12;
    // The first stretches have too little before them to tell kernels apart.
    constexpr Index kFirstJudged = 3;
    std::vector<Index> by_time(data.size());
    std::iota(by_time.begin(), by_time.end(), 0);
    std::ranges::stable_sort(by_time, {}, [&](Index row) { return data.inputs(row, kTime); });
    const Index count = std::min(kMost, data.size());
    std::vector<Index> rows;
    for (Index i = 0; i < count; ++i) rows.push_back(by_time[i * data.size() / count]);
    const SumData some = data.rows(rows);

    // In the order of time, the factor's diagonal blocks turn the surprises into forecast errors.
    const Matrix factor = soundFactor(readingCovariance(kernel, some), kernel.signalVar());
    Vector surprises = some.values.array() - kernel.mean;
    solveLower(factor, surprises);
    double squares = 0;
    for (Index stretch = kFirstJudged; stretch < kStretches; ++stretch) {
        const Index first = stretch * count / kStretches;
        const Index size = (stretch + 1) * count / kStretches - first;
        squares +=
            (factor.block(first, first, size, size) * surprises.segment(first, size)).squaredNorm();
    }
    const Index judged = count - kFirstJudged * count / kStretches;
    return squares / real(judged);
}

Vector heldOutErrors(const KernelSum& kernel, const SumData& data,
                     const std::vector<std::vector<Index>>& groups) {
    const Matrix precision =
        inverseFromFactor(soundFactor(readingCovariance(kernel, data), kernel.signalVar()));
    const Vector weights = precision * (data.values.array() - kernel.mean).matrix();
    Vector errors(data.size());
    for (const std::vector<Index>& group : groups)
        errors(group) = Vector(precision(group, group).ldlt().solve(Vector(weights(group))));
    return errors;
}

}  // namespace transect
