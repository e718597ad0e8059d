#pragma once

#include "core/model/model_spec.h"
#include "core/model/tracks.h"

namespace transect {

enum class Fault : std::uint8_t {
    None,
    PoorQuality,
    StrayFix,
    Dropout,
    Frozen,
    DoubleEcho,
    Spike,
    Burst,
};

/// As counted in reports: "zero dropout".
std::string_view nameOf(Fault fault);

/// A rise of the bed that one pass alone shows.
struct Shoal {
    /// Its shallowest reading.
    std::size_t reading = 0;
    /// The depth around it.
    double around = 0;
};

struct Verdicts {
    /// One for each reading.
    std::vector<Fault> faults;
    /// Shallowest first. Their readings may or may not have a fault.
    std::vector<Shoal> shoals;

    /// The indices of the readings without a fault.
    Sequence sound() const;
    /// Those readings themselves.
    Observations observationsAmong(std::span<const RawSample> readings) const;
};

/// Finds the readings that cannot be true. It needs no model, so that none is misled by them.
/// `known` is empty, or has the faults that are known already.
Verdicts findFaults(std::span<const RawSample> readings, bool is_depth,
                    std::vector<Fault> known = {});

/// The same if the model cleans, and else no faults.
Verdicts verdictsFor(const ModelSpec& spec, std::span<const RawSample> readings, bool is_depth);

}  // namespace transect
