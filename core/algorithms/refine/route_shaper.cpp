#include "core/algorithms/refine/route_shaper.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/route/lanes.h"
#include "core/route/leg_costs.h"

namespace transect::refine {
namespace {

/// The same line, with no two vertices further apart than `step_m`, and few much closer.
Path evened(const Path& path, double step_m, const Region& water) {
    Path result{path.front()};
    for (std::size_t i = 1; i < path.size(); ++i) {
        const Point from = result.back();
        const double gap = distance(from, path[i]);
        if (gap == 0 ||
            (gap < 0.4 * step_m && i + 1 < path.size() && water.isClear(from, path[i + 1])))
            continue;
        const int pieces = ceilToInt(gap / (1.2 * step_m));
        for (int k = 1; k <= pieces; ++k)
            result.push_back(k == pieces ? path[i] : lerp(from, path[i], real(k) / pieces));
    }
    return result;
}

}  // namespace

Path shortenedTo(const Path& path, double length_m) {
    Path result{path.front()};
    for (std::size_t i = 1; i < path.size() && length_m > 0; ++i) {
        const double gap = distance(path[i - 1], path[i]);
        result.push_back(gap <= length_m ? path[i] : lerp(path[i - 1], path[i], length_m / gap));
        length_m -= gap;
    }
    return result;
}

RouteShaper::RouteShaper(Problem problem)
    : problem_(std::move(problem)),
      part_(problem_.router.navigable().partAt(problem_.starts.front())) {
    for (const double range_m : problem_.ranges_m) total_range_m_ += range_m;
}

/// The expected error if the paths are driven, and each point's pull on its nearest segment.
double RouteShaper::measure(const Paths& paths, Loads& loads) const {
    std::vector<Point> middles;
    std::vector<std::pair<std::size_t, std::size_t>> segments;
    loads.assign(paths.size(), {});
    for (std::size_t robot = 0; robot < paths.size(); ++robot) {
        loads[robot].resize(paths[robot].size() - 1);
        for (std::size_t i = 0; i + 1 < paths[robot].size(); ++i) {
            middles.push_back(lerp(paths[robot][i], paths[robot][i + 1], 0.5));
            segments.emplace_back(robot, i);
        }
    }
    const PointIndex index(middles);
    double error = 0;
    for (std::size_t q = 0; q < problem_.points.size(); ++q) {
        const Point point = problem_.points[q];
        double gap = problem_.gaps_m[q];
        Load* nearest = nullptr;
        double share = 0;
        for (const std::size_t found : index.nearest(point, 2)) {
            const auto [robot, i] = segments[found];
            const Segment segment{paths[robot][i], paths[robot][i + 1]};
            const Point foot = nearestOnSegment(point, segment.from, segment.to);
            if (distance(point, foot) < gap) {
                gap = distance(point, foot);
                nearest = &loads[robot][i];
                share = distance(foot, segment.from) / segment.length();
            }
        }
        error += problem_.roughness[q].error(gap);
        if (!nearest || gap == 0) continue;
        const double pull = problem_.roughness[q].pull(gap);
        nearest->first += pull * square(1 - share);
        nearest->mixed += pull * share * (1 - share);
        nearest->second += pull * square(share);
        nearest->on_first += pull * (1 - share) * (point - problem_.starts.front());
        nearest->on_second += pull * share * (point - problem_.starts.front());
    }
    return error;
}

/// The path as an elastic string: drawn to its points, under the tension that makes it `length_m`
/// long.
Path RouteShaper::bend(const Path& path, const std::vector<Load>& loads, double length_m) const {
    const std::size_t count = path.size();
    const Point origin = problem_.starts.front();
    double typical = 1e-300;
    for (const Load& load : loads) typical += (load.first + load.second) / real(count);
    const auto solve = [&](double tension) {
        // A tridiagonal system, with a little inertia, and the first vertex held.
        std::vector<double> diagonal(count, 0.15 * typical);
        std::vector<double> coupling(count, 0);
        Path right;
        diagonal[0] = 1e12 * typical * (1 + tension);
        for (std::size_t i = 0; i < count; ++i) right.push_back(diagonal[i] * (path[i] - origin));
        for (std::size_t i = 0; i + 1 < count; ++i) {
            const double spring = tension * typical * problem_.step_m /
                                  std::max(distance(path[i], path[i + 1]), 0.2 * problem_.step_m);
            diagonal[i] += loads[i].first + spring;
            diagonal[i + 1] += loads[i].second + spring;
            coupling[i] = loads[i].mixed - spring;
            right[i] += loads[i].on_first;
            right[i + 1] += loads[i].on_second;
        }
        for (std::size_t i = 1; i < count; ++i) {
            const double factor = coupling[i - 1] / diagonal[i - 1];
            diagonal[i] -= factor * coupling[i - 1];
            right[i] = right[i] - factor * right[i - 1];
        }
        for (std::size_t i = count; i-- > 0;)
            right[i] =
                (i + 1 < count ? right[i] - coupling[i] * right[i + 1] : right[i]) / diagonal[i];
        for (Point& p : right) p += origin;
        right.front() = path.front();
        return right;
    };
    double slack = 1e-3;
    double taut = 1e3;
    for (int round = 0; round < 11; ++round) {
        const double tension = std::sqrt(slack * taut);
        (pathLength(solve(tension)) > length_m ? slack : taut) = tension;
    }
    return solve(taut);
}

Path RouteShaper::navigable(const Path& path) const {
    const Router& router = problem_.router;
    Path result{path.front()};
    for (const Point wanted : std::span(path).subspan(1)) {
        const std::optional<Path> way = router.path(result.back(), router.snap(wanted, part_));
        // A vertex that was drawn across an island is dropped, instead of sending the robot round
        // it.
        if (way && (way->size() == 2 || &wanted == &path.back() ||
                    pathLength(*way) < 2 * distance(result.back(), wanted) + problem_.step_m)) {
            result.insert(result.end(), way->begin() + 1, way->end());
        }
    }
    return evened(result, problem_.step_m, router.navigable());
}

double RouteShaper::relax(Paths& paths, int rounds) const {
    Loads loads;
    for (int round = 0; round < rounds; ++round) {
        problem_.progress.report("Shaping the routes", real(round) / rounds);
        measure(paths, loads);
        for (std::size_t robot = 0; robot < paths.size(); ++robot) {
            // The length is brought to the range gradually, which keeps the shape.
            const double length_m =
                std::max(problem_.ranges_m[robot], 0.96 * pathLength(paths[robot]));
            if (paths[robot].size() > 1)
                paths[robot] = navigable(bend(paths[robot], loads[robot], length_m));
        }
    }
    Paths driven;
    for (std::size_t robot = 0; robot < paths.size(); ++robot)
        driven.push_back(shortenedTo(paths[robot], problem_.ranges_m[robot]));
    return measure(driven, loads);
}

/// One after another, each where the expected error is then largest.
std::vector<Point> RouteShaper::neediestPlaces(std::size_t count) const {
    const std::span<const Point> points = problem_.points;
    std::vector<double> gaps_m = problem_.gaps_m;
    std::vector<double> errors(points.size());
    const auto visit = [&](Point place) {
        for (std::size_t q = 0; q < points.size(); ++q) {
            if (squaredDistance(points[q], place) < square(gaps_m[q]))
                gaps_m[q] = distance(points[q], place), errors[q] = -1;
        }
    };
    std::ranges::for_each(problem_.starts, visit);
    std::ranges::fill(errors, -1);
    std::vector<Point> places;
    while (places.size() < count) {
        for (std::size_t q = 0; q < points.size(); ++q) {
            if (errors[q] < 0) errors[q] = problem_.roughness[q].error(gaps_m[q]) * gaps_m[q];
        }
        places.push_back(
            problem_.router.snap(points[std::ranges::max_element(errors) - errors.begin()], part_));
        visit(places.back());
    }
    return places;
}

/// One open path through the places, from the first robot, and shared among the team.
Paths RouteShaper::tourThrough(std::span<const Point> places) const {
    const Router& router = problem_.router;
    std::vector<Point> stops{problem_.starts.front()};
    stops.insert(stops.end(), places.begin(), places.end());
    const LegCosts costs(router, stops);
    Path sweep{stops.front()};
    for (const int stop : shortTour(stops, {costs.function(), {}, true, 2, problem_.seed, {}})) {
        const Path way = router.path(sweep.back(), stops[stop]).value_or(Path{sweep.back()});
        sweep.insert(sweep.end(), way.begin() + 1, way.end());
    }
    return shareSweep(router, sweep, problem_.starts);
}

std::vector<Paths> RouteShaper::tourDrafts() const {
    // A tour's length grows about as the root of its number of places.
    const std::vector<Point> places = neediestPlaces(
        static_cast<std::size_t>(std::clamp(total_range_m_ / problem_.step_m, 4.0, 1500.0)));
    std::vector<Paths> drafts;
    double count = real(places.size()) / 3;
    for (const double wanted : {1.1, 1.1, 1.0, 1.25}) {
        Paths paths = tourThrough(std::span(places).first(
            static_cast<std::size_t>(std::clamp(count, 2.0, real(places.size())))));
        double length_m = 1e-9;
        for (std::size_t robot = 0; robot < paths.size(); ++robot)
            length_m += problem_.router.distance(problem_.starts[robot], paths[robot].front()) +
                        pathLength(paths[robot]);
        count *= std::pow(wanted * total_range_m_ / length_m, 1.5);
        drafts.push_back(std::move(paths));
    }
    drafts.push_back(tourThrough(std::span(places).first(
        static_cast<std::size_t>(std::clamp(count, 2.0, real(places.size()))))));
    drafts.erase(drafts.begin(), drafts.begin() + 2);
    return drafts;
}

Paths RouteShaper::best(std::vector<Paths> drafts) const {
    for (Paths& draft : tourDrafts()) drafts.push_back(std::move(draft));
    std::vector<double> errors(drafts.size());
    parallelFor(drafts.size(), [&](std::size_t i) {
        for (std::size_t robot = 0; robot < problem_.starts.size(); ++robot) {
            Path& path = drafts[i][robot];
            Path whole = path.empty() ? Path{problem_.starts[robot]}
                                      : problem_.router
                                            .path(problem_.starts[robot],
                                                  problem_.router.snap(path.front(), part_))
                                            .value_or(Path{problem_.starts[robot]});
            whole.insert(whole.end(), path.begin(), path.end());
            path = evened(whole, problem_.step_m, problem_.router.navigable());
        }
        errors[i] = relax(drafts[i], 14);
    });
    Paths chosen = drafts[std::ranges::min_element(errors) - errors.begin()];
    relax(chosen, 16);
    return chosen;
}

}  // namespace transect::refine
