#include "core/plan/plan.h"

#include <numeric>

#include "core/base/limits.h"
#include "core/base/remedy.h"
#include "core/base/text.h"
#include "core/geo/region_ops.h"
#include "core/geo/sample_spacing.h"
#include "core/plan/draft_request.h"
#include "core/plan/finished_lanes.h"
#include "core/plan/further_lines.h"
#include "core/plan/grid_check.h"
#include "core/plan/plan_tours.h"
#include "core/plan/surveyable_area.h"

namespace transect {
namespace {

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
                "clearance, in another pond, or where there is no room to turn",
                i + 1, request.placeText(site));
        }
        site = moved;
    }
    return placement;
}

Placement unfinishedLanes(const PlanRequest& request, const Arguments& arguments,
                          std::optional<double> sample_spacing_m) {
    const int part = request.router.navigable().partAt(request.depot);
    const LanePattern pattern =
        lanePatternOf(arguments, Region({request.router.navigable().parts()[part]}));
    return sampleUnfinishedLanes(request.router, request.depot, pattern,
                                 laneSegments(request.router, part, pattern),
                                 sample_spacing_m.value_or(pattern.spacing_m / 4), request.earlier);
}

bool statesLanes(const PlanRequest& request, const Arguments& arguments) {
    return request.method == "lawnmower" && arguments.optional("spacing_m");
}

/// Lanes that earlier samples have finished are driven again only if that is what meets the bound.
void leaveOutFinishedLanes(const PlanRequest& request, const Arguments& arguments,
                           const PlacementProblem& problem, Plan& plan) {
    Placement rest = unfinishedLanes(request, arguments, plan.placement.reading_every_m);
    if (rest.sites.size() >= plan.placement.sites.size()) return;
    const double bound = problem.prove(rest.sites).bound;
    if (bound > problem.maxVar() && plan.max_variance <= problem.maxVar()) return;
    rest.figures.emplace_back("spacing_m", arguments.number("spacing_m"));
    plan.placement = std::move(rest);
    plan.max_variance = bound;
}

Placement lanesWithoutBound(const PlanRequest& request, const Arguments& arguments) {
    if (!statesLanes(request, arguments)) {
        if (request.prior) failWith({"max_var", {}, "give one"}, "a plan needs a variance bound");
        failWith(
            {"from", {}, "learn one from a pilot survey"},
            "a plan needs a model, with a length scale, a signal variance and a noise variance");
    }
    return unfinishedLanes(request, arguments, arguments.optional("sample_spacing_m"));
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
        problem.maxVar(), formatDistance(gapAt(furthest)), request.placeText(furthest),
        formatNumber(kernel.signal_var *
                         (1 - square(kernel.family->at(gapAt(furthest) / kernel.shortestLength()))),
                     4));
}

void placeForBound(const PlanRequest& request, const Arguments& arguments, const Progress& progress,
                   Plan& plan) {
    const PlacementProblem problem(plan.proven, request.router, request.depot, *request.prior,
                                   *request.max_var, request.earlier,
                                   arguments.integer("max_sites"), progress, request.scale);
    plan.max_variance = problem.prove({}).bound;
    if (plan.max_variance <= problem.maxVar()) {
        plan.findings.push_back(
            {"nothing_to_plan", "The bound is met already, so the plan has no sites."});
        return;
    }
    checkReach(request, problem);
    plan.placement = planMethodNamed(request.method).place(problem, arguments, request.seed);
    Observations& sites = plan.placement.sites;
    if (plan.placement.on_the_move) {
        plan.max_variance = problem.prove(sites).bound;
        if (problem.hasEarlier() && statesLanes(request, arguments))
            leaveOutFinishedLanes(request, arguments, problem, plan);
        return;
    }
    // The map's own model completes a draft.
    if (request.posterior) return;
    const std::size_t placed = sites.size();
    const VarianceProof proof = problem.complete(sites, problem.repeats());
    if (!proof.failures.empty()) {
        fail(
            "a variance of {} cannot be reached near {}, where the clearance or the turning radius "
            "keeps the sites too "
            "far away. {} can be reached, or less with a smaller clearance",
            problem.maxVar(), request.placeText(proof.failures.front()),
            formatNumber(1.01 * proof.bound));
    }
    problem.checkCount(real(sites.size()), [&](double most) {
        return problem.maxVar() * square(real(sites.size()) / most);
    });
    if (plan.placement.order != Placement::Order::Free) weaveIn(sites, placed);
    plan.max_variance = proof.bound;
}

