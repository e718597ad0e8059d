#pragma once

#include <functional>
#include <map>

#include "core/gp/model.h"

namespace transect {

/// The moment and the depth that a map is of. NaN leaves each as it is.
struct Slice {
    double time_s = kNoValue;
    double depth_m = kNoValue;
};

/// Where a field is asked for. Each further column is empty, or has a number for each position.
/// Where it has none, or NaN, the map's own moment, depth or covariate stands in.
struct Inputs {
    std::vector<Point> positions;
    std::vector<double> times_s;
    std::vector<double> depths_m;
    /// By name.
    std::map<std::string, std::vector<double>> covariates;

    static Inputs at(std::span<const Point> points) { return {{points.begin(), points.end()}}; }
    static Inputs of(std::span<const Observation> readings);

    std::size_t size() const { return positions.size(); }
    Inputs rows(const std::vector<std::size_t>& which) const;
    /// With a time and a depth for every position.
    Inputs filledFrom(const Slice& slice) const;
};

/// Another source, which may explain some of the field.
struct Covariate {
    std::string name;
    /// The mean is NaN where it is not known, and the variance is 0 where it was measured. The
    /// inputs are filled.
    std::function<Prediction(const Inputs&)> at;
    /// Whether it is known nowhere but at the samples.
    bool is_only_at_samples = false;
};

}  // namespace transect
