#pragma once

#include "core/geo/router.h"
#include "core/plan/shaping/needs.h"
#include "core/route/ability.h"
#include "core/route/motion.h"

namespace transect {

/// A path for each robot of a team, from where it is.
using Paths = std::vector<Path>;

/// One robot's part in a plan.
struct Errand {
    Point start;
    /// Nothing if it may end anywhere.
    std::optional<Point> end;
    double range_m = 0;
    Motion motion;
    /// Then the range is a way through the water, as a battery or an hour is spent.
    bool is_through_water = false;
    double reading_every_m = 1;
    /// If above 0, a reading is sure to fall at each such distance from the start.
    double pace_m = 0;

    /// What a path takes of the range.
    double costOf(std::span<const Point> path) const;
};

/// A team in one water, and what it is to find out.
struct ShapingProblem {
    const Router& router;
    const Needs& needs;
    std::vector<Errand> errands;
    double start_s = 0;
    std::uint64_t seed = 1;
    Progress progress;

    double rangeM() const;
    Path starts() const;
    /// By which a sweep is shared in proportion to the ranges.
    std::vector<Ability> abilities() const;
    int part() const { return router.navigable().partAt(errands.front().start); }
};

/// Routes, with the weighted variance that they would leave.
struct Shaped {
    Paths paths;
    double cost = kInfinity;
};

/// Shapes whole routes, each as long as its robot's range, to leave the least weighted variance.
/// A draft need only give the places to pass, and may be somewhat too long or too short.
class RouteShaper {
public:
    explicit RouteShaper(const ShapingProblem& problem) : problem_(problem) {}

    /// The most promising of the drafts after a few rounds.
    Shaped choose(const std::vector<Paths>& drafts) const;
    /// That one, bent fully into shape.
    Shaped best(const std::vector<Paths>& drafts) const;
    /// A draft as it is, but cut to the ranges.
    Shaped unshaped(const Paths& draft) const;

    /// What would be left if whole paths were driven for only so long.
    double costAfter(const Paths& paths, double duration_s = kInfinity) const;
    /// The readings along whole paths, with one for each step that counts for all of it.
    Observations sitesAlong(const Paths& paths) const;

private:
    Path joined(const Path& places, const Errand& errand) const;
    Path navigable(const Path& path) const;
    Path evened(const Path& path) const;
    Path tidied(const Path& path) const;
    Path fitted(const Path& path, const Errand& errand) const;
    Paths relaxed(Paths paths, int rounds, double first_move, double last_move) const;
    Shaped judged(Paths paths) const;
    int roundsFor(int least) const;

    const ShapingProblem& problem_;
};

/// The first `length_m` of a path.
Path shortenedTo(const Path& path, double length_m);

}  // namespace transect