/// A draft under one prior and a scale, which is then made to meet the bound in the map itself.
void placeForMap(const PlanRequest& request, const Arguments& arguments, const Progress& progress,
                 Plan& plan) {
    const double bound = request.max_var.value();
    const auto largest = [&] {
        return largestVarianceOnGrid(request, plan.proven, plan.placement.sites, progress);
    };
    const Findings said_before = plan.findings;
    PlanRequest draft = draftRequest(request, progress);
    placeForBound(draft, arguments, progress, plan);
    // Lanes cannot take single sites, so they are drawn closer.
    constexpr int kMostRedrafts = 3;
    constexpr double kLeastShare = 0.25;
    constexpr double kMarginShare = 0.9;
    std::optional<double> left;
    for (int redraft = 0; redraft < kMostRedrafts && request.method == "lawnmower" &&
                          !statesLanes(request, arguments);
         ++redraft) {
        left = largest();
        const double share = bound / *left;
        if (share >= 1) break;
        left.reset();
        draft.max_var = std::max(kLeastShare, kMarginShare * share) *
                        std::min(draft.max_var.value(), plan.max_variance);
        placeForBound(draft, arguments, progress, plan);
    }
    Observations& sites = plan.placement.sites;
    GridVerdict verdict;
    if (!plan.placement.on_the_move) {
        const std::size_t placed = sites.size();
        verdict =
            completeOnGrid(request, plan.proven, sites, sites.empty() ? 1 : sites.back().count,
                           arguments.integer("max_sites"), progress);
        left = verdict.largest_variance;
        if (plan.placement.order != Placement::Order::Free) weaveIn(sites, placed);
    }
    plan.max_variance = left ? *left : largest();
    // Only the draft had nothing to plan.
    if (!sites.empty()) plan.findings = said_before;
    if (verdict.hopeless.empty()) return;
    plan.findings.push_back(
        {.kind = "bound_out_of_reach",
         .text = "In some places, no sites at all can meet the bound. The waterline is in doubt "
                 "there, or the field has detail that is finer than any readings are close.",
         .places = verdict.hopeless});
}

void prove(const PlanRequest& request, const Progress& progress, Plan& plan) {
    if (!request.prior) return;
    if (request.posterior) {
        plan.max_variance =
            largestVarianceOnGrid(request, plan.proven, plan.placement.sites, progress);
        return;
    }
    if (request.max_var && request.sites.empty()) {
        // As when the sites were placed, so that the same samples give the same verdict.
        const PlacementProblem problem(plan.proven, request.router, request.depot, *request.prior,
                                       *request.max_var, request.earlier, limits::kSites, progress);
        plan.max_variance = problem.prove(plan.placement.sites).bound;
        return;
    }
    Observations all = plan.placement.sites;
    std::ranges::copy(request.earlier, std::back_inserter(all));
    plan.max_variance = proveVariance(*request.prior, all, plan.proven,
                                      request.max_var.value_or(kInfinity), progress)
                            .bound;
}

void judge(const PlanRequest& request, Plan& plan) {
    plan.certified = request.max_var && plan.max_variance <= *request.max_var;
    if (request.max_var && request.prior && !plan.certified)
        plan.findings.push_back({"bound_not_met", "The plan does not meet the variance bound."});
    plan.certified = plan.certified && request.is_model_sound;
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
                     request.placeText(from));
        }
    }
}

