#pragma once

#include <functional>

#include "core/base/random.h"
#include "core/gp/model.h"
#include "core/mission/fleet.h"
#include "core/mission/world.h"

namespace transect {

/// The gap between a simulated robot's true and believed positions: a bias, noise that wanders
/// while there is a fix, and dead-reckoning drift while there is none.
class PositionError {
public:
    PositionError(const Navigation& navigation, Random random);

    Point value() const { return navigation_.bias_m + noise_ + drift_; }

    /// `travelled` is the believed displacement since the last call, `elapsed_s` ago.
    void advance(double time_s, double elapsed_s, Point travelled);
    void noteSample(std::size_t index, Point believed);

    /// When the fix has just come back: the jump in the believed position. The outage's samples
    /// get their share of it, by the distance travelled when each was taken.
    std::optional<Point> takeFix(double time_s, std::vector<Correction>& corrections);

private:
    struct Doubtful {
        std::size_t index = 0;
        Point believed;
        double distance_m = 0;
    };

    Navigation navigation_;
    Random random_;
    Point noise_;
    Point drift_;
    /// Drift for each metre in this outage, as from an unknown current.
    Point set_;
    double blind_distance_m_ = 0;
    bool blind_ = false;
    double blind_cycle_ = 0;
    std::vector<Doubtful> doubtful_;
};

/// Gives each sample the deviation that its position has, as far as the robots can know it at
/// `now_s`. A bias is left out, since no robot knows its own.
void notePositionErrors(Observations& samples, const Setup& setup, double now_s);

/// A map's mean at any points. It is NaN where there is none.
using MeanAt = std::function<std::vector<double>(std::span<const Point> points)>;

/// Widens an algorithm's own map of the points by the positions' error times its slope, and by what
/// it misses of the samples nearby.
void widenByPositionErrors(Prediction& map, std::span<const Point> points, const MeanAt& mean_at,
                           std::span<const Sample> samples, const Setup& setup, double now_s);

}  // namespace transect
