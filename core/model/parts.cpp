#include "core/model/parts.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/model/prior_search.h"

namespace transect {
namespace {

/// Fewer samples cannot tell the parts apart.
constexpr std::size_t kLeastForParts = 300;
/// In the likelihood's logarithm. A part's two numbers gain about 2 by chance, and several times
/// that from an unevenness of the field.
constexpr double kLeastGainOfPart = 10;
/// An error that lasted longer than this share of the gap between tracks could not be told from the
/// field.
constexpr double kLongestTrackErrorShare = 0.5;

class PartsSearch {
public:
    PartsSearch(std::span<const Observation> observations, const ModelSpec& options, double gap_m,
                Progress progress)
        : observations_(observations),
          options_(options),
          gap_m_(gap_m),
          progress_(std::move(progress)) {}

    WeightedPrior asSum(const WeightedPrior& member) const {
        using Extra = PriorSearch::Extra;
        const PriorSearch search(observations_, options_, member.setting);
        const double score_of_one = search.rescored({member.prior, member.setting}).score;
        const Prior wide = acrossGaps(member);
        const Candidate two = search.refine({withDetail(wide, member.prior), member.setting},
                                            {Extra::Broad}, progress_);
        if (!std::isnan(observations_.front().along_m)) {
            const Candidate three = search.refine({withTrack(two.prior, wide), member.setting},
                                                  {Extra::Broad, Extra::Track}, progress_);
            if (three.score > std::max(score_of_one, two.score) + kLeastGainOfPart)
                return {three.prior, member.weight, member.setting};
        }
        if (two.score > score_of_one + kLeastGainOfPart)
            return {two.prior, member.weight, member.setting};
        return member;
    }

private:
    /// One part, of samples so far apart that all which is finer than the gaps passes for noise.
    /// With all the samples, the short distances would outvote the gaps.
    Prior acrossGaps(const WeightedPrior& member) const {
        constexpr std::size_t kMost = 1000;
        const Observations apart =
            pick(observations_, thinned(positionsOf(observations_), gap_m_ / 2, kMost));
        const PriorSearch search(apart, options_, member.setting);
        const Kernel& kernel = member.prior.kernel;
        // One part takes the roughest kernel to explain what the other parts now will.
        const bool is_stand_in = kernel.family == &exponential() && !options_.family;
        Candidate start = search.scan(is_stand_in ? &matern32() : kernel.family);
        start.prior.kernel.aspect = kernel.aspect;
        start.prior.kernel.angle = kernel.angle;
        return search.refine(start, {}, progress_).prior;
    }

    /// Where to begin: what `wide` takes for noise is detail, a quarter as long at most.
    static Prior withDetail(const Prior& wide, const Prior& one_part) {
        Prior sum{wide.kernel, one_part.noise_var, wide.mean};
        Kernel& kernel = sum.kernel;
        kernel.signal_var += wide.safeNoiseVar();
        kernel.length_scale = std::min(one_part.kernel.length_scale, wide.kernel.length_scale / 4);
        kernel.broad = {wide.kernel.signal_var / kernel.signal_var,
                        wide.kernel.length_scale / kernel.length_scale};
        return sum;
    }

    /// Where to begin: a third of that detail is the track's.
    Prior withTrack(Prior sum, const Prior& wide) const {
        const double detail_var =
            std::min(wide.noise_var, (1 - sum.kernel.broad.share) * sum.kernel.signal_var);
        sum.track = {std::max(sum.safeNoiseVar(), detail_var / 3),
                     kLongestTrackErrorShare * gap_m_ / PriorSearch::kMostTrackLengthening};
        return sum;
    }

    std::span<const Observation> observations_;
    const ModelSpec& options_;
    double gap_m_;
    Progress progress_;
};

}  // namespace

PriorMixture withParts(PriorMixture priors, std::span<const Observation> observations,
                       const ModelSpec& options, const Progress& progress) {
    // The smoothest kernel fills the gaps best only if there is no detail, and no error along the
    // tracks.
    if (observations.size() <= kLeastForParts || priors.front().prior.kernel.isGaussian())
        return priors;
    const SampleSpacing spacing = spacingOf(positionsOf(observations));
    if (!spacing.is_on_tracks) return priors;
    const PartsSearch search(observations, options, spacing.gap_m,
                             progress.pinned("Learning the model's parts", 0.5));
    parallelFor(priors.size(), [&](std::size_t i) { priors[i] = search.asSum(priors[i]); });

    // An error along the tracks looks like a grain, so a grain that was only half believed is now
    // explained.
    const bool is_grain_hedged = priors.size() == 2 && !priors.front().setting.shore;
    if (is_grain_hedged && priors.back().prior.track.variance > 0)
        return {{priors.back().prior, 1, priors.back().setting}};
    return priors;
}

}  // namespace transect
