#pragma once

#include "core/model/cleaning/false_kinds.h"

namespace transect {

/// How a field moves along a track in one step, in variances of the noise.
struct Liveliness {
    /// Of a random walk of its level.
    double walk = 0.3;
    /// Of its slope, which lasts some steps.
    double slope = 0.3;
    /// The noise's own variance, where the ground is typical.
    double noise_var = 0;
};

/// The field along a track, as its true readings so far show it. This is a Kalman filter of a level
/// and a slope, whose scale follows the roughness of the ground.
class TrackFilter {
public:
    /// What it expects some steps on.
    struct Outlook {
        double steps = 0;
        ExpectedReading reading;
        /// The chance that the field has left its course altogether, as at a wall.
        double wall_chance = 0;
        double slope = 0;
        double level_var = 0;
        double covariance = 0;
        double slope_var = 0;

        /// In squared deviations.
        double surpriseOf(double value) const {
            return square(value - reading.value) / reading.variance;
        }
    };

    /// From one reading.
    TrackFilter(double value, double noise_var, const Liveliness& liveliness);

    Outlook ahead(double steps, const Liveliness& liveliness) const;
    /// The density of a reading if there is no wall.
    double densityOf(double value, const Outlook& outlook) const;
    TrackFilter after(double value, const Outlook& outlook, const Liveliness& liveliness) const;
    TrackFilter afterWall(double value, const Outlook& outlook, const Liveliness& liveliness) const;

private:
    bool isRough() const { return noise_var_ > 25 * typical_var_; }
    double level_;
    double slope_ = 0;
    /// These three are in variances of the noise.
    double level_var_ = 1;
    double covariance_ = 0;
    double slope_var_;
    double noise_var_;
    double typical_var_;
    double last_miss_ = 0;
};

/// The likeliest for these values, each of which lies `steps` after the one before.
Liveliness learnLiveliness(std::span<const double> values, std::span<const double> steps,
                           const Surveyed& surveyed);

}  // namespace transect
