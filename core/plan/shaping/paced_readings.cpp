#include "core/plan/shaping/paced_readings.h"

#include <utility>

namespace transect {
namespace {

/// The places at each `apart_m` of a path, without its start.
Path placesEvery(const Path& path, double apart_m) {
    // So that rounding does not lose one at the very end.
    constexpr double kSlackShare = 1e-6;
    Path places;
    double next_m = apart_m;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const double leg_m = distance(path[i - 1], path[i]);
        for (; leg_m > 0 && next_m <= leg_m + kSlackShare * apart_m; next_m += apart_m)
            places.push_back(lerp(path[i - 1], path[i], next_m / leg_m));
        next_m -= leg_m;
    }
    return places;
}

/// A place by which the way between two others is `way_m`. Nothing if they are so far apart
/// already, or there is no room.
std::optional<Point> bendBetween(Point from, Point to, double way_m, const Region& water) {
    const double gap_m = distance(from, to);
    if (gap_m >= way_m) return std::nullopt;
    const double aside_m = std::sqrt(square(way_m) - square(gap_m)) / 2;
    // All such places lie on an ellipse, and those at its sides turn the robot least.
    for (const double degrees : {90, -90, 36, -36, 144, -144}) {
        const Point unit = direction(radians(degrees));
        const Point offset{way_m / 2 * unit.x, aside_m * unit.y};
        const Point bend = lerp(from, to, 0.5) + rotated(offset, angleOf(to - from));
        if (water.contains(bend) && water.isClear(from, bend) && water.isClear(bend, to))
            return bend;
    }
    return std::nullopt;
}

/// One robot's readings, between its start and any end, as a chain that may hang slack: none is
/// further than the pace from the next.
class Chain {
public:
    Chain(const ShapingProblem& problem, const Errand& errand, const Path& draft)
        : problem_(problem),
          errand_(errand),
          count_(static_cast<std::size_t>(errand.range_m / errand.pace_m)),
          joints_{{errand.start}},
          links_m_(count_, errand.pace_m) {
        const double apart_m = errand.pace_m * pathLength(draft) / errand.range_m;
        for (const Point place : placesEvery(draft, apart_m)) joints_.push_back({place});
        joints_.resize(count_ + 1, {draft.back()});
        if (!errand.end) return;
        joints_.push_back({*errand.end});
        links_m_.push_back(errand.range_m - real(count_) * errand.pace_m);
    }

    std::size_t count() const { return count_; }

    Path readings() const {
        Path places;
        for (std::size_t i = 1; i <= count_; ++i) places.push_back(joints_[i].place);
        return places;
    }

    /// Down the readings' slopes, each by up to about `move` paces.
    void pull(std::span<const Point> slopes, double move) {
        // Of the mean pull. Where there is little, a reading must not dart about.
        constexpr double kLeastShare = 0.3;
        // So much of each move goes on into the next, which lets a taut stretch slide as a whole.
        constexpr double kMomentum = 0.5;
        double usual = std::numeric_limits<double>::min();
        for (const Point slope : slopes) usual += norm(slope) / real(count_);
        for (std::size_t i = 0; i < count_; ++i) {
            Joint& joint = joints_[i + 1];
            const Point pull = slopes[i] / usual;
            joint.ease = 1 / (norm(pull) + kLeastShare);
            const Point coasting = kMomentum * (joint.place - joint.before);
            joint.before = joint.place;
            joint.place =
                snapped(joint.place + coasting - move * errand_.pace_m * joint.ease * pull);
        }
        untangle();
        tighten();
    }

    /// The way on which the readings fall where they are.
    Path route() const {
        const Region& water = problem_.router.navigable();
        Path path{errand_.start};
        for (const Point reading : readings()) {
            const Point to = snapped(reading);
            if (const auto bend = bendBetween(path.back(), to, errand_.pace_m, water))
                path.push_back(*bend);
            path.push_back(to);
        }
        return path;
    }

private:
    struct Joint {
        Point place;
        /// Where it was before the last pull.
        Point before = place;
        /// How readily it gives way. The start and the end do not.
        double ease = 0;
    };

    Point snapped(Point p) const { return problem_.router.snap(p, problem_.part()); }

    /// Reverses each stretch that then has shorter links at its ends, since a slack chain moves
    /// freely. The longest links count most.
    void untangle() {
        const auto strain = [&](std::size_t from, std::size_t to) {
            if (to == joints_.size()) return 0.0;
            return square(squaredDistance(joints_[from].place, joints_[to].place));
        };
        // The link to the end is shorter than the others, and keeps its reading.
        const std::size_t past = errand_.end ? count_ : count_ + 1;
        for (std::size_t first = 1; first < past; ++first) {
            for (std::size_t last = first + 1; last < past; ++last) {
                const double now = strain(first - 1, first) + strain(last, last + 1);
                if (strain(first - 1, last) + strain(first, last + 1) < now)
                    std::ranges::reverse(std::span(joints_).subspan(first, last + 1 - first));
            }
        }
    }

