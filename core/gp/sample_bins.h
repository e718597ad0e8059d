#pragma once

#include <cstdint>
#include <map>

#include "core/gp/model.h"

namespace transect {

/// A summary of any number of samples in bounded memory: their means in square bins, which grow
/// when there are too many.
class SampleBins {
public:
    struct Bin {
        Observation merged;
        double time_s = 0;
    };

    explicit SampleBins(std::size_t capacity, double first_side_m = 1e-3)
        : capacity_(capacity), side_m_(std::max(first_side_m, 1e-6)) {}

    /// `drift` is how fast a reading goes stale: the field's change in a second, as a variance in
    /// units of the sensor's. At 0 all readings weigh the same.
    void add(const Observation& observation, double time_s, double drift = 0);

    /// Oldest first.
    std::vector<Bin> bins() const;
    std::size_t size() const { return bins_.size(); }

private:
    void merge(Bin bin, double drift);

    std::size_t capacity_;
    double side_m_;
    std::map<std::pair<std::int64_t, std::int64_t>, Bin> bins_;
};

}  // namespace transect
