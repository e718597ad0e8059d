#include "core/model/fit.h"

#include "core/gp/exact_gp.h"
#include "core/gp/local_gp.h"

namespace transect {

bool isSolvedExactly(const WeightedPrior& member, std::size_t samples) {
    // Beyond so many, tiles are quicker.
    constexpr std::size_t kMost = 800;
    // Far samples still matter to the smoothest kernel, and its dense grids are cheap.
    constexpr std::size_t kMostOfSmoothest = 3000;
    const bool is_smoothest = member.setting.isPlain() && member.prior.kernel.isGaussian();
    return samples <= (is_smoothest ? kMostOfSmoothest : kMost);
}

ModelPtr fitModel(const WeightedPrior& member, std::span<const Observation> observations,
                  bool exact, const Progress& progress) {
    const bool is_whole = exact || isSolvedExactly(member, observations.size());
    if (!is_whole || !member.setting.isPlain())
        return localGp(member.prior, member.setting, observations, is_whole, progress);
    const DenseQueries queries = exact ? DenseQueries::SolveEach : DenseQueries::Share;
    return exactGp(member.prior, observations, queries, progress);
}

ModelPtr fitModel(const Prior& prior, std::span<const Observation> observations, bool exact,
                  const Progress& progress) {
    return fitModel(WeightedPrior{prior}, observations, exact, progress);
}

}  // namespace transect
