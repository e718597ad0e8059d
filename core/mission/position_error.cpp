#include "core/mission/position_error.h"

#include <utility>

#include "core/geo/sample_spacing.h"
#include "core/model/misplacement.h"

namespace transect {
namespace {

constexpr double kNoiseMemoryS = 20;
/// Beside the steady set of an outage, a robot wanders by this share of the drift, for each root of
/// a metre.
constexpr double kWanderShare = 0.3;

bool hasFix(const Navigation& navigation, double time_s) {
    return std::fmod(time_s, navigation.fix_s + navigation.outage_s) < navigation.fix_s;
}

/// How many fixes and outages have passed.
double cycleAt(const Navigation& navigation, double time_s) {
    return std::floor(time_s / (navigation.fix_s + navigation.outage_s));
}

Point normalPoint(Random& random) {
    return {random.normal(), random.normal()};
}

/// Along each axis.
double positionVarM2(const Setup& setup, double time_s, double now_s) {
    const Navigation& navigation = setup.navigation;
    const double of_fix = square(navigation.noise_m);
    if (hasFix(navigation, time_s)) return of_fix;
    const double blind_s =
        std::fmod(time_s, navigation.fix_s + navigation.outage_s) - navigation.fix_s;
    const double blind_m = setup.vehicle.speed_mps * blind_s;
    const double wander = square(kWanderShare * navigation.drift) * blind_m;
    // The next fix takes out all of the set, and ties the wandering down at both ends.
    const bool is_corrected = now_s >= time_s - blind_s + navigation.outage_s;
    if (is_corrected) return of_fix + wander * (1 - blind_s / navigation.outage_s);
    return of_fix + wander + square(navigation.drift * blind_m) / 2;
}

/// At each point, the mean square by which the map misses the nearest samples, less their noise.
std::vector<double> missesNear(std::span<const Point> points, const MeanAt& mean_at,
                               const Observations& samples, double noise_var) {
    // Samples in a row miss alike, so the nearest few must be well apart to give a steady mean.
    constexpr std::size_t kMost = 400;
    // Enough to take in the passes on both sides of a place.
    constexpr std::size_t kNear = 12;
    const Observations some = pick(samples, thinned(positionsOf(samples), 0, kMost));
    const std::vector<Point> places = positionsOf(some);
    std::vector<double> squares = mean_at(places);
    for (std::size_t i = 0; i < some.size(); ++i) squares[i] = square(squares[i] - some[i].value);
    const PointIndex index(places);
    std::vector<double> misses;
    for (const Point p : points)
        misses.push_back(spreadOf(pick(squares, index.nearest(p, kNear))).mean - noise_var);
    return misses;
}

}  // namespace

PositionError::PositionError(const Navigation& navigation, Random random)
    : navigation_(navigation), random_(random), noise_(navigation.noise_m * normalPoint(random_)) {}

void PositionError::advance(double time_s, double elapsed_s, Point travelled) {
    if (navigation_.isPerfect()) return;
    if (!blind_ && !hasFix(navigation_, time_s)) {
        blind_ = true;
        blind_cycle_ = cycleAt(navigation_, time_s);
        set_ = navigation_.drift * direction(random_.uniform(0, 2 * kPi));
    }
    if (blind_) {
        const double metres = norm(travelled);
        blind_distance_m_ += metres;
        drift_ += metres * set_ +
                  kWanderShare * navigation_.drift * std::sqrt(metres) * normalPoint(random_);
    } else if (navigation_.noise_m > 0) {
        const double kept = std::exp(-elapsed_s / kNoiseMemoryS);
        noise_ = kept * noise_ +
                 navigation_.noise_m * std::sqrt(1 - square(kept)) * normalPoint(random_);
    }
}

void PositionError::noteSample(std::size_t index, Point believed) {
    if (blind_) doubtful_.push_back({index, believed, blind_distance_m_});
}

std::optional<Point> PositionError::takeFix(double time_s, std::vector<Correction>& corrections) {
    // A short fix may have come and gone within one step.
    if (!blind_ || cycleAt(navigation_, time_s) == blind_cycle_) return std::nullopt;
    blind_ = false;
    const Point jump = std::exchange(drift_, {});
    const double total_m = std::exchange(blind_distance_m_, 0);
    const std::vector<Doubtful> samples = std::exchange(doubtful_, {});
    if (jump == Point{}) return std::nullopt;
    for (const Doubtful& sample : samples) {
        corrections.push_back(
            {time_s, sample.index, sample.believed + sample.distance_m / total_m * jump});
    }
    return jump;
}

void notePositionErrors(Observations& samples, const Setup& setup, double now_s) {
    if (setup.navigation.isPerfect()) return;
    for (Observation& sample : samples) {
        const double variance_m2 = positionVarM2(setup, sample.time_s, now_s);
        sample.position_sd_m = static_cast<float>(std::sqrt(variance_m2));
    }
}

void widenByPositionErrors(Prediction& map, std::span<const Point> points, const MeanAt& mean_at,
                           std::span<const Sample> samples, const Setup& setup, double now_s) {
    if (setup.navigation.isPerfect()) return;
    Observations places;
    for (const Sample& sample : samples)
        places.push_back(
            {.position = sample.position, .value = sample.value, .time_s = sample.time_s});
    notePositionErrors(places, setup, now_s);
    const std::optional<Misplacement> misplacement = Misplacement::of(places);
    if (!misplacement) return;
    std::vector<Point> moved = misplacement->stepsFrom(points);
    for (std::size_t step = 0; step < moved.size(); ++step) {
        // A step that ends on land, or off the grid, is taken the other way.
        if (!setup.reachable.contains(moved[step]))
            moved[step] = 2 * points[step % points.size()] - moved[step];
    }
    const std::vector<double> means = mean_at(moved);
    for (std::size_t step = 0; step < moved.size(); ++step) {
        const std::size_t i = step % points.size();
        const double change = means[step] - map.mean[i];
        if (!std::isnan(change)) map.variance[i] += square(change);
    }
    // An algorithm takes the errors for detail of the field, and then cannot follow all of it.
    const std::vector<double> misses =
        missesNear(points, mean_at, places, square(setup.sensor.noise_sd));
    for (std::size_t i = 0; i < points.size(); ++i) map.variance[i] += std::fmax(0, misses[i]);
}

}  // namespace transect
