#pragma once

#include "core/model/cleaning/fault.h"
#include "core/model/model_spec.h"
#include "core/model/tracks.h"

namespace transect {

/// Readings in a row that leave the field around them, and may be false or may be a real feature.
struct Doubt {
    Sequence readings;
    /// The one that leaves it furthest, and the field there.
    std::size_t peak = 0;
    double around = 0;
    double chance_real = 0;
    /// A rise of the bed, which would be a danger to boats.
    bool is_shoal = false;
    /// How far beside the readings such a feature would reach.
    double reach_m = 0;
};

struct Verdicts {
    /// One for each reading.
    std::vector<Fault> faults;
    /// For each reading, that it is false. Empty if none was judged.
    std::vector<float> chances;
    /// Shoals come first, from the shallowest, and then the likeliest to be real.
    std::vector<Doubt> doubts;

    /// The indices of the readings without a fault.
    Sequence sound() const;
    /// Those readings themselves, in their settledOrder().
    Observations observationsAmong(std::span<const RawSample> readings) const;
};

/// Finds the readings that are likelier to be false than true. `known` is empty, or has the faults
/// that are known already.
Verdicts findFaults(std::span<const RawSample> readings, bool is_depth,
                    std::vector<Fault> known = {});

/// The same if the model cleans, and else no faults.
Verdicts verdictsFor(const ModelSpec& spec, std::span<const RawSample> readings, bool is_depth);

}  // namespace transect
