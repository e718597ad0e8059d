#pragma once

#include "core/mission/algorithm.h"

namespace transect {

/// A real robot has reached a site at its hit radius, and may drift a little while it reads.
double siteRadiusM(const Setup& setup);

/// Hands the sites that a failed robot has not measured to the others, by their abilities.
class Takeover {
public:
    explicit Takeover(const Setup& setup) : setup_(setup), was_idle_(setup.robots(), false) {}

    /// The robot is to measure at those of these goals that have samples. Unless it `may_reorder`
    /// them, as with several sorties it may not, it takes on more only after them.
    void noteTour(int robot, const Route& goals, bool may_reorder);
    /// Call it at every step.
    std::vector<Order> orders(const Situation& situation);
    /// Whether the last sites that it had to hand on were more than the others can reach.
    bool fallsShort() const { return falls_short_; }

private:
    struct Site {
        Waypoint goal;
        int robot = 0;
        /// Its robot has failed, if only for a while.
        bool is_lost = false;
        /// How often it has been handed on to a robot that obeys.
        int handovers = 0;
    };

    /// In the order of their tours: those that have no reading and are on nobody's route.
    std::vector<std::size_t> orphansOf(const std::vector<int>& team,
                                       const Situation& situation) const;
    void share(const std::vector<std::size_t>& orphans, const std::vector<int>& team,
               const Situation& situation, std::vector<Order>& orders);
    Route goalsWith(int robot, const RobotView& view, Route more) const;

    const Setup& setup_;
    std::vector<Site> sites_;
    bool may_reorder_ = true;
    std::ptrdiff_t losses_ = 0;
    bool has_had_loss_ = false;
    bool falls_short_ = false;
    std::vector<bool> was_idle_;
};

}  // namespace transect
