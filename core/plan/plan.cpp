#include "core/plan/plan.h"

#include <numeric>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/route/team_tours.h"

namespace transect {
namespace {

std::string placeText(const PlanRequest& request, Point p) {
    return request.describe ? request.describe(p) : fmt::format("{:.1f}, {:.1f}", p.x, p.y);
}

void validate(const PlanRequest& request) {
    if (request.robots < 1 || request.robots > limits::kRobots)
        fail("the number of robots is {}, but must be from 1 to {}", request.robots,
             limits::kRobots);
    if (!(request.speed_mps > 0)) fail("the speed is {}, but must be above 0", request.speed_mps);
    if (!(request.sample_time_s >= 0))
        fail("the time for a sample is {}, but must be 0 or more", request.sample_time_s);
    if (request.max_var && !(*request.max_var > 0))
        fail("the variance bound is {}, which cannot be reached; it must be above 0",
             *request.max_var);
    if (request.sites.size() > limits::kSites)
        fail("there are {} sites, past the limit of {}", request.sites.size(), limits::kSites);
    if (request.prior) request.prior->validate();
}

Placement givenSites(const PlanRequest& request) {
    const int part = request.router.navigable().partAt(request.depot);
    Placement placement{request.sites};
    for (std::size_t i = 0; i < placement.sites.size(); ++i) {
        Point& site = placement.sites[i].position;
        const Point moved = request.router.snap(site, part);
        if (distance(moved, site) > 1e-4 * request.area.bounds().longerSide()) {
            fail(
                "site {} at {} cannot be reached from the depot: it is on land, within the "
                "clearance, or in another pond",
                i + 1, placeText(request, site));
        }
        site = moved;
    }
    return placement;
}

Placement lanesWithoutBound(const PlanRequest& request, const Arguments& arguments) {
    if (request.method != "lawnmower" || !arguments.optional("spacing_m")) {
        fail("a plan needs {}", request.prior ? "a variance bound (--max-var)"
                                              : "a model: give --length-scale, --signal-var and "
                                                "--noise-var, or a pilot survey with --from");
    }
    const int part = request.router.navigable().partAt(request.depot);
    const LanePattern pattern{arguments.number("spacing_m"),
                              laneAngle(Region({request.router.navigable().parts()[part]}),
                                        arguments.optional("bearing_deg"))};
    return sampleLanes(request.router, request.depot, laneSegments(request.router, part, pattern),
                       arguments.optional("sample_spacing_m").value_or(pattern.spacing_m / 4));
}

/// Sites that the proof added go into a given order beside their nearest neighbours.
void weaveIn(Observations& sites, std::size_t ordered) {
    for (std::size_t added = ordered; ordered > 0 && added < sites.size(); ++added) {
        const auto end = sites.begin() + added;
        const auto nearest = std::ranges::min_element(
            sites.begin(), end, {},
            [&](const Observation& site) { return distance(site.position, end->position); });
        std::rotate(nearest + 1, end, end + 1);
    }
}

/// Refuses at once a clearance that keeps every site too far from some shore.
void checkReach(const PlanRequest& request, const PlacementProblem& problem) {
    if (request.clearance_m == 0 || problem.hasEarlier()) return;
    const std::vector<Point> shore =
        problem.area().shorePoints(std::sqrt(problem.area().area()) / 300);
    const auto gapAt = [&](Point p) { return distance(p, problem.water().nearestEdgePoint(p)); };
    const Point furthest = std::ranges::max(shore, {}, gapAt);
    const Kernel& kernel = problem.prior().kernel;
    if (gapAt(furthest) < 2 * problem.latticeSpacing()) return;
    fail(
        "a variance of {} cannot be reached: the clearance keeps every site {} from the shore at "
        "{}. About {} can be reached, or less with a smaller clearance",
        problem.maxVar(), formatDistance(gapAt(furthest)), placeText(request, furthest),
        formatNumber(kernel.signal_var *
                         (1 - square(kernel.family->at(gapAt(furthest) / kernel.shortestLength()))),
                     4));
}

void placeForBound(const PlanRequest& request, const Arguments& arguments, const Progress& progress,
                   Plan& plan) {
    const PlacementProblem problem(plan.proven, request.router, request.depot, *request.prior,
                                   *request.max_var, request.earlier,
                                   arguments.integer("max_sites"), progress);
    plan.max_variance = problem.prove({}).bound;
    if (plan.max_variance <= problem.maxVar())
        return plan.warnings.push_back("The bound is met already, so the plan has no sites.");
    checkReach(request, problem);
    plan.placement = planMethodNamed(request.method).place(problem, arguments, request.seed);
    Observations& sites = plan.placement.sites;
    if (plan.placement.on_the_move) {
        plan.max_variance = problem.prove(sites).bound;
        return;
    }
    const std::size_t placed = sites.size();
    const VarianceProof proof = problem.complete(sites, problem.repeats());
    if (!proof.failures.empty()) {
        fail(
            "a variance of {} cannot be reached near {}, where the clearance keeps the sites too "
            "far away. {} can be reached, or less with a smaller clearance",
            problem.maxVar(), placeText(request, proof.failures.front()),
            formatNumber(1.01 * proof.bound));
    }
    problem.checkCount(real(sites.size()), [&](double most) {
        return problem.maxVar() * square(real(sites.size()) / most);
    });
    if (plan.placement.order != Placement::Order::Free) weaveIn(sites, placed);
    plan.max_variance = proof.bound;
}

void prove(const PlanRequest& request, const Progress& progress, Plan& plan) {
    if (!request.prior) return;
    Observations all = plan.placement.sites;
    all.insert(all.end(), request.earlier.begin(), request.earlier.end());
    plan.max_variance = proveVariance(*request.prior, all, plan.proven,
                                      request.max_var.value_or(kInfinity), progress)
                            .bound;
}

void judge(const PlanRequest& request, Plan& plan) {
    plan.certified = request.max_var && plan.max_variance <= *request.max_var;
    if (request.max_var && request.prior && !plan.certified)
        plan.warnings.emplace_back("The plan does not meet the variance bound.");
}

void checkTours(const PlanRequest& request, const std::vector<PlannedTour>& tours) {
    // Tours hug the clearance, whose rounded corners are drawn a little differently each time.
    constexpr double kClearanceShare = 0.9;
    constexpr double kSlackM = 0.01;
    const Region water = shrunk(request.area, kClearanceShare * request.clearance_m - kSlackM);
    for (const PlannedTour& tour : tours) {
        if (tour.robot >= request.robots)
            fail("the plan has a tour for robot {}, but the team is of {}", tour.robot + 1,
                 request.robots);
        for (std::size_t i = 1; i < tour.route.size(); ++i) {
            const Point from = tour.route[i - 1].position;
            if (!water.contains(from) || !water.isClear(from, tour.route[i].position))
                fail("the plan no longer fits the area near {}; plan again",
                     placeText(request, from));
        }
    }
}

PlannedTour drawTour(const PlanRequest& request, const Placement& placement, int robot,
                     const Sortie& sortie) {
    PlannedTour tour{robot, {{request.depot, 0, false}}, 0, 0, static_cast<int>(sortie.size())};
    const auto driveTo = [&](const Waypoint& goal) {
        const Path way = request.router.path(tour.route.back().position, goal.position).value();
        for (std::size_t i = 1; i + 1 < way.size(); ++i) tour.route.push_back({way[i], 0, false});
        tour.route.push_back(goal);
        tour.length_m += pathLength(way);
        tour.time_s += pathLength(way) / request.speed_mps +
                       (placement.on_the_move ? 0 : goal.samples * request.sample_time_s);
    };
    for (const int site : sortie)
        driveTo({placement.sites[site - 1].position, roundToInt(placement.sites[site - 1].count)});
    driveTo({request.depot, 0, false});
    // A site at the depot itself is measured on setting out, with no vertex of its own.
    for (const std::size_t end : {tour.route.size() - 2, std::size_t{1}}) {
        if (tour.route.size() < 3 || tour.route[end].position != request.depot) continue;
        tour.route.front().samples += tour.route[end].samples;
        tour.route.erase(tour.route.begin() + end);
    }
    return tour;
}

void route(const PlanRequest& request, const Arguments& arguments, const Progress& progress,
           Plan& plan) {
    const Placement& placement = plan.placement;
    std::vector<Point> points{request.depot};
    std::vector<double> service_m{0};
    for (const Observation& site : placement.sites) {
        points.push_back(site.position);
        service_m.push_back(
            placement.on_the_move ? 0 : site.count * request.sample_time_s * request.speed_mps);
    }
    const LegCosts costs(request.router, points);
    const TeamProblem problem{costs,          service_m,
                              request.robots, arguments.optional("range_m").value_or(kInfinity),
                              request.seed,   progress};
    std::vector<int> order(placement.sites.size());
    std::iota(order.begin(), order.end(), 1);
    const TeamTours tours = placement.order == Placement::Order::Free ? planTeamTours(problem)
                            : placement.order == Placement::Order::Given
                                ? splitInOrder(problem, order)
                                : splitByThresholds(problem, order);
    for (int robot = 0; robot < request.robots; ++robot) {
        for (const Sortie& sortie : tours[robot])
            plan.tours.push_back(drawTour(request, placement, robot, sortie));
    }
    const auto idle = std::ranges::count_if(
        tours, [](const std::vector<Sortie>& sorties) { return sorties.empty(); });
    if (idle > 0 && !order.empty())
        plan.warnings.push_back(fmt::format(
            "{} of the robots would not end the survey any sooner, and stay at the depot.", idle));
}

}  // namespace

Parameters planParameters(const PlanMethod& method) {
    Parameters parameters = method.parameters;
    parameters.push_back(Parameter::number(
        "range_m", "Range", "m", 1e-3, 1e10, {},
        "The longest sortie. A longer tour returns to the depot in between.", "none"));
    parameters.push_back(Parameter::integer("max_sites", "Most sites", 1,
                                            static_cast<int>(limits::kSites), 20'000,
                                            "A bound that needs more sites than this is refused."));
    return parameters;
}

Region surveyableArea(const PlanRequest& request, Warnings& warnings) {
    const Region& navigable = request.router.navigable();
    const int own = navigable.partAt(request.depot);
    Region area({request.area.parts().at(request.area.partAt(request.depot))});
    std::vector<Polygon> left_out;
    std::ranges::copy_if(request.area.parts(), std::back_inserter(left_out),
                         [&](const Polygon& part) { return part != area.parts().front(); });

    // A clearance can close the way into a bay.
    const auto holdsOtherWater = [&](const Region& piece) {
        return std::ranges::any_of(navigable.parts(), [&](const Polygon& part) {
            return &part != &navigable.parts()[own] && piece.contains(part.outer.front());
        });
    };
    if (holdsOtherWater(area)) {
        const Region beyond = difference(
            area, shrunk(Region({navigable.parts()[own]}),
                         -1.1 * request.clearance_m - 1e-4 * request.area.bounds().longerSide()));
        std::vector<Polygon> bays;
        std::ranges::copy_if(beyond.parts(), std::back_inserter(bays), [&](const Polygon& piece) {
            return holdsOtherWater(Region({piece}));
        });
        area = difference(area, Region(bays));
        left_out.insert(left_out.end(), bays.begin(), bays.end());
    }
    constexpr std::size_t kNamed = 8;
    for (const Polygon& pond : std::span(left_out).first(std::min(kNamed, left_out.size()))) {
        warnings.push_back(fmt::format(
            "The pond or bay of {} m² at {} cannot be reached from the depot, and is left out of "
            "the plan and its proof.",
            formatNumber(pond.area()), placeText(request, Box::of(pond.outer).centre())));
    }
    if (left_out.size() > kNamed)
        warnings.push_back(fmt::format("So are {} more.", left_out.size() - kNamed));
    return area;
}

Plan makePlan(const PlanRequest& request, const Progress& progress) {
    validate(request);
    const Arguments arguments(planParameters(planMethodNamed(request.method)), request.parameters);
    Plan plan;
    plan.proven = surveyableArea(request, plan.warnings);
    if (request.sites.empty() && request.prior && request.max_var) {
        placeForBound(request, arguments, progress, plan);
    } else {
        plan.placement =
            request.sites.empty() ? lanesWithoutBound(request, arguments) : givenSites(request);
        prove(request, progress, plan);
    }
    judge(request, plan);
    route(request, arguments, progress, plan);
    return plan;
}

Plan checkPlan(const PlanRequest& request, Placement placement, std::vector<PlannedTour> tours,
               const Progress& progress) {
    validate(request);
    checkTours(request, tours);
    Plan plan{std::move(placement), std::move(tours)};
    const double sample_time_s = plan.placement.on_the_move ? 0 : request.sample_time_s;
    for (PlannedTour& tour : plan.tours) {
        Path path;
        double samples = 0;
        for (const Waypoint& vertex : tour.route) {
            path.push_back(vertex.position);
            samples += vertex.samples;
        }
        tour.length_m = pathLength(path);
        tour.time_s = tour.length_m / request.speed_mps + samples * sample_time_s;
    }
    plan.proven = surveyableArea(request, plan.warnings);
    // As when it was made, so that the same samples give the same verdict.
    const PlacementProblem problem(plan.proven, request.router, request.depot,
                                   request.prior.value(), request.max_var.value(), request.earlier,
                                   limits::kSites, progress);
    plan.max_variance = problem.prove(plan.placement.sites).bound;
    judge(request, plan);
    return plan;
}

double Plan::lengthM() const {
    return std::accumulate(tours.begin(), tours.end(), 0.0,
                           [](double sum, const PlannedTour& tour) { return sum + tour.length_m; });
}

double Plan::timeS(int robot) const {
    return std::accumulate(tours.begin(), tours.end(), 0.0,
                           [&](double sum, const PlannedTour& tour) {
                               return sum + (tour.robot == robot ? tour.time_s : 0);
                           });
}

double Plan::makespanS() const {
    double longest = 0;
    for (const PlannedTour& tour : tours) longest = std::max(longest, timeS(tour.robot));
    return longest;
}

double Plan::samples() const {
    return std::accumulate(placement.sites.begin(), placement.sites.end(), 0.0,
                           [](double sum, const Observation& site) { return sum + site.count; });
}

}  // namespace transect