bool spendsBudget(const PlanRequest& request) {
    return request.sites.empty() && !planMethodNamed(request.method).isForBound();
}

/// A model that is only stated becomes a posterior too.
PlanRequest withPosterior(PlanRequest request, const Progress& progress) {
    if (request.posterior) return request;
    if (!request.prior)
        failWith(
            {"from", {}, "learn one from a survey"},
            "a plan needs a model, with a length scale, a signal variance and a noise variance");
    request.learned = std::make_shared<const LearnedModel>(LearnedModel{{{*request.prior}}});
    request.posterior = request.learned->fit(request.earlier, progress);
    return request;
}

/// Single sites waste a sensor that reads all the way between them.
void offerLines(const PlanRequest& request, Plan& plan) {
    if (plan.placement.on_the_move || !request.sites.empty() || plan.placement.sites.empty() ||
        request.earlier.size() < 2 || !spacingOf(positionsOf(request.earlier)).is_on_tracks)
        return;
    plan.findings.push_back(
        {"reads_on_the_move",
         "The earlier samples were taken on the move, but this plan counts only its stops. Lines "
         "would use the whole way.",
         Gravity::Note, Remedy{"method", std::string("refine"), "plan lines"}});
}

}  // namespace

Parameters planParameters(const PlanMethod& method) {
    Parameters parameters = method.parameters;
    parameters.push_back(Parameter::number(
        "range_m", "Range", "m", 1e-3, 1e10, {},
        "The longest sortie. A longer tour returns to the depot in between.", "none"));
    parameters.push_back(Parameter::number("endurance_s", "Endurance", "s", 1e-3, 1e10, {},
                                           "The longest time that a sortie may take.", "none"));
    if (!method.isForBound()) return parameters;
    parameters.push_back(Parameter::integer("max_sites", "Most sites", 1,
                                            static_cast<int>(limits::kSites), 20'000,
                                            "A bound that needs more sites than this is refused."));
    return parameters;
}

Plan makePlan(const PlanRequest& request, const Progress& progress) {
    validate(request);
    const Arguments arguments(planParameters(planMethodNamed(request.method)), request.parameters);
    Plan plan;
    plan.proven = surveyableArea(request, plan.findings);
    if (spendsBudget(request)) {
        const PlanRequest modelled = withPosterior(request, progress);
        planFurtherLines(modelled, progress, plan);
        prove(modelled, progress, plan);
        judge(request, plan);
        return plan;
    }
    const bool is_for_bound = request.sites.empty() && request.prior && request.max_var;
    if (is_for_bound && request.posterior) {
        placeForMap(request, arguments, progress, plan);
    } else if (is_for_bound) {
        placeForBound(request, arguments, progress, plan);
    } else {
        plan.placement =
            request.sites.empty() ? lanesWithoutBound(request, arguments) : givenSites(request);
        if (plan.placement.sites.empty())
            plan.findings.push_back(
                {"nothing_to_plan", "The earlier samples cover every lane, so the plan has none."});
    }
    routePlan(request, arguments, progress, plan);
    offerLines(request, plan);
    // Wide turns can move the sites, or leave some out.
    if (!is_for_bound || request.router.turnRadiusM() > 0) prove(request, progress, plan);
    judge(request, plan);
    return plan;
}

Plan checkPlan(const PlanRequest& request, Placement placement, std::vector<PlannedTour> tours,
               const Progress& progress) {
    validate(request);
    checkTours(request, tours);
    Plan plan{std::move(placement), std::move(tours)};
    for (PlannedTour& tour : plan.tours) measureTour(request, plan.placement, tour);
    plan.proven = surveyableArea(request, plan.findings);
    if (spendsBudget(request)) {
        const PlanRequest modelled = withPosterior(request, progress);
        plan.forecast = forecastOf(modelled, plan, progress);
        prove(modelled, progress, plan);
    } else {
        prove(request, progress, plan);
    }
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
