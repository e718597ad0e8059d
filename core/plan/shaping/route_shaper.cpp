#include "core/plan/shaping/route_shaper.h"

#include <numeric>

#include "core/route/polyline.h"

namespace transect {
namespace {

/// A path as an elastic string, which the variance pulls on and its tension holds together.
class String {
public:
    /// No vertex moves much further than `move_m`.
    String(const Path& path, std::vector<Point> slopes, double move_m, bool is_end_held)
        : path_(path), slopes_(std::move(slopes)), is_end_held_(is_end_held) {
        // Of the mean pull. Where there is little, a vertex must not dart about.
        constexpr double kLeastShare = 0.1;
        constexpr std::ptrdiff_t kAround = 2;
        std::vector<double> pulls(path.size());
        for (std::size_t i = 1; i < path.size(); ++i) {
            // The readings come at even steps, so none can slide along the track.
            if (i + 1 < path.size()) {
                const Point along = direction(angleOf(path[i + 1] - path[i - 1]));
                slopes_[i] = slopes_[i] - dot(slopes_[i], along) * along;
            }
            pulls[i] = norm(slopes_[i]);
        }
        const double mean = spreadOf(pulls).mean + std::numeric_limits<double>::min();
        for (std::ptrdiff_t i = 0; i < std::ssize(pulls); ++i) {
            const std::span near(pulls.begin() + std::max<std::ptrdiff_t>(0, i - kAround),
                                 pulls.begin() + std::min(std::ssize(pulls), i + kAround + 1));
            drags_.push_back((spreadOf(near).mean / mean + kLeastShare) / move_m);
            slopes_[i] = slopes_[i] / mean;
        }
    }

    /// Under the least tension that keeps it within `length_m`.
    Path bentTo(double length_m) const {
        constexpr int kHalvings = 14;
        const double usual = spreadOf(drags_).mean;
        double slack = 1e-4 * usual;
        double taut = 1e3 * usual;
        for (int round = 0; round < kHalvings; ++round) {
            const double tension = std::sqrt(slack * taut);
            (pathLength(bentBy(tension)) > length_m ? slack : taut) = tension;
        }
        return bentBy(taut);
    }

private:
    /// The moves solve a tridiagonal system.
    Path bentBy(double tension) const {
        // Neighbours move together, which keeps a track from zigzagging.
        constexpr double kCoherence = 0.5;
        constexpr double kHeld = 1e12;
        const std::size_t count = path_.size();
        std::vector<double> diagonal = drags_;
        std::vector<double> coupling(count, 0);
        Path moves;
        for (const Point slope : slopes_) moves.push_back(-1 * slope);
        for (std::size_t i = 0; i + 1 < count; ++i) {
            const double spring = tension + kCoherence * std::min(drags_[i], drags_[i + 1]);
            diagonal[i] += spring;
            diagonal[i + 1] += spring;
            coupling[i] = -spring;
            moves[i] += tension * (path_[i + 1] - path_[i]);
            moves[i + 1] += tension * (path_[i] - path_[i + 1]);
        }
        diagonal.front() *= kHeld;
        if (is_end_held_) diagonal.back() *= kHeld;
        for (std::size_t i = 1; i < count; ++i) {
            const double factor = coupling[i - 1] / diagonal[i - 1];
            diagonal[i] -= factor * coupling[i - 1];
            moves[i] = moves[i] - factor * moves[i - 1];
        }
        Path bent = path_;
        for (std::size_t i = count; i-- > 1;) {
            if (i + 1 < count) moves[i] = moves[i] - coupling[i] * moves[i + 1];
            moves[i] = moves[i] / diagonal[i];
            if (i + 1 < count || !is_end_held_) bent[i] += moves[i];
        }
        return bent;
    }

