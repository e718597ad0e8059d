#include "core/algorithms/refine/bound.h"

#include "core/mission/scoring.h"

namespace transect::refine {

BoundCheck::BoundCheck(const Belief& belief, const Region& water, double max_var,
                       const Progress& progress)
    : belief_(belief), max_var_(max_var), side_m_(std::sqrt(water.area())) {
    constexpr double kPoints = 10'000;
    points_ = water.spreadPoints(kPoints);
    map_ = belief.posterior(progress).predict(points_, progress);
    for (const double variance : map_.variance) excesses_.push_back(variance / aimFor(max_var));
}

double BoundCheck::aimFor(double max_var) {
    constexpr double kMargin = 0.9;
    return kMargin * max_var;
}

/// Under local scales, denser tracks keep finding rougher spots, so the largest variance never
/// settles. The bound is then for the mean, which is the expected squared error of the whole map.
bool BoundCheck::isGoodEnough() const {
    // The mean moves by about this much from one learning to the next.
    constexpr double kMeanMargin = 0.85;
    const Spread spread = spreadOf(excesses_);
    return spread.max <= 1 || (belief_.model().isLocal() && spread.mean <= kMeanMargin);
}

bool BoundCheck::isMet(const Setup& setup, const Progress& progress) const {
    // Of the deviation that was asked for. More would use up what the bound has to spare.
    constexpr double kMostDifferenceShare = 0.5;
    if (!isGoodEnough()) return false;
    if (spreadOf(excesses_).max <= 1) return true;
    // The user's map chooses its own kernel. Where it differs from the quick one, one is wrong.
    ModelSpec spec = setup.survey_model;
    spec.still = !belief_.model().changes();
    SurveyMapper whole(spec, belief_.samples(), setup.surroundings);
    const Prediction users = whole.map(progress)->predict(points_, progress);
    return rootMeanSquareError(users.mean, map_.mean) <= kMostDifferenceShare * std::sqrt(max_var_);
}

double BoundCheck::nextStageM(double driven_m) const {
    // In sides of the area: enough to reach the last few places.
    constexpr double kLeastSides = 1.5;
    // The variance falls about as the cube of the tracks' density. A new track mends a strip twice
    // as wide as the excess is.
    double growth = 0;
    for (const double excess : excesses_)
        growth += 2 * std::max(0.0, std::cbrt(excess) - 1) / real(excesses_.size());
    return kLeastSides * side_m_ + std::min(1.0, growth) * driven_m;
}

std::string BoundCheck::warning() const {
    const auto above =
        std::ranges::count_if(map_.variance, [&](double variance) { return variance > max_var_; });
    if (above == 0) return {};
    if (!isGoodEnough()) return kUnmet;
    return fmt::format(
        "The map meets max_var on average. In the roughest {} % of the area, its variance is "
        "higher.",
        std::ceil(100 * real(above) / real(excesses_.size())));
}

}  // namespace transect::refine
