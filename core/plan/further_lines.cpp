#include "core/plan/further_lines.h"

#include "core/base/text.h"
#include "core/geo/sample_spacing.h"
#include "core/plan/plan_tours.h"
#include "core/plan/shaping/drafts.h"
#include "core/plan/shaping/tour_draft.h"
#include "core/route/polyline.h"
#include "core/route/steering.h"

namespace transect {
namespace {

constexpr double kSecondsInHour = 3600;

/// Closed tours from the depot for a request, and what they would leave.
class LinePlanner {
public:
    LinePlanner(const PlanRequest& request, const Region& area, const Progress& progress)
        : request_(request),
          arguments_(planParameters(refineMethod()), request.parameters),
          area_(area),
          spacing_(request.earlier.size() > 1 ? spacingOf(positionsOf(request.earlier))
                                              : SampleSpacing()),
          progress_(progress),
          needs_(needsOf()) {}

    void draw(Plan& plan) const {
        // Rounding the corners shortens a line, and a wide turn lengthens it. So the range that it
        // is shaped for is corrected, until it fits.
        constexpr int kMostRounds = 6;
        constexpr double kLeastShare = 0.97;
        constexpr double kAimShare = 0.995;
        const ShapingProblem wanted = problemFor(1);
        ShapingProblem problem = wanted;
        const RouteShaper shaper(problem);
        const Region* shore = request_.learned->setting().shore ? &area_ : nullptr;
        Paths paths = shaper.best(draftsFor(problem, true, shore)).paths;
        std::vector<Path> lines(paths.size());
        for (int round = 0; round < kMostRounds; ++round) {
            bool are_full = true;
            for (std::size_t i = 0; i < paths.size(); ++i) {
                Path line = steerable(paths[i]);
                const double share = wanted.errands[i].costOf(line) / wanted.errands[i].range_m;
                are_full = are_full && share <= 1 && (share >= kLeastShare || round > 0);
                if (share <= 1) lines[i] = std::move(line);
                if (share > 1 || round == 0)
                    problem.errands[i].range_m *=
                        std::pow(kAimShare, round + 1) / std::max(share, 0.9);
            }
            if (are_full) break;
            paths = (round == 0 ? shaper.best({paths}) : shaper.unshaped(paths)).paths;
        }
        plan.placement = {.order = Placement::Order::Given,
                          .on_the_move = true,
                          .reading_every_m = readingEveryM()};
        for (int robot = 0; robot < request_.robots; ++robot) {
            for (int sortie = 0; sortie < sortiesOf(robot, 1); ++sortie)
                addTour(robot, lines[plan.tours.size()], plan);
        }
    }

    Forecast forecast(const Plan& plan) const {
        constexpr int kMoments = 12;
        Forecast forecast{.error_before = std::sqrt(needs_.outlook.costNow())};
        Paths paths(request_.robots, Path{request_.depot});
        for (const PlannedTour& tour : plan.tours)
            std::ranges::copy(pathOf(tour.route), std::back_inserter(paths[tour.robot]));
        ShapingProblem driven = problemFor(1);
        driven.errands.clear();
        for (int robot = 0; robot < request_.robots; ++robot)
            driven.errands.push_back(errandOf(robot, kInfinity));
        const double whole_s = plan.makespanS();
        for (int moment = 0; moment <= kMoments; ++moment) {
            const double time_s = whole_s * moment / kMoments;
            const double cost =
                RouteShaper(driven).costAfter(paths, moment < kMoments ? time_s : kInfinity);
            forecast.stopping_early.push_back({time_s / kSecondsInHour, std::sqrt(cost)});
        }
        forecast.error_after = forecast.stopping_early.back().error;
        forecast.other_plans = {forecast.stopping_early.front()};
        for (const double share : {0.25, 0.5, 1.0, 2.0})
            forecast.other_plans.push_back({share * whole_s / kSecondsInHour,
                                            share == 1 ? forecast.error_after : errorWith(share)});
        return forecast;
    }

private:
    /// A robot of an unequal team also keeps to its own budget.
    double budgetM(int robot) const {
        if (request_.abilities.empty()) return wantedM(robot);
        return std::min(wantedM(robot), (1 - request_.reserve) * request_.abilities[robot].range_m);
    }

