#include "core/model/fit.h"

#include "core/gp/exact_gp.h"
#include "core/gp/local_gp.h"
#include "core/gp/tiled_gp.h"

namespace transect {
namespace {

constexpr std::size_t kMostSolvedExactly = 800;

}  // namespace

bool isSolvedExactly(const Prior& prior, std::size_t samples) {
    // Far samples still matter to the smoothest kernel, and its dense grids are cheap.
    return samples <= (prior.kernel.isGaussian() ? 3000 : kMostSolvedExactly);
}

ModelPtr fitModel(const Prior& prior, std::span<const Observation> observations, bool exact,
                  const Progress& progress) {
    if (!exact && !isSolvedExactly(prior, observations.size())) return tiledGp(prior, observations);
    return exactGp(prior, observations, exact ? DenseQueries::SolveEach : DenseQueries::Share,
                   progress);
}

bool isSolvedExactly(const WeightedPrior& member, std::size_t samples) {
    // Each pool of a waterway has a solve of its own.
    constexpr std::size_t kMostInWaterway = 400;
    if (member.setting.waterway) return samples <= kMostInWaterway;
    if (!member.setting.isPlain()) return samples <= kMostSolvedExactly;
    return isSolvedExactly(member.prior, samples);
}

ModelPtr fitModel(const WeightedPrior& member, std::span<const Observation> observations,
                  bool exact, const Progress& progress) {
    if (member.setting.isPlain()) return fitModel(member.prior, observations, exact, progress);
    const bool is_whole = exact || isSolvedExactly(member, observations.size());
    return localGp(member.prior, member.setting, observations, is_whole);
}

}  // namespace transect
