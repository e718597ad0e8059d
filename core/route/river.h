#pragma once

#include <optional>

#include "core/geo/region.h"

namespace transect {

/// The shortest way between the two places of its largest part that are furthest apart by water.
Path longestWay(const Region& water);

/// A long, narrow water, as the cross-sections along its middle.
class River {
public:
    /// Of the region's largest part. Nothing if that is not one channel, several times as long as
    /// it is wide.
    static std::optional<River> of(const Region& water);

    double lengthM() const;
    /// Where it is wide.
    double widthM() const;
    /// Whether it bends so much that straight lanes would keep running into its banks.
    bool isWinding() const;

    /// Lanes from end to end, which share each section's width evenly.
    std::vector<Path> lanesAlong(int count) const;
    /// Lanes from bank to bank, whose middles are evenly spread.
    std::vector<Segment> lanesAcross(int count) const;

private:
    explicit River(std::vector<Segment> sections) : sections_(std::move(sections)) {}

    Path lineAt(double share) const;

    /// Each from the left bank to the right.
    std::vector<Segment> sections_;
};

}  // namespace transect
