#include "core/model/cleaning/track_filter.h"

namespace transect {
namespace {

/// A slope is forgotten over so many steps, and the whole course over so many.
constexpr double kSlopeSteps = 8;
constexpr double kCourseSteps = 30;
constexpr double kWallsPerStep = 5e-4;
/// On a steep flank, one surprise is followed by another of its size, but seldom by its undoing.
constexpr double kFlankShare = 0.15;
constexpr double kCrestShare = 0.05;
/// Rough ground may end at any step, as a plume does.
constexpr double kCalmingShare = 0.05;
/// The scale follows about the last seven readings. No ground is much calmer than the typical.
constexpr double kScaleGain = 0.15;
constexpr double kCalmestShare = 0.2;

}  // namespace

TrackFilter::TrackFilter(double value, double noise_var, const Liveliness& liveliness)
    : level_(value),
      slope_var_(liveliness.slope),
      noise_var_(noise_var),
      typical_var_(liveliness.noise_var) {}

TrackFilter::Outlook TrackFilter::ahead(double steps, const Liveliness& liveliness) const {
    // The slope is an Ornstein-Uhlenbeck process, and the level its integral.
    const double kept = std::exp(-steps / kSlopeSteps);
    const double reach = kSlopeSteps * (1 - kept);
    const double by_slope =
        square(kSlopeSteps) * (2 * steps / kSlopeSteps - 3 + 4 * kept - square(kept));
    Outlook outlook{.steps = steps, .slope = kept * slope_};
    outlook.level_var = level_var_ + 2 * reach * covariance_ + square(reach) * slope_var_ +
                        liveliness.slope * by_slope + liveliness.walk * steps;
    outlook.covariance =
        kept * (covariance_ + reach * slope_var_) + liveliness.slope * reach * (1 - kept);
    outlook.slope_var = square(kept) * slope_var_ + liveliness.slope * (1 - square(kept));
    outlook.reading = {level_ + reach * slope_, noise_var_ * (outlook.level_var + 1)};
    const double unseen = square(steps - 1);
    outlook.wall_chance = kWallsPerStep + 0.5 * unseen / (unseen + square(kCourseSteps));
    return outlook;
}

double TrackFilter::densityOf(double value, const Outlook& outlook) const {
    const double miss = value - outlook.reading.value;
    const double share = miss * last_miss_ > 0 ? kFlankShare : kCrestShare;
    const double as_usual = missDensity(miss, outlook.reading.variance);
    const double as_calm =
        isRough() ? missDensity(miss, outlook.reading.variance * typical_var_ / noise_var_)
                  : as_usual;
    return (1 - kFlankShare - kCalmingShare) * as_usual + kCalmingShare * as_calm +
           share * missDensity(miss, outlook.reading.variance + square(last_miss_));
}

TrackFilter TrackFilter::after(double value, const Outlook& outlook,
                               const Liveliness& liveliness) const {
    const double miss = value - outlook.reading.value;
    const double total = outlook.level_var + 1;
    TrackFilter next = *this;
    next.level_ = outlook.reading.value + outlook.level_var / total * miss;
    next.slope_ = outlook.slope + outlook.covariance / total * miss;
    next.level_var_ = outlook.level_var / total;
    next.covariance_ = outlook.covariance / total;
    next.slope_var_ = outlook.slope_var - square(outlook.covariance) / total;
    // The score of the t distribution, which no single reading can make large.
    const double surprise = outlook.surpriseOf(value);
    const double growth = 1 + kScaleGain * (5 * surprise / (4 + surprise) - 1);
    next.noise_var_ = std::max(growth * noise_var_, kCalmestShare * liveliness.noise_var);
    constexpr double kHardlyAny = 0.01;
    if (isRough() && surprise < kHardlyAny) next.noise_var_ /= 4;
    next.last_miss_ = miss;
    // So far off, the ground has moved, and it is not the noise.
    constexpr double kFarOff = 25;
    if (surprise > kFarOff) next.level_ = value;
    return next;
}

TrackFilter TrackFilter::afterWall(double value, const Outlook& outlook,
                                   const Liveliness& liveliness) const {
    TrackFilter next(value, std::max(noise_var_, liveliness.noise_var), liveliness);
    // What lies beyond a gap says nothing of how steep the ground is.
    if (outlook.steps < 3) next.last_miss_ = value - outlook.reading.value;
    return next;
}

Liveliness learnLiveliness(std::span<const double> values, std::span<const double> steps,
                           const Surveyed& surveyed) {
    // Readings without noise would make a wall of every ripple.
    const double least_var = square(surveyed.leastError() / 10);
    Liveliness best{.noise_var = least_var};
    if (values.empty()) return best;
    double best_score = -kInfinity;
    for (const double walk : {0.01, 0.3, 5.0}) {
        for (const double slope : {1e-4, 0.01, 0.1, 1.0, 10.0}) {
            Liveliness trial{walk, slope, 0};
            // With a noise of 1, the misses' median size gives the true one.
            std::vector<double> misses;
            std::vector<double> variances;
            std::vector<double> sizes;
            TrackFilter course(values[0], 1, trial);
            for (std::size_t k = 1; k < values.size(); ++k) {
                TrackFilter::Outlook outlook = course.ahead(steps[k], trial);
                misses.push_back(values[k] - outlook.reading.value);
                variances.push_back(outlook.level_var + 1);
                sizes.push_back(square(misses.back()) / variances.back());
                outlook.reading.variance = kInfinity;
                course = course.after(values[k], outlook, trial);
            }
            trial.noise_var = std::max(least_var, square(kDeviationPerMedian) * median(sizes));
            double score = 0;
            for (std::size_t k = 0; k < misses.size(); ++k)
                score += std::log(missDensity(misses[k], trial.noise_var * variances[k]) +
                                  kWallsPerStep * wildDensity(misses[k], surveyed.leap()));
            if (score <= best_score) continue;
            best_score = score;
            best = trial;
        }
    }
    return best;
}

}  // namespace transect
