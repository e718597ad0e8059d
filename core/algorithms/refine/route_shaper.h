#pragma once

#include "core/algorithms/refine/roughness.h"
#include "core/geo/router.h"

namespace transect::refine {

/// A path for each robot of a team, from where it is.
using Paths = std::vector<Path>;

/// Shapes whole routes, each as long as its robot's range, for the least expected error.
class RouteShaper {
public:
    struct Problem {
        const Router& router;
        /// The error is summed over these.
        std::span<const Point> points;
        std::vector<Roughness> roughness;
        /// Each point's distance from the tracks driven so far.
        std::vector<double> gaps_m;
        std::vector<Point> starts;
        std::vector<double> ranges_m;
        /// The distance between a path's vertices.
        double step_m = 0;
        std::uint64_t seed = 1;
        Progress progress;
    };

    explicit RouteShaper(Problem problem);

    /// The best of `drafts` and of tours through the neediest places, after bending each into
    /// shape.
    Paths best(std::vector<Paths> drafts) const;

private:
    /// What the points nearest to one segment add to the normal equations of its two ends.
    struct Load {
        double first = 0;
        double mixed = 0;
        double second = 0;
        Point on_first;
        Point on_second;
    };
    using Loads = std::vector<std::vector<Load>>;

    double measure(const Paths& paths, Loads& loads) const;
    double relax(Paths& paths, int rounds) const;
    Path bend(const Path& path, const std::vector<Load>& loads, double length_m) const;
    Path navigable(const Path& path) const;
    std::vector<Point> neediestPlaces(std::size_t count) const;
    Paths tourThrough(std::span<const Point> places) const;
    std::vector<Paths> tourDrafts() const;

    Problem problem_;
    int part_;
    double total_range_m_ = 0;
};

/// The first `length_m` of a path.
Path shortenedTo(const Path& path, double length_m);

}  // namespace transect::refine