    /// Without a distance or a time, the team adds half as much again as has been surveyed.
    double wantedM(int robot) const {
        // In sides of the area.
        constexpr double kLeastUsual = 4;
        constexpr double kUsualShare = 0.5;
        const std::optional<double> budget_m = arguments_.optional("budget_m");
        const std::optional<double> hours = arguments_.optional("hours");
        if (budget_m && hours) fail("give the plan a budget_m or hours, and not both");
        if (hours) return *hours * kSecondsInHour * request_.speedOf(robot);
        const double usual_m =
            std::max(kLeastUsual * std::sqrt(area_.area()), kUsualShare * surveyedM());
        return budget_m.value_or(usual_m / request_.robots);
    }

    /// The length of even lanes that would leave the gaps which the earlier samples do.
    double surveyedM() const {
        if (!spacing_.is_on_tracks) return 0;
        const std::size_t places = thinned(positionsOf(request_.earlier), spacing_.gap_m).size();
        return std::min(area_.area() / spacing_.gap_m, real(places) * spacing_.gap_m);
    }

    /// As in the earlier survey, if that was taken on the move.
    double readingEveryM() const {
        return spacing_.is_on_tracks && spacing_.step_m > 0 ? spacing_.step_m : needs_.step_m / 2;
    }

    Needs needsOf() const {
        // A helmsman cannot follow a line that turns more often.
        constexpr double kLeastLegS = 8;
        const double time_s = request_.posterior->slice().time_s;
        const double now_s = std::isnan(time_s) ? 0 : time_s;
        double planned_m = 0;
        for (int robot = 0; robot < request_.robots; ++robot) planned_m += budgetM(robot);
        // On a pond, that would leave no line at all.
        constexpr double kLeastLegs = 30;
        const double leg_m = std::min(kLeastLegS * request_.speed_mps, planned_m / kLeastLegs);
        return Needs::of({.model = *request_.learned,
                          .posterior = *request_.posterior,
                          .samples = request_.earlier,
                          .area = area_,
                          .goal = goalOfPlan(request_),
                          .density = request_.density,
                          .driven_m = surveyedM(),
                          .planned_m = planned_m,
                          .least_step_m = std::max(leg_m, request_.router.turnRadiusM()),
                          .from_s = now_s,
                          .to_s = now_s},
                         progress_);
    }

    int sortiesOf(int robot, double share) const {
        constexpr int kMostSorties = 200;
        const double endurance_m =
            request_.speedOf(robot) * arguments_.optional("endurance_s").value_or(kInfinity);
        const double longest_m =
            (1 - request_.reserve) *
            std::min(endurance_m, arguments_.optional("range_m").value_or(kInfinity));
        const int sorties = std::max(1, ceilToInt(share * budgetM(robot) / longest_m));
        if (sorties > kMostSorties / request_.robots + 1)
            fail(
                "the plan would have more than {} sorties; give a longer range or a smaller budget",
                kMostSorties);
        return sorties;
    }

    Errand errandOf(int robot, double range_m) const {
        return {
            .start = request_.depot,
            .end = request_.depot,
            .range_m = range_m,
            .motion = {request_.speedOf(robot), request_.current},
            .is_through_water = arguments_.optional("hours") || arguments_.optional("endurance_s"),
            .reading_every_m = readingEveryM()};
    }

    /// With that share of the budget. Each robot's sorties follow one another.
    ShapingProblem problemFor(double share) const {
        ShapingProblem problem{request_.router, needs_, {}, 0, request_.seed, progress_};
        for (int robot = 0; robot < request_.robots; ++robot) {
            const int sorties = sortiesOf(robot, share);
            problem.errands.insert(problem.errands.end(), sorties,
                                   errandOf(robot, share * budgetM(robot) / sorties));
        }
        return problem;
    }

