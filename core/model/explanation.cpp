#include "core/model/explanation.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/sum_learning.h"
#include "core/model/change.h"
#include "core/model/explained_field.h"
#include "core/model/transform.h"
#include "core/model/validation.h"

namespace transect {
namespace {

/// A relation cannot be learned from fewer.
constexpr std::size_t kLeastKnown = 10;
/// The time of each trial grows with the cube of this.
constexpr std::size_t kMostInTrials = 700;

/// Nothing if it is known at too few samples, or is the same at all.
std::optional<ScaledCovariate> scaledOf(const Covariate& source, const Inputs& samples) {
    Observations known;
    for (const double value : source.at(samples).mean) {
        if (!std::isnan(value)) known.push_back({.value = value});
    }
    const Spread raw = spreadOf(known);
    if (known.size() < kLeastKnown || raw.min == raw.max) return std::nullopt;
    ScaledCovariate scaled{source};
    if (raw.min > 0 && isSkewed(known)) {
        scaled.log_floor = raw.min / 2;
        for (Observation& each : known) each.value = std::log(each.value);
    }
    scaled.mean = spreadOf(known).mean;
    scaled.deviation = spreadOf(known).deviation();
    return scaled;
}

Part relationTo(std::size_t covariates, double variance) {
    // Two typical samples are then less than a span apart, however many covariates there are.
    const double span = 2 * std::sqrt(real(covariates));
    return {.name = "covariates",
            .family = &matern52(),
            .variance = variance,
            .spans = std::vector(covariates, span)};
}

/// `plain`, with a smooth relation to the covariates, and one that differs from place to place.
KernelSum learnTogether(KernelSum plain, const SumData& data, const Part& relation, double extent_m,
                        const Progress& progress) {
    plain.parts.push_back(relation);
    plain.parts.push_back({.name = "local_covariates",
                           .variance = relation.variance / 10,
                           .length_m = extent_m / 5,
                           .spans = relation.spans});
    return learnedInFull(plain, data, progress);
}

/// Along a track the neighbours predict a reading so well that the likelihood has no use for a
/// noisy covariate, although only that can fill the gaps. So here the relation is learned first, by
/// itself.
KernelSum learnRelationFirst(const KernelSum& plain, const SumData& data, const Part& relation,
                             double gap_m, const Progress& progress) {
    KernelSum kernel = learnedInFull(
        {{relation}, relation.variance / 10, plain.mean, plain.mean_var}, data, progress);
    // What it leaves is the field's and not the sensor's, and some of it is shared with the ground
    // nearby.
    constexpr double kSharedShare = 0.5;
    constexpr double kNoiseShare = 0.05;
    const double left_var = kernel.noise_var;
    kernel.noise_var = kNoiseShare * left_var;
    kernel.parts.push_back(
        {.name = "broad", .variance = kSharedShare * left_var, .length_m = gap_m / 3});
    kernel.parts.push_back({.name = "fine", .variance = left_var, .length_m = gap_m / 100});
    return kernel;
}

KernelSum without(KernelSum kernel, std::size_t covariate) {
    for (Part& part : kernel.parts) {
        if (!part.spans.empty()) part.spans[covariate] = kInfinity;
    }
    return kernel;
}

/// Judges kernels as the map's validation does, on a share of the samples.
class Trial {
public:
    Trial(const SumData& data, std::span<const Observation> samples) {
        std::vector<std::size_t> order = Random(1).permutation(samples.size());
        order.resize(std::min(order.size(), kMostInTrials));
        data_ = data.rows({order.begin(), order.end()});
        const double block_m = heldOutBlockM(samples);
        std::map<std::pair<int, int>, std::vector<Index>> blocks;
        for (int i = 0; i < data_.size(); ++i) {
            const Point p = samples[order[i]].position;
            const std::pair block =
                block_m > 0 ? std::pair(floorToInt(p.x / block_m), floorToInt(p.y / block_m))
                            : std::pair(i, 0);
            blocks[block].push_back(i);
        }
        for (auto& [block, members] : blocks) groups_.push_back(std::move(members));
    }

