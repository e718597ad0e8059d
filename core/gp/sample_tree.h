#pragma once

#include "core/gp/setting.h"

namespace transect {

/// Samples gathered into nested clusters, each of which can stand in for its members as one
/// observation. It gives a small problem for any place: near samples singly, far ones in bulk.
class SampleTree {
public:
    /// There must be an observation. No summary has a cluster that land divides.
    SampleTree(const Prior& prior, const Setting& setting,
               std::span<const Observation> observations);

    /// The samples' bounds in length scales, the unit of every box here.
    const Box& bounds() const { return clusters_.front().box; }
    Point scaled(Point position) const { return prior_.kernel.scaled(position - origin_); }

    /// How many of the finest clusters touch `box`, counting no further than `most` + 1.
    std::size_t countIn(const Box& box, std::size_t most) const;

    /// About `budget` observations that tell the most about `box`.
    Observations summaryFor(const Box& box, std::size_t budget) const;

private:
    struct Cluster {
        Box box;
        Observation merged;
        double radius = 0;
        bool spans_land = false;
        /// The second half follows the first. 0 for a cluster too fine to be worth splitting.
        std::size_t first_half = 0;
    };
    struct Member {
        Point scaled;
        Observation observation;
    };

    bool spansLand(std::span<const Member> members, Point centre) const;
    bool isShortStretch(std::span<const Member> members, Point centre) const;
    /// Gives `merged` the middle of its members' stretch of track. False unless they share one
    /// error.
    bool placeOnTrack(std::span<const Member> members, Observation& merged) const;
    void build(std::size_t index, std::span<Member> members);

    Prior prior_;
    Region water_;
    double stretch_m_;
    Point origin_;
    std::vector<Cluster> clusters_;
};

}  // namespace transect
