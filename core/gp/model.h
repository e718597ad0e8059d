#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/base/error.h"
#include "core/base/progress.h"
#include "core/base/statistics.h"
#include "core/gp/kernel.h"

namespace transect {

/// Whether a value was measured, or is only a limit that the truth lies beyond, as in "<1".
enum class Limit : std::uint8_t { None, Below, Above };

struct Observation {
    Point position;
    double value = 0;
    /// How many readings `value` is the mean of. The noise variance is divided by it.
    double count = 1;
    Limit limit = Limit::None;
    /// Readings with the same number are from one robot of one file.
    std::uint16_t sensor = 0;
    /// How far that sensor had come. NaN if that is not known.
    float along_m = std::numeric_limits<float>::quiet_NaN();
    /// The reading's standard deviation, if its file or the user states one, and else 0.
    float stated_sd = 0;
    /// Below the surface. NaN unless depth is an input of the model.
    float depth_m = std::numeric_limits<float>::quiet_NaN();
    /// NaN if it is not known.
    double time_s = kNoValue;
    /// How far off the position may be, as a standard deviation along each axis.
    float position_sd_m = 0;
};

using Observations = std::vector<Observation>;

inline std::vector<Point> positionsOf(std::span<const Observation> observations) {
    std::vector<Point> positions;
    positions.reserve(observations.size());
    for (const Observation& observation : observations) positions.push_back(observation.position);
    return positions;
}

inline Spread spreadOf(std::span<const Observation> observations) {
    std::vector<double> values;
    values.reserve(observations.size());
    for (const Observation& observation : observations) values.push_back(observation.value);
    return spreadOf(values);
}

/// The variance is that of the field, without the sensor's noise, and is never negative.
struct Prediction {
    std::vector<double> mean;
    std::vector<double> variance;
    /// The ends of the 95 % interval. Empty where it is the usual one around the mean.
    std::vector<double> low;
    std::vector<double> high;

    explicit Prediction(std::size_t count = 0) : mean(count), variance(count) {}

    double lowAt(std::size_t i) const {
        return low.empty() ? mean[i] - kDeviationsFor95 * std::sqrt(variance[i]) : low[i];
    }
    double highAt(std::size_t i) const {
        return high.empty() ? mean[i] + kDeviationsFor95 * std::sqrt(variance[i]) : high[i];
    }

    /// Copies `part` to the given indices.
    void scatter(const Prediction& part, const std::vector<std::size_t>& indices) {
        for (std::size_t i = 0; i < indices.size(); ++i) {
            mean[indices[i]] = part.mean[i];
            variance[indices[i]] = part.variance[i];
        }
    }
};

/// A variance as computed, without the rounding that takes a tiny one below 0. Anything worse is a
/// fault, which must not pass for certainty, so it throws.
inline double soundVariance(double computed, double signal_var) {
    constexpr double kWorstRounding = 1e-3;
    if (!(computed >= -kWorstRounding * signal_var))
        fail("the model gives a variance of {}; check the positions and the model's numbers",
             computed);
    return std::max(0.0, computed);
}

/// A fitted map. Any number of threads may predict at once.
class Model {
public:
    virtual ~Model() = default;

    Prediction predict(std::span<const Point> points, const Progress& progress = {}) const {
        return points.empty() ? Prediction() : predictAt(points, progress);
    }

private:
    virtual Prediction predictAt(std::span<const Point> points, const Progress& progress) const = 0;
};

using ModelPtr = std::shared_ptr<const Model>;

}  // namespace transect