    const SumData& data() const { return data_; }
    double errorOf(const KernelSum& kernel) const {
        return heldOutErrors(kernel, data_, groups_).array().square().mean();
    }
    /// For each of `covariates`, how much larger the error is without it, as a share.
    std::vector<double> helpOf(const KernelSum& kernel, std::size_t covariates) const {
        const double with_all = errorOf(kernel);
        std::vector<double> help(covariates);
        parallelFor(covariates, [&](std::size_t k) {
            help[k] = std::sqrt(errorOf(without(kernel, k)) / with_all) - 1;
        });
        return help;
    }

private:
    SumData data_;
    std::vector<std::vector<Index>> groups_;
};

std::vector<double> squaredSlopesOf(const KernelSum& kernel, const SumData& data) {
    // In a covariate's deviations, and about as large as the doubt of a mapped one.
    constexpr double kNudge = 0.5;
    const SumGp gp(kernel, data);
    const Vector before = gp.mean(data.inputs);
    std::vector<double> slopes;
    for (Index column = kFirstCovariate; column < data.inputs.cols(); ++column) {
        Matrix nudged = data.inputs;
        nudged.col(column).array() += kNudge;
        slopes.push_back(((gp.mean(nudged) - before) / kNudge).array().square().mean());
    }
    return slopes;
}

/// A model with one choice of covariates.
struct Attempt {
    Explanation explanation;
    /// The mean square of its errors in the trial. Infinite if too few samples have all the
    /// covariates.
    double error = kInfinity;
};

Attempt attemptWith(std::vector<ScaledCovariate> covariates, std::span<const Observation> modelled,
                    const KernelSum& plain, const Progress& progress) {
    const ExplainedSamples known(modelled, covariates);
    if (known.rows.size() < kLeastKnown) return {{.covariates = std::move(covariates)}};
    const Observations samples = pick(modelled, known.rows);
    const std::vector<Point> positions = positionsOf(samples);
    const Trial trial(known.data, samples);
    const Part relation = relationTo(covariates.size(), plain.mean_var);
    const double extent_m = std::max(1.0, Box::of(positions).diagonal());
    KernelSum kernel = learnTogether(plain, known.data, relation, extent_m, progress);
    const SampleSpacing spacing = spacingOf(positions);
    if (spacing.is_on_tracks && !plain.changes() && !plain.hasDepth()) {
        const KernelSum first =
            learnRelationFirst(plain, known.data, relation, spacing.gap_m, progress);
        if (trial.errorOf(first) < trial.errorOf(kernel)) kernel = first;
    }
    const std::vector<double> help = trial.helpOf(kernel, covariates.size());
    for (std::size_t k = 0; k < covariates.size(); ++k) covariates[k].help = help[k];
    return {{kernel, std::move(covariates), squaredSlopesOf(kernel, trial.data())},
            trial.errorOf(kernel)};
}

}  // namespace

Prediction ScaledCovariate::scaledAt(const Inputs& inputs) const {
    // Far beyond what the samples have seen, a relation is not followed any further.
    constexpr double kMostDeviations = 5;
    Prediction result(inputs.size());
    const auto given = inputs.covariates.find(source.name);
    std::vector<std::size_t> wanted;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        result.mean[i] = given == inputs.covariates.end() ? kNoValue : given->second[i];
        if (std::isnan(result.mean[i])) wanted.push_back(i);
    }
    if (!wanted.empty()) result.scatter(source.at(inputs.rows(wanted)), wanted);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        double& value = result.mean[i];
        if (std::isnan(value)) continue;
        if (log_floor > 0) {
            value = std::max(value, log_floor);
            result.variance[i] = std::log1p(result.variance[i] / square(value));
            value = std::log(value) - result.variance[i] / 2;
        }
        value = std::clamp((value - mean) / deviation, -kMostDeviations, kMostDeviations);
        result.variance[i] /= square(deviation);
    }
    return result;
}

std::optional<Explanation> learnExplanation(std::span<const Observation> modelled,
                                            const std::vector<Covariate>& covariates,
                                            const KernelSum& plain, const Progress& progress) {
    // Covariates that say the same hide each other's help, so only some go in each round.
    constexpr std::size_t kMostDroppedOfEach = 3;
    // By chance alone, a covariate that has been fitted helps a little.
    constexpr double kLeastHelp = 0.005;
    // One that explains less of the field's variance than this would not show in the map.
    constexpr double kLeastShareOfField = 0.001;
    const Inputs inputs = Inputs::of(modelled);
    std::vector<ScaledCovariate> kept;
    for (const Covariate& covariate : covariates) {
        if (const auto scaled = scaledOf(covariate, inputs)) kept.push_back(*scaled);
    }
    if (kept.empty()) return std::nullopt;
    Attempt best = attemptWith(kept, modelled, plain, progress);
    while (kept.size() > 1) {
        kept = best.explanation.covariates;
        std::ranges::stable_sort(kept, std::greater(), &ScaledCovariate::help);
        const bool has_idle = kept.back().help < kLeastHelp;
        const std::size_t least_left = kept.size() - 1 - kept.size() / kMostDroppedOfEach;
        // Even one that seems to help may only stand in for what the other parts could learn.
        kept.pop_back();
        while (kept.size() > std::max<std::size_t>(least_left, 1) && kept.back().help < kLeastHelp)
            kept.pop_back();
        Attempt fewer = attemptWith(kept, modelled, plain, progress);
        if (!has_idle && fewer.error > best.error + kLeastShareOfField * plain.mean_var) break;
        best = std::move(fewer);
    }
    if (std::isinf(best.error)) return std::nullopt;
    return best.explanation;
}

}  // namespace transect
