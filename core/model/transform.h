#pragma once

#include <optional>

#include "core/gp/model.h"

namespace transect {

/// From the file's values to those that are modelled, and back. By default they are the same.
class Transform {
public:
    Transform() = default;
    /// The logarithm of the values' size. Nothing if they have both signs, or are all 0. `also` is
    /// one more value that it has to take.
    static std::optional<Transform> logarithmFor(std::span<const Observation> observations,
                                                 std::optional<double> also = {});

    bool isLog() const { return sign_ != 0; }
    /// It rises with the value, for negative values too.
    double forward(double value) const;
    double slopeAt(double value) const;
    double back(double modelled) const;
    Prediction back(Prediction modelled) const;

private:
    double sign_ = 0;
    /// Added to a value's size, so that 0 has a logarithm.
    double shift_ = 0;
};

/// Whether the values trail off to the side away from 0, as concentrations do.
bool isSkewed(std::span<const Observation> observations);

}  // namespace transect
