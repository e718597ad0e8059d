#pragma once

#include <functional>

#include "core/geo/point_index.h"
#include "core/model/cleaning/excursions.h"

namespace transect {

/// What the other passes say of readings that look false. A fault belongs to a moment, and a real
/// feature to a place, where the next pass finds it again.
class OtherPasses {
public:
    /// `readings`, `chosen` and `tracks` outlive it.
    OtherPasses(std::span<const RawSample> readings, const Sequence& chosen, const Tracks& tracks);

    /// Whether the passes beside a run have its very value, as they do over a flat.
    bool readTheSame(const Sequence& run) const;
    /// For each excursion, whether it is real.
    std::vector<bool> confirm(const std::vector<Excursion>& excursions,
                              const Surveyed& surveyed) const;

private:
    using Agreement = std::function<bool(std::size_t own, std::size_t other)>;
    enum class Asked { Nearest, Any };

    /// The share of a run at which the nearest reading of another pass agrees with it, or any does.
    double shareAgreed(const Sequence& run, double reach_m, Asked asked,
                       const Agreement& agree) const;
    bool isBorneOut(const Excursion& excursion, double length_m, bool could_be_real,
                    const Agreement& agree) const;

    std::span<const RawSample> readings_;
    const Sequence& chosen_;
    const Tracks& tracks_;
    PointIndex index_;
};

}  // namespace transect
