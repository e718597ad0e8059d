#pragma once

#include <optional>

#include "core/gp/model.h"

namespace transect {

/// From the file's values to those that are modelled, and back. By default they are the same.
class Transform {
public:
    enum class Kind { None, Log, Share, Angle };

    struct Numbers {
        Kind kind = Kind::None;
        /// Of a logarithm's values.
        double sign = 1;
        /// Added to a value's size, so that 0 has a logarithm.
        double shift = 0;
        /// What a share is of.
        double whole = 1;
        double mean_deg = 0;
        /// 0 or -180, as the samples are written.
        double least_deg = 0;
        /// How much of a turn of the arrow shows across the mean direction, as a share of its
        /// variance.
        double across_share = 1;
    };

    Transform() = default;
    explicit Transform(const Numbers& numbers) : numbers_(numbers) {}
    /// The logarithm of the values' size. Nothing if they have both signs, or are all 0. `also` is
    /// one more value that it has to take.
    static std::optional<Transform> logarithmFor(std::span<const Observation> observations,
                                                 std::optional<double> also = {});
    /// The logarithm of the odds, for values from 0 to `whole`. Both sides of the odds get `shift`
    /// more, so that 0 and `whole` have odds too. A large shift leaves the values nearly as they
    /// are.
    static Transform share(double whole, double shift);
    /// For degrees round a circle: the part of a unit arrow that lies across the samples' mean
    /// direction.
    static Transform angleFor(std::span<const Observation> observations);

    const Numbers& numbers() const { return numbers_; }
    Kind kind() const { return numbers_.kind; }
    bool isNone() const { return kind() == Kind::None; }
    /// As --transform has it.
    std::string_view name() const;

    /// It rises with the value, for negative values too. For an angle it does so near the mean
    /// direction.
    double forward(double value) const;
    double slopeAt(double value) const;
    double back(double modelled) const;
    Prediction back(Prediction modelled) const;

    // An angle needs both parts of its arrow.

    /// The part along the mean direction.
    double forwardAlong(double value) const;
    double back(double across, double along) const;
    /// The interval runs clockwise from its low end to its high end.
    Prediction back(const Prediction& across, const Prediction& along) const;

    /// `value`, or for an angle the same direction within half a turn of `other`.
    double nearestTo(double other, double value) const;

private:
    double meanOf(double modelled, double variance) const;
    double wrapped(double angle_deg) const;

    Numbers numbers_;
};

/// Whether the values trail off to the side away from 0, as concentrations do.
bool isSkewed(std::span<const Observation> observations);

}  // namespace transect