    /// Of a plan with that share of the budget, from one draft alone.
    double errorWith(double share) const {
        const ShapingProblem problem = problemFor(share);
        return std::sqrt(RouteShaper(problem).best({tourDraft(problem, 0)}).cost);
    }

    /// With round corners and few vertices, and within the turning radius.
    Path steerable(const Path& path) const {
        // In steps. A line that is moved so little leaves the same map.
        constexpr double kTolerance = 0.04;
        const Router& router = request_.router;
        const Region& water = router.navigable();
        Path line =
            straightened(rounded(rounded(path, water), water), kTolerance * needs_.step_m, water);
        if (router.turnRadiusM() == 0 || line.size() < 2) return line;
        const Route goals = goalsAlong(std::span(line).subspan(1));
        line = pathOf(steered(router, {request_.depot}, goals, Ending::Anyhow));
        if (line.empty() || distance(line.back(), request_.depot) > 1e-3)
            fail(
                "no way on from {} keeps to the turning radius; move the depot into open water, or "
                "keep the robots out of that place",
                request_.placeText(line.empty() ? request_.depot : line.back()));
        line.insert(line.begin(), request_.depot);
        return line;
    }

    /// A site at each half step stands for the readings around it.
    void addTour(int robot, const Path& line, Plan& plan) const {
        if (line.size() < 3)
            fail("a sortie of {} is too short to plan lines for; give it a longer distance or time",
                 formatDistance(budgetM(robot) / sortiesOf(robot, 1)));
        const double apart_m = std::max(needs_.step_m / 2, readingEveryM());
        PlannedTour tour{robot, goalsAlong(subdivided(line, apart_m))};
        double since_m = 0;
        for (std::size_t i = 1; i + 1 < tour.route.size(); ++i) {
            Waypoint& vertex = tour.route[i];
            since_m += distance(tour.route[i - 1].position, vertex.position);
            if (since_m < apart_m / 2) continue;
            vertex.samples = 1;
            ++tour.sites;
            plan.placement.sites.push_back({vertex.position, 0, since_m / readingEveryM()});
            since_m = 0;
        }
        measureTour(request_, plan.placement, tour);
        plan.tours.push_back(std::move(tour));
    }

    const PlanRequest& request_;
    Arguments arguments_;
    const Region& area_;
    SampleSpacing spacing_;
    const Progress& progress_;
    Needs needs_;
};

}  // namespace

GoalSpec goalOfPlan(const PlanRequest& request) {
    GoalSpec goal = request.goal;
    const Arguments arguments(planParameters(refineMethod()), request.parameters);
    if (request.parameters.contains("goal")) goal.name = arguments.choice("goal");
    if (goal.name != request.goal.name && !goalNamed(goal.name).needs_level) goal.level.reset();
    if (request.parameters.contains("level")) goal.level = arguments.optional("level");
    goalOf(goal);
    return goal;
}

void planFurtherLines(const PlanRequest& request, const Progress& progress, Plan& plan) {
    const LinePlanner planner(request, plan.proven, progress);
    planner.draw(plan);
    plan.forecast = planner.forecast(plan);
}

Forecast forecastOf(const PlanRequest& request, const Plan& plan, const Progress& progress) {
    return LinePlanner(request, plan.proven, progress).forecast(plan);
}

PlanMethod refineMethod() {
    using P = Parameter;
    return {"refine",
            "The lines that add most to a survey, for a distance or a time and a sensor that reads "
            "on the move.",
            {P::number("hours", "Time", "h", 1e-4, 1e4, {}, "How long each robot is to be out."),
             P::number("budget_m", "Or distance", "m", 1e-3, 1e10, {},
                       "How far each robot is to go. With neither, the team adds half as much "
                       "again as has been surveyed."),
             goalParameter("goal"), levelParameter("level")}};
}

}  // namespace transect
