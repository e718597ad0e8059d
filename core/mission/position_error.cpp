#include "core/mission/position_error.h"

#include <utility>

namespace transect {
namespace {

constexpr double kNoiseMemoryS = 20;

bool hasFix(const Navigation& navigation, double time_s) {
    return std::fmod(time_s, navigation.fix_s + navigation.outage_s) < navigation.fix_s;
}

Point normalPoint(Random& random) {
    return {random.normal(), random.normal()};
}

}  // namespace

PositionError::PositionError(const Navigation& navigation, Random random)
    : navigation_(navigation), random_(random), noise_(navigation.noise_m * normalPoint(random_)) {}

void PositionError::advance(double time_s, double elapsed_s, Point travelled) {
    if (navigation_.isPerfect()) return;
    if (!blind_ && !hasFix(navigation_, time_s)) {
        blind_ = true;
        set_ = navigation_.drift * direction(random_.uniform(0, 2 * kPi));
    }
    if (blind_) {
        const double metres = norm(travelled);
        blind_distance_m_ += metres;
        drift_ +=
            metres * set_ + 0.3 * navigation_.drift * std::sqrt(metres) * normalPoint(random_);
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
    if (!blind_ || !hasFix(navigation_, time_s)) return std::nullopt;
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

}  // namespace transect
