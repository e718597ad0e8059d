#include <bit>
#include <utility>

#include "core/algorithms/built_in.h"
#include "core/algorithms/growing_map.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/refine/drafts.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/geo/sample_spacing.h"
#include "core/mission/scoring.h"
#include "core/model/expected_error.h"
#include "core/route/lanes.h"

namespace transect::refine {
namespace {

/// The robots that share one body of water.
struct Team {
    std::vector<int> robots;
    Region area;
    std::vector<Point> points;
    double lane_angle = 0;
    /// Of the lanes that the whole budget would buy.
    double spacing_m = 0;
    int plans = 0;
    /// The sum of the ranges at the start, and that at which the next plan is made.
    double full_range_m = 0;
    double replan_at_m = kInfinity;
    bool is_done = false;
    /// The robots have been given both passes of even lanes.
    bool is_on_lanes = false;
    /// The sum of the ranges at the last plan, and how many in a row have come to nothing.
    double range_at_plan_m = kInfinity;
    int futile_plans = 0;
    /// What is to be said of the bound, once the team is done.
    std::string warning;
};

/// In a winding water, or with few lanes, leaving every other one out wastes the way between them.
bool suitsLanes(const Team& team) {
    constexpr double kLeastHullShare = 0.8;
    constexpr double kLeastLanes = 8;
    const double area_m2 = team.area.area();
    return area_m2 > kLeastHullShare * convexHull(team.area.parts().front().outer).area() &&
           std::sqrt(area_m2) > kLeastLanes * team.spacing_m;
}

/// What one plan is to do.
struct Stage {
    /// Both are of the team as a whole.
    double range_m = 0;
    double length_m = 0;
    bool is_first = false;
    std::optional<ExpectedError> expected;
    std::vector<double> excesses;
};

/// The map is checked at points, between which it may be a little worse.
constexpr double kBoundMargin = 0.9;

/// Weighs each place by its variance now, and those that meet the bound hardly at all.
void aimAtExcesses(const std::vector<double>& excesses, RouteShaper::Problem& problem) {
    constexpr double kShareIfMet = 0.02;
    for (std::size_t i = 0; i < excesses.size(); ++i) {
        Roughness& roughness = problem.roughness[i];
        const double at_its_gap =
            Roughness{1, roughness.length_m}.error(std::max(problem.gaps_m[i], problem.step_m / 2));
        roughness.variance = (excesses[i] > 1 ? 1 : kShareIfMet) * excesses[i] / at_its_gap;
    }
}

/// Before there are samples: a bed is known at the waterline, varies most on the bank, and least in
/// the basin.
double usualBankVariance(double spacings_from_shore) {
    constexpr double kBankOverBasin = 8;
    constexpr double kBankWidth = 1.5;
    constexpr double kKnownWidth = 0.3;
    const double unknown = 1 - std::exp(-square(spacings_from_shore / kKnownWidth));
    return unknown * (1 + kBankOverBasin * std::exp(-spacings_from_shore / kBankWidth));
}

/// A coarse pass over the whole area, and then routes that spend the rest where the model expects
/// the most error.
class Refine final : public Algorithm {
public:
    Refine(const Setup& setup, const Arguments& arguments)
        : setup_(setup),
          explore_(arguments.number("explore")),
          replans_(arguments.integer("replans")),
          max_var_(arguments.optional("max_var")),
          mapper_(guessPrior(setup)) {
        for (const std::vector<int>& robots : setup.teams()) {
            const Region water = setup.waterOf(robots.front());
            const double spacing_m =
                std::min(water.area() / (setup.plannedDistanceM() * real(robots.size())),
                         std::sqrt(water.area()) / 2);
            const Region area(
                {setup.area.parts().at(setup.area.partAt(setup.starts[robots.front()]))});
            teams_.push_back({robots, area,
                              water.spreadPoints(std::clamp(20 * water.area() / square(spacing_m),
                                                            2000.0, 30'000.0)),
                              laneAngle(water), spacing_m});
        }
    }

    std::vector<Order> step(const Situation& situation) override {
        follow(situation, mapper_);
        std::vector<Order> orders;
        for (Team& team : teams_) {
            double range_m = 0;
            bool idle = false;
            for (const int robot : team.robots) {
                range_m += rangeOf(robot, situation);
                idle = idle || (situation.robots[robot].needsRoute() &&
                                rangeOf(robot, situation) > 2 * setup_.sampleSpacingM());
            }
            if (team.is_done) continue;
            if (range_m == 0 || team.futile_plans == kMostFutilePlans) {
                finish(team, excessesOf(team, situation.progress));
            } else if (team.plans == 0 && situation.time_s == 0) {
                setOut(team, situation, range_m, orders);
            } else if (idle || range_m < team.replan_at_m) {
                replan(team, situation, range_m, orders);
            }
        }
        return orders;
    }

    bool isDone() const override { return true; }

    Prediction predict(std::span<const Point> points) override {
        // A bound is judged by the model that it is about.
        if (max_var_ && learned_) return learned_->fit(spreadSamples(kMostMapped))->predict(points);
        // The model is learned when the samples pass a power of two, so that it does not depend on
        // who asks when.
        constexpr std::size_t kLeastToLearnFrom = 64;
        const std::size_t count = std::bit_floor(mapper_.observations().size());
        if (count >= kLeastToLearnFrom && count != learned_from_) {
            learned_from_ = count;
            SurveyMapper first({.family = &matern32()},
                               std::span(mapper_.observations()).first(count));
            if (first.canLearn()) mapper_.setPrior(first.learnPrior({}));
        }
        return mapper_.map({})->predict(points);
    }

    std::vector<Readout> readouts() const override { return readoutsOf(mapper_.prior()); }

    Warnings warnings() const override {
        Warnings warnings;
        for (const Team& team : teams_) {
            if (!team.warning.empty()) warnings.push_back(team.warning);
        }
        return warnings;
    }

private:
    static constexpr std::size_t kMostMapped = 3000;
    /// Shoals can close the water that the routes lead to, which the planner does not know.
    static constexpr int kMostFutilePlans = 3;
    /// A new plan comes a little before the routes end, so that real robots have somewhere to go
    /// meanwhile.
    static constexpr double kDrivenShare = 0.97;

    double rangeOf(int robot, const Situation& situation) const {
        return std::max(0.0, situation.robots[robot].range_m);
    }

    Observations spreadSamples(std::size_t most) const {
        const Observations& all = mapper_.observations();
        return pick(all, thinned(positionsOf(all), 0, most));
    }

    std::optional<ExpectedError> learn(const Progress& progress) {
        constexpr std::size_t kLeast = 20;
        constexpr std::size_t kMost = 700;
        const Observations samples = spreadSamples(kMost);
        if (samples.size() < kLeast || !SurveyMapper({}, samples).canLearn()) return std::nullopt;
        Findings unsaid;
        learned_ = learnModel(samples, quickSpecOf(setup_), setup_.surroundings, unsaid, progress);
        return ExpectedError(*learned_, samples);
    }

    /// The map's variance at each of the team's points, over the bound. Empty without a bound or a
    /// model.
    std::vector<double> excessesOf(const Team& team, const Progress& progress) const {
        if (!max_var_ || !learned_) return {};
        std::vector<double> excesses =
            learned_->fit(spreadSamples(kMostMapped))->predict(team.points, progress).variance;
        for (double& excess : excesses) excess /= kBoundMargin * *max_var_;
        return excesses;
    }

    /// What error to expect at each of the team's points, at some distance from a track.
    std::vector<Roughness> roughnessFor(const Team& team, double spacing_m,
                                        const std::optional<ExpectedError>& expected,
                                        const Progress& progress) const {
        const std::optional<double> shore = setup_.survey_model.shore;
        // Without a shore, the model's own scales are too blurred to steer by alone, and the
        // samples' contrast sharpens them.
        const bool uses_contrast = expected && !shore;
        std::vector<Roughness> roughness =
            estimateRoughness(team.points, uses_contrast ? mapper_.observations() : Observations(),
                              spacing_m, square(setup_.sensor.noise_sd));
        if (expected) {
            // Both signs tell of the same roughness, so together each counts for less.
            const double power = uses_contrast ? 0.7 : 1;
            const Raster factors = expected->localFactors(team.area, progress);
            for (std::size_t i = 0; i < roughness.size(); ++i)
                roughness[i].variance =
                    std::pow(roughness[i].variance * factors.at(team.points[i]), power);
        } else if (shore) {
            // An open edge counts as a bank too, since nothing beyond it helps the map there.
            for (std::size_t i = 0; i < roughness.size(); ++i) {
                const double to_edge_m =
                    distance(team.points[i], team.area.nearestEdgePoint(team.points[i]));
                roughness[i].variance = usualBankVariance(to_edge_m / spacing_m);
            }
        }
        return roughness;
    }

    /// How far the team as a whole is to go on a later plan.
    static double stageM(const Team& team, double range_m, const std::vector<double>& excesses) {
        // In sides of the area: enough to reach the last few places.
        constexpr double kLeastSides = 1.5;
        if (excesses.empty()) return range_m;
        // The variance falls about as the cube of the tracks' density. A new track mends a strip
        // twice as wide as the excess is.
        double growth = 0;
        for (const double excess : excesses)
            growth += 2 * std::max(0.0, std::cbrt(excess) - 1) / real(excesses.size());
        const double least_m = kLeastSides * std::sqrt(team.area.area());
        return std::min(range_m, least_m + std::min(1.0, growth) * (team.full_range_m - range_m));
    }

    /// Under local scales, denser tracks keep finding rougher spots, so the largest variance never
    /// settles. The bound is then for the mean, which is the expected squared error of the whole
    /// map.
    bool isGoodEnough(const std::vector<double>& excesses) const {
        // The mean moves by about this much from one learning to the next.
        constexpr double kMeanMargin = 0.85;
        if (excesses.empty()) return false;
        const Spread spread = spreadOf(excesses);
        return spread.max <= 1 || (learned_ && learned_->isLocal() && spread.mean <= kMeanMargin);
    }

    /// The user's map chooses its own kernel. Where it differs from the quick one, one is wrong.
    bool finalMapAgrees(const Team& team, const std::vector<double>& excesses,
                        const Progress& progress) const {
        // Of the deviation that was asked for. More would use up what the bound has to spare.
        constexpr double kMostDifferenceShare = 0.5;
        if (spreadOf(excesses).max <= 1 || !learned_ || !max_var_) return true;
        SurveyMapper whole(setup_.survey_model, mapper_.observations(), setup_.surroundings);
        const Prediction users = whole.map(progress)->predict(team.points, progress);
        const Prediction own =
            learned_->fit(spreadSamples(kMostMapped))->predict(team.points, progress);
        const double difference = rootMeanSquareError(users.mean, own.mean);
        return difference <= kMostDifferenceShare * std::sqrt(*max_var_);
    }

    void finish(Team& team, const std::vector<double>& excesses) const {
        team.is_done = true;
        if (!max_var_) return;
        const auto above = std::ranges::count_if(
            excesses, [](double excess) { return kBoundMargin * excess > 1; });
        if (!excesses.empty() && above == 0) return;
        if (!isGoodEnough(excesses)) {
            team.warning =
                "The mission ended before the map met max_var. Give it a larger budget or time "
                "limit.";
            return;
        }
        team.warning = fmt::format(
            "The map meets max_var on average. In the roughest {} % of the area, its variance is "
            "higher.",
            std::ceil(100 * real(above) / real(excesses.size())));
    }

    void setOut(Team& team, const Situation& situation, double range_m,
                std::vector<Order>& orders) const {
        // In sides of the area: enough lanes to learn from.
        constexpr double kFirstPassSides = 6;
        team.plans = 1;
        team.full_range_m = range_m;
        if (!setup_.survey_model.shore && !max_var_ && suitsLanes(team))
            return setOutOnLanes(team, situation, range_m, orders);
        const double most_m = max_var_ ? kFirstPassSides * std::sqrt(team.area.area()) : kInfinity;
        const Stage stage{range_m, std::min(explore_ * range_m, most_m), true};
        shapeRoutes(team, situation, stage, orders);
        team.replan_at_m = range_m - kDrivenShare * stage.length_m;
    }

    void replan(Team& team, const Situation& situation, double range_m,
                std::vector<Order>& orders) {
        const bool was_futile = team.range_at_plan_m - range_m < team.spacing_m;
        team.futile_plans = was_futile ? team.futile_plans + 1 : 0;
        team.range_at_plan_m = range_m;
        team.full_range_m = std::max(team.full_range_m, range_m);
        ++team.plans;
        Stage stage{.range_m = range_m, .expected = learn(situation.progress)};
        stage.excesses = excessesOf(team, situation.progress);
        stage.length_m = stageM(team, range_m, stage.excesses);
        if (isGoodEnough(stage.excesses) &&
            finalMapAgrees(team, stage.excesses, situation.progress)) {
            finish(team, stage.excesses);
            for (const int robot : team.robots) orders.push_back({robot});
            return;
        }
        if (std::exchange(team.is_on_lanes, false) && isRoughAllOver(team)) {
            team.replan_at_m = 0;
            return;
        }
        shapeRoutes(team, situation, stage, orders);
        const int plans_left = std::max(0, replans_ + 2 - team.plans);
        team.replan_at_m = max_var_ ? range_m - kDrivenShare * stage.length_m
                                    : range_m * plans_left / (plans_left + 1);
    }

    bool isRoughAllOver(const Team& team) const {
        // By chance alone, the contrast of an even random field varies by up to 0.8 of its mean.
        constexpr double kMostEvenSpread = 0.82;
        if (!learned_ || learned_->isLocal()) return false;
        std::vector<double> variances;
        for (const Roughness& roughness :
             estimateRoughness(team.points, mapper_.observations(), 2 * team.spacing_m,
                               square(setup_.sensor.noise_sd)))
            variances.push_back(roughness.variance);
        const Spread spread = spreadOf(variances);
        return spread.deviation() < kMostEvenSpread * spread.mean;
    }

    void shapeRoutes(const Team& team, const Situation& situation, const Stage& stage,
                     std::vector<Order>& orders) const {
        // In lane spacings, between the vertices of a route.
        constexpr double kCoarseStep = 0.8;
        constexpr double kFineStep = 0.45;
        // The engine's legs are a little shorter than the shaped ones, and no range should be left
        // over.
        constexpr double kSpareLength = 1.02;
        std::vector<int> robots = team.robots;
        std::erase_if(robots, [&](int robot) { return !situation.robots[robot].isActive(); });
        const double so_far_m = std::max(2 * std::sqrt(team.area.area()),
                                         team.full_range_m - stage.range_m + stage.length_m);
        const double spacing_m = max_var_ ? team.area.area() / so_far_m : team.spacing_m;

        RouteShaper::Problem problem{
            setup_.router, team.points,
            roughnessFor(team, spacing_m, stage.expected, situation.progress)};
        const PointIndex tracks(positionsOf(mapper_.observations()));
        for (const Point p : team.points)
            problem.gaps_m.push_back(
                std::min(tracks.distanceToNearest(p), setup_.area.bounds().diagonal()));
        for (const int robot : robots) {
            problem.starts.push_back(situation.robots[robot].position);
            problem.ranges_m.push_back(stage.length_m / stage.range_m * rangeOf(robot, situation));
        }
        problem.step_m = (stage.is_first ? kCoarseStep : kFineStep) * spacing_m;
        aimAtExcesses(stage.excesses, problem);
        problem.seed = setup_.seed;
        problem.progress = situation.progress;

        const Paths paths =
            RouteShaper(problem).best(draftsFor(team, robots, problem, situation, stage.is_first));
        for (std::size_t i = 0; i < robots.size(); ++i) {
            Path path = shortenedTo(paths[i], kSpareLength * problem.ranges_m[i]);
            // A real robot has driven on while this was planned, and must not come back to where it
            // was.
            if (path.size() > 2) path.erase(path.begin());
            orders.push_back({robots[i], setup_.sitesAlong(path, spacing_m / 2)});
        }
    }

    /// Every other lane, and then those between. If the first pass finds the field as rough
    /// everywhere, the robots just go on.
    void setOutOnLanes(Team& team, const Situation& situation, double range_m,
                       std::vector<Order>& orders) const {
        std::vector<Point> starts;
        double least_range_m = kInfinity;
        for (const int robot : team.robots) {
            starts.push_back(situation.robots[robot].position);
            least_range_m = std::min(least_range_m, rangeOf(robot, situation));
        }
        const AlternateLanes lanes(setup_.router, starts, least_range_m, team.lane_angle);
        Paths paths = lanes.pathsOf(0, starts);
        std::vector<Point> ends;
        double first_pass_m = 0;
        for (std::size_t i = 0; i < paths.size(); ++i) {
            ends.push_back(paths[i].back());
            first_pass_m +=
                setup_.router.distance(starts[i], paths[i].front()) + pathLength(paths[i]);
        }
        const Paths between = lanes.pathsOf(1, ends);
        for (std::size_t i = 0; i < paths.size(); ++i) {
            paths[i].insert(paths[i].end(), between[i].begin(), between[i].end());
            orders.push_back({team.robots[i], setup_.sitesAlong(paths[i], team.spacing_m / 2)});
        }
        team.is_on_lanes = true;
        team.replan_at_m = range_m - first_pass_m;
    }

    /// Lanes and loops, or later the routes in hand.
    std::vector<Paths> draftsFor(const Team& team, const std::vector<int>& robots,
                                 const RouteShaper::Problem& problem, const Situation& situation,
                                 bool is_first_pass) const {
        if (team.plans > 2 && !max_var_) {
            Paths ahead;
            for (const int robot : robots) {
                ahead.emplace_back();
                for (const Waypoint& waypoint : situation.robots[robot].route) {
                    if (waypoint.is_goal || setup_.router.turnRadiusM() == 0)
                        ahead.back().push_back(waypoint.position);
                }
            }
            return {ahead};
        }
        std::vector<Paths> drafts = laneDrafts(problem, team.lane_angle, is_first_pass);
        if (setup_.survey_model.shore) drafts.push_back(loopDraft(problem, team.area));
        return drafts;
    }

    const Setup& setup_;
    double explore_;
    int replans_;
    std::optional<double> max_var_;
    std::vector<Team> teams_;
    StatedMapper mapper_;
    std::size_t learned_from_ = 0;
    std::optional<LearnedModel> learned_;
};

}  // namespace
}  // namespace transect::refine

namespace transect {

AlgorithmInfo refineAlgorithm() {
    return {"refine",
            "Learns where the field is rough on a coarse pass, and spends the rest of the budget "
            "there.",
            {Parameter::number(
                 "explore", "First pass", "", 0.1, 0.9, 0.45,
                 "The share of the budget for the coarse pass, unless that is every other lane."),
             Parameter::integer(
                 "replans", "Replans", 0, 20, 2,
                 "How often the rest of the routes are shaped again as samples come in."),
             Parameter::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                               "Stop once the map's variance is under this: everywhere, or on "
                               "average if the roughness varies.",
                               "none")},
            true,
            construct<refine::Refine>};
}

}  // namespace transect