    /// The least moves that bring every link within its length, by Dykstra's projections.
    void tighten() {
        // They leave a long, taut stretch a little too long, which the share allows for.
        constexpr int kSweeps = 300;
        constexpr double kAimShare = 0.998;
        std::vector<Point> tensions(links_m_.size());
        for (int sweep = 0; sweep < kSweeps; ++sweep) {
            for (std::size_t i = 0; i < links_m_.size(); ++i) {
                Joint& from = joints_[i];
                Joint& to = joints_[i + 1];
                const double ease = from.ease + to.ease;
                if (ease == 0) continue;
                const Point released = to.place - from.place + ease * tensions[i];
                const double excess_m = norm(released) - kAimShare * links_m_[i];
                const Point tension =
                    excess_m > 0 ? excess_m / norm(released) / ease * released : Point();
                const Point change = tension - std::exchange(tensions[i], tension);
                from.place = from.place + from.ease * change;
                to.place = to.place - to.ease * change;
            }
        }
    }

    const ShapingProblem& problem_;
    const Errand& errand_;
    std::size_t count_;
    std::vector<Joint> joints_;
    std::vector<double> links_m_;
};

/// `readings` has each robot's places, in order.
Observations sitesAt(const ShapingProblem& problem, const Paths& readings) {
    Observations sites;
    for (std::size_t robot = 0; robot < readings.size(); ++robot) {
        const Errand& errand = problem.errands[robot];
        const double count = errand.pace_m / errand.reading_every_m;
        double time_s = problem.start_s;
        for (const Point place : readings[robot]) {
            time_s += errand.pace_m / errand.motion.speed_mps;
            sites.push_back({.position = place, .count = count, .time_s = time_s});
        }
    }
    return sites;
}

/// By the readings as they will fall, also where land has made a link too long.
Shaped judged(const ShapingProblem& problem, Paths paths) {
    Paths readings;
    for (std::size_t robot = 0; robot < paths.size(); ++robot)
        readings.push_back(placesEvery(paths[robot], problem.errands[robot].pace_m));
    return {std::move(paths), problem.needs.outlook.costAfter(sitesAt(problem, readings))};
}

/// The moves are in paces, and shrink from the first round to the last.
struct Schedule {
    int rounds = 0;
    double first_move = 0;
    double last_move = 0;
};

Shaped relaxed(const ShapingProblem& problem, const Paths& draft, const Schedule& schedule) {
    std::vector<Chain> chains;
    for (std::size_t robot = 0; robot < draft.size(); ++robot)
        chains.emplace_back(problem, problem.errands[robot], draft[robot]);
    Paths places(chains.size());
    for (int round = 0; round < schedule.rounds; ++round) {
        const double done = real(round) / schedule.rounds;
        problem.progress.report("Placing the readings", done);
        const double move =
            schedule.first_move * std::pow(schedule.last_move / schedule.first_move, done);
        std::ranges::transform(chains, places.begin(), &Chain::readings);
        const Outlook::Left left = problem.needs.outlook.slopesAt(sitesAt(problem, places));
        std::span<const Point> slopes = left.slopes;
        for (Chain& chain : chains) {
            chain.pull(slopes.first(chain.count()), move);
            slopes = slopes.subspan(chain.count());
        }
    }
    std::ranges::transform(chains, places.begin(), &Chain::route);
    return judged(problem, RouteShaper(problem).unshaped(places).paths);
}

}  // namespace

bool hasPacedReadings(const ShapingProblem& problem) {
    // More would make a plan slow, and no robot keeps its pace for so long.
    constexpr double kMostReadings = 300;
    double readings = 0;
    for (const Errand& errand : problem.errands) {
        if (errand.pace_m < problem.needs.step_m || errand.range_m <= 0) return false;
        readings += errand.range_m / errand.pace_m;
    }
    return readings <= kMostReadings;
}

Shaped placePacedReadings(const ShapingProblem& problem, const Paths& shaped,
                          const std::vector<Paths>& drafts) {
    constexpr Schedule kTrial{15, 0.5, 0.1};
    constexpr Schedule kFinish{40, 0.3, 0.02};
    Shaped best = judged(problem, shaped);
    const auto consider = [&](Shaped tried) {
        if (tried.cost < best.cost) best = std::move(tried);
    };
    consider(relaxed(problem, shaped, kTrial));
    for (const Paths& draft : drafts)
        consider(relaxed(problem, RouteShaper(problem).unshaped(draft).paths, kTrial));
    consider(relaxed(problem, best.paths, kFinish));
    return best;
}

}  // namespace transect