    const Path& path_;
    std::vector<Point> slopes_;
    std::vector<double> drags_;
    bool is_end_held_;
};

/// Each pull shared with the vertices beside it, so that a route takes no kinks for a slight gain.
std::vector<Point> blurred(std::vector<Point> pulls) {
    const std::vector<Point> sharp = pulls;
    for (std::size_t i = 2; i + 2 < pulls.size(); ++i)
        pulls[i] = lerp(sharp[i], lerp(sharp[i - 1], sharp[i + 1], 0.5), 0.5);
    return pulls;
}

/// Each vertex is drawn to just a step from the one before it. The last stays.
Path chained(Path path, double step_m) {
    for (std::size_t i = 1; i + 1 < path.size(); ++i)
        path[i] = path[i - 1] + step_m * direction(angleOf(path[i] - path[i - 1]));
    return path;
}

void extend(Path& path, const Router& router, Point to) {
    if (const std::optional<Path> way = router.path(path.back(), to))
        path.insert(path.end(), way->begin() + 1, way->end());
}

}  // namespace

double Errand::costOf(std::span<const Point> path) const {
    return is_through_water && !motion.current.isStill() ? motion.speed_mps * motion.timeS(path)
                                                         : pathLength(path);
}

double ShapingProblem::rangeM() const {
    double range_m = 0;
    for (const Errand& errand : errands) range_m += errand.range_m;
    return range_m;
}

Path ShapingProblem::starts() const {
    Path places;
    for (const Errand& errand : errands) places.push_back(errand.start);
    return places;
}

std::vector<Ability> ShapingProblem::abilities() const {
    std::vector<Ability> all;
    for (const Errand& errand : errands) all.push_back({.speed_mps = errand.range_m});
    return all;
}

Path shortenedTo(const Path& path, double length_m) {
    Path result{path.front()};
    for (std::size_t i = 1; i < path.size() && length_m > 0; ++i) {
        const double gap = distance(path[i - 1], path[i]);
        result.push_back(gap <= length_m ? path[i] : lerp(path[i - 1], path[i], length_m / gap));
        length_m -= gap;
    }
    return result;
}

/// The whole way from the robot through the places, and on to its end.
Path RouteShaper::joined(const Path& places, const Errand& errand) const {
    const int part = problem_.part();
    Path path{errand.start};
    for (const Point place : places)
        extend(path, problem_.router, problem_.router.snap(place, part));
    if (errand.end) extend(path, problem_.router, *errand.end);
    path.erase(std::unique(path.begin(), path.end()), path.end());
    return path;
}

Path RouteShaper::navigable(const Path& path) const {
    const Router& router = problem_.router;
    const int part = problem_.part();
    Path result{path.front()};
    for (const Point& wanted : std::span(path).subspan(1)) {
        const std::optional<Path> way = router.path(result.back(), router.snap(wanted, part));
        // A vertex that was drawn across an island is dropped, instead of sending the robot round
        // it.
        const double longest_m = 2 * distance(result.back(), wanted) + problem_.needs.step_m;
        if (way && (way->size() == 2 || &wanted == &path.back() || pathLength(*way) < longest_m))
            result.insert(result.end(), way->begin() + 1, way->end());
    }
    return result;
}

/// The same line with a vertex at each step, and at those of its corners that land is behind.
Path RouteShaper::evened(const Path& path) const {
    const double step_m = problem_.needs.step_m;
    const Region& water = problem_.router.navigable();
    Path result{path.front()};
    Path corners;
    const auto goOnTo = [&](Point next) {
        corners.push_back(next);
        for (std::size_t i = 0; i + 1 < corners.size(); ++i) {
            if (!water.isClear(result.back(), corners[i + 1])) result.push_back(corners[i]);
        }
        if (next != result.back()) result.push_back(next);
        corners.clear();
    };
    // The last step is between a half and one and a half of the others.
    const double last_m = pathLength(path) - step_m / 2;
    double along_m = 0;
    double next_m = step_m;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const double leg_m = distance(path[i - 1], path[i]);
        for (; next_m < std::min(last_m, along_m + leg_m); next_m += step_m)
            goOnTo(lerp(path[i - 1], path[i], (next_m - along_m) / leg_m));
        along_m += leg_m;
        if (i + 1 < path.size()) corners.push_back(path[i]);
    }
    goOnTo(path.back());
    return result;
}

/// The same vertices, but for those that have drawn too close together or too far apart. Evening a
/// path at every round would wear its corners away.
Path RouteShaper::tidied(const Path& path) const {
    // In steps.
    constexpr double kShortest = 0.4;
    constexpr double kLongest = 1.5;
    const double step_m = problem_.needs.step_m;
    Path kept{path.front()};
    for (std::size_t i = 1; i < path.size(); ++i) {
        const bool is_needless = distance(kept.back(), path[i]) < kShortest * step_m &&
                                 i + 1 < path.size() &&
                                 problem_.router.navigable().isClear(kept.back(), path[i + 1]);
        if (!is_needless) kept.push_back(path[i]);
    }
    return subdivided(kept, kLongest * step_m);
}

/// As much of the path as the range allows, with the way from there to the end.
Path RouteShaper::fitted(const Path& path, const Errand& errand) const {
    if (errand.costOf(path) <= errand.range_m) return path;
    const auto cutAt = [&](double length_m) {
        Path cut = shortenedTo(path, length_m);
        if (errand.end) {
            cut.back() = problem_.router.snap(cut.back(), problem_.part());
            extend(cut, problem_.router, *errand.end);
        }
        return cut;
    };
    constexpr int kHalvings = 14;
    double fitting_m = 0;
    double too_long_m = pathLength(path);
    for (int round = 0; round < kHalvings; ++round) {
        const double length_m = (fitting_m + too_long_m) / 2;
        (errand.costOf(cutAt(length_m)) <= errand.range_m ? fitting_m : too_long_m) = length_m;
    }
    return cutAt(fitting_m);
}

