#include "core/plan/plan_tours.h"

#include <numeric>

#include "core/base/text.h"
#include "core/route/steering.h"
#include "core/route/team_tours.h"

namespace transect {
namespace {

/// The same way, with a reading at least every `spacing_m` of its straight legs and at the vertices
/// of its turns.
Route withReadings(const Route& route, double spacing_m) {
    Route result{route.front()};
    double since_m = 0;
    for (Waypoint vertex : std::span(route).subspan(1)) {
        const Point from = result.back().position;
        const double length_m = distance(from, vertex.position);
        const int pieces = vertex.curvature == 0 ? ceilToInt(length_m / spacing_m - 1e-6) : 1;
        for (int piece = 1; piece < pieces; ++piece)
            result.push_back({lerp(from, vertex.position, real(piece) / pieces), 1});
        since_m += length_m;
        vertex.samples = since_m >= spacing_m / 2 ? 1 : 0;
        if (vertex.samples > 0) since_m = 0;
        result.push_back(vertex);
    }
    result.back().samples = 0;
    return result;
}

/// A site at the depot itself is measured on setting out, with no vertex of its own.
void mergeSitesAtDepot(Route& route) {
    for (const std::size_t end : {route.size() - 2, std::size_t{1}}) {
        if (route.size() < 3 || route[end].position != route.front().position) continue;
        route.front().samples += route[end].samples;
        route.erase(route.begin() + end);
    }
}

PlannedTour drawTour(const PlanRequest& request, const Placement& placement, int robot,
                     const Sortie& sortie) {
    // Rather than loop back for a reading on the move, the vehicle takes one where it is.
    const bool reads_anywhere = placement.on_the_move && request.router.turnRadiusM() > 0;
    const Waypoint depot{request.depot, 0, false};
    Route goals;
    for (const int number : sortie) {
        const Observation& site = placement.sites[number - 1];
        goals.push_back({site.position, reads_anywhere ? 0 : roundToInt(site.count)});
    }
    goals.push_back(depot);
    PlannedTour tour{robot,
                     steered(request.router, {request.depot},
                             legsThrough(request.router, request.depot, goals), Ending::Anyhow)};
    if (tour.route.empty() || distance(tour.route.back().position, request.depot) > 1e-3)
        fail(
            "no way on from {} keeps to the turning radius; move the depot into open water, or "
            "keep the robots out of that place",
            request.placeText(tour.route.empty() ? request.depot : tour.route.back().position));
    tour.route.insert(tour.route.begin(), depot);
    if (reads_anywhere) tour.route = withReadings(tour.route, placement.reading_every_m);
    tour.sites = static_cast<int>(std::ranges::count_if(
        tour.route, [](const Waypoint& vertex) { return vertex.samples > 0; }));
    mergeSitesAtDepot(tour.route);
    measureTour(request, placement, tour);
    return tour;
}

/// In an eddy, one way round is quicker.
PlannedTour drawQuickerWayRound(const PlanRequest& request, const Placement& placement, int robot,
                                const Sortie& sortie) {
    PlannedTour forward = drawTour(request, placement, robot, sortie);
    if (!request.current.east || placement.order != Placement::Order::Free) return forward;
    PlannedTour backward = drawTour(request, placement, robot, {sortie.rbegin(), sortie.rend()});
    return backward.time_s < forward.time_s ? backward : forward;
}

std::vector<PlannedTour> drawTours(const PlanRequest& request, const Placement& placement,
                                   const TeamProblem& problem) {
    std::vector<int> order(placement.sites.size());
    std::iota(order.begin(), order.end(), 1);
    const TeamTours sorties = placement.order == Placement::Order::Free ? planTeamTours(problem)
                              : placement.order == Placement::Order::Given
                                  ? splitInOrder(problem, order)
                                  : splitByThresholds(problem, order);
    std::vector<PlannedTour> tours;
    for (int robot = 0; robot < request.robots; ++robot) {
        for (const Sortie& sortie : sorties[robot])
            tours.push_back(drawQuickerWayRound(request, placement, robot, sortie));
    }
    return tours;
}

/// The sorties are cut by their straight legs. Turns and eddies add to those, so they are cut
/// shorter until they fit.
std::vector<PlannedTour> toursWithinLimits(const PlanRequest& request, const Placement& placement,
                                           TeamProblem problem) {
    constexpr int kMostRounds = 12;
    constexpr double kRounding = 1 + 1e-9;
    constexpr double kLeastCut = 1.02;
    const double range_m = problem.range_m;
    const double endurance_s = problem.endurance_m / request.speed_mps;
    for (int round = 0; round < kMostRounds; ++round) {
        std::vector<PlannedTour> tours = drawTours(request, placement, problem);
        double of_range = 0;
        double of_endurance = 0;
        for (const PlannedTour& tour : tours) {
            of_range = std::max(of_range, tour.length_m / range_m);
            of_endurance = std::max(of_endurance, tour.time_s / endurance_s);
        }
        if (std::max(of_range, of_endurance) <= kRounding) return tours;
        if (of_range > kRounding) problem.range_m /= std::max(of_range, kLeastCut);
        if (of_endurance > kRounding) problem.endurance_m /= std::max(of_endurance, kLeastCut);
    }
    fail("with their turns, no sorties fit the range and the endurance; give longer ones");
}

void keepSitesPassed(Plan& plan) {
    Observations passed;
    for (const PlannedTour& tour : plan.tours) {
        for (const Waypoint& vertex : tour.route) {
            if (vertex.samples > 0) passed.push_back({vertex.position, 0, real(vertex.samples)});
        }
    }
    const std::size_t placed = plan.placement.sites.size();
    if (!plan.placement.on_the_move && passed.size() < placed)
        plan.findings.push_back(
            {"sites_left_out",
             fmt::format(
                 "{} of the sites cannot be passed with this turning radius, and are left out.",
                 placed - passed.size())});
    plan.placement.sites = std::move(passed);
}

void warnOfBudgets(const PlanRequest& request, Plan& plan) {
    for (int robot = 0; robot < std::ssize(request.abilities); ++robot) {
        double length_m = 0;
        for (const PlannedTour& tour : plan.tours)
            length_m += tour.robot == robot ? tour.length_m : 0;
        const double usable_m = (1 - request.reserve) * request.abilities[robot].range_m;
        if (length_m > usable_m)
            plan.findings.push_back(
                {"over_budget",
                 fmt::format("Robot {} has {} to drive, but its budget allows {}.", robot + 1,
                             formatDistance(length_m), formatDistance(usable_m))});
    }
}

}  // namespace

void measureTour(const PlanRequest& request, const Placement& placement, PlannedTour& tour) {
    const Path path = pathOf(tour.route);
    tour.length_m = pathLength(path);
    tour.time_s = Motion{request.speedOf(tour.robot), request.current}.timeS(path);
    if (placement.on_the_move) return;
    for (const Waypoint& vertex : tour.route) tour.time_s += vertex.samples * request.sample_time_s;
}

void routePlan(const PlanRequest& request, const Arguments& arguments, const Progress& progress,
               Plan& plan) {
    const Placement& placement = plan.placement;
    std::vector<Point> points{request.depot};
    std::vector<double> service_m{0};
    for (const Observation& site : placement.sites) {
        points.push_back(site.position);
        service_m.push_back(
            placement.on_the_move ? 0 : site.count * request.sample_time_s * request.speed_mps);
    }
    const LegCosts costs(request.router, points, request.motion());
    const double usable = 1 - request.reserve;
    std::vector<Ability> abilities;
    for (const Ability& ability : request.abilities)
        abilities.push_back({ability.speed_mps / request.speed_mps, usable * ability.range_m});
    plan.tours =
        toursWithinLimits(request, placement,
                          {.costs = costs,
                           .service_m = service_m,
                           .robots = request.robots,
                           .range_m = usable * arguments.optional("range_m").value_or(kInfinity),
                           .seed = request.seed,
                           .progress = progress,
                           .endurance_m = usable * request.speed_mps *
                                          arguments.optional("endurance_s").value_or(kInfinity),
                           .abilities = abilities});
    int idle = 0;
    for (int robot = 0; robot < request.robots; ++robot)
        idle += std::ranges::count(plan.tours, robot, &PlannedTour::robot) == 0 ? 1 : 0;
    if (idle > 0 && !placement.sites.empty())
        plan.findings.push_back(
            {"idle_robots",
             fmt::format(
                 "{} of the robots would not end the survey any sooner, and stay at the depot.",
                 idle)});
    warnOfBudgets(request, plan);
    if (request.router.turnRadiusM() > 0) keepSitesPassed(plan);
}

}  // namespace transect