Observations RouteShaper::sitesAlong(const Paths& paths) const {
    Observations sites;
    for (std::size_t robot = 0; robot < paths.size(); ++robot) {
        const Errand& errand = problem_.errands[robot];
        const Path& path = paths[robot];
        double time_s = problem_.start_s;
        for (std::size_t i = 1; i < path.size(); ++i) {
            // Two vertices may all but coincide.
            constexpr double kLeastCount = 1e-3;
            const double count = distance(path[i - 1], path[i]) / errand.reading_every_m;
            time_s += errand.motion.timeS(path[i - 1], path[i]);
            sites.push_back(
                {.position = path[i], .count = std::max(kLeastCount, count), .time_s = time_s});
        }
    }
    return sites;
}

double RouteShaper::costAfter(const Paths& paths, double duration_s) const {
    Paths even;
    for (const Path& path : paths) even.push_back(evened(path));
    Observations sites = sitesAlong(even);
    std::erase_if(sites, [&](const Observation& site) {
        return site.time_s > problem_.start_s + duration_s;
    });
    return problem_.needs.outlook.costAfter(sites);
}

/// The moves are in steps, and shrink from the first round to the last.
Paths RouteShaper::relaxed(Paths paths, int rounds, double first_move, double last_move) const {
    // A long draft is brought to its range gradually, which keeps its shape.
    constexpr double kMostShrinking = 0.95;
    // What the shore has added to each path's length, or taken from it.
    std::vector<double> added_m(paths.size(), 0);
    for (int round = 0; round < rounds; ++round) {
        problem_.progress.report("Shaping the routes", real(round) / rounds);
        const double move = first_move * std::pow(last_move / first_move, real(round) / rounds);
        const std::vector<Point> slopes = problem_.needs.outlook.slopesAt(sitesAlong(paths)).slopes;
        auto next_slope = slopes.begin();
        for (std::size_t robot = 0; robot < paths.size(); ++robot) {
            const Errand& errand = problem_.errands[robot];
            Path& path = paths[robot];
            if (path.size() < 2) continue;
            std::vector<Point> own(path.size());
            std::copy_n(next_slope, path.size() - 1, own.begin() + 1);
            next_slope += std::ssize(path) - 1;
            // Where each vertex is one reading, they must be just as far apart as those are.
            const bool is_sparse = problem_.needs.step_m <= errand.reading_every_m;
            if (!is_sparse) own = blurred(std::move(own));
            const double share = std::max(kMostShrinking, errand.range_m / errand.costOf(path));
            const Path bent =
                String(path, std::move(own), move * problem_.needs.step_m, errand.end.has_value())
                    .bentTo(share * pathLength(path) - added_m[robot]);
            path = tidied(navigable(is_sparse ? chained(bent, problem_.needs.step_m) : bent));
            added_m[robot] = std::midpoint(added_m[robot], pathLength(path) - pathLength(bent));
        }
    }
    return paths;
}

Shaped RouteShaper::judged(Paths paths) const {
    for (std::size_t robot = 0; robot < paths.size(); ++robot)
        paths[robot] = fitted(paths[robot], problem_.errands[robot]);
    const double cost = costAfter(paths);
    return {std::move(paths), cost};
}

/// A small problem gets more rounds, in the same time.
int RouteShaper::roundsFor(int least) const {
    constexpr double kUsualTargets = 2000;
    const double targets = real(problem_.needs.outlook.targets());
    return roundToInt(least * std::clamp(kUsualTargets / targets, 0.7, 2.0));
}

Shaped RouteShaper::unshaped(const Paths& draft) const {
    Paths paths;
    for (std::size_t robot = 0; robot < draft.size(); ++robot)
        paths.push_back(joined(draft[robot], problem_.errands[robot]));
    return judged(std::move(paths));
}

Shaped RouteShaper::choose(const std::vector<Paths>& drafts) const {
    constexpr int kRounds = 6;
    constexpr double kFirstMove = 1;
    constexpr double kLastMove = 0.4;
    Shaped chosen;
    for (const Paths& draft : drafts) {
        Paths paths;
        for (std::size_t robot = 0; robot < draft.size(); ++robot)
            paths.push_back(evened(joined(draft[robot], problem_.errands[robot])));
        Shaped tried = judged(relaxed(std::move(paths), roundsFor(kRounds), kFirstMove, kLastMove));
        if (chosen.paths.empty() || tried.cost < chosen.cost) chosen = std::move(tried);
    }
    return chosen;
}

Shaped RouteShaper::best(const std::vector<Paths>& drafts) const {
    constexpr int kRounds = 24;
    constexpr double kFirstMove = 0.8;
    constexpr double kLastMove = 0.1;
    Shaped chosen = choose(drafts);
    Paths paths;
    for (const Path& path : chosen.paths) paths.push_back(evened(path));
    Shaped shaped = judged(relaxed(std::move(paths), roundsFor(kRounds), kFirstMove, kLastMove));
    return shaped.cost < chosen.cost ? shaped : chosen;
}

}  // namespace transect
