#include "core/mission/radio_team.h"

#include "core/mission/radio.h"

namespace transect {
namespace {

/// What a robot said of itself at one step. Whoever has it has all that robot's earlier samples.
struct Bulletin {
    double time_s = -kInfinity;
    Point position;
    double range_m = kInfinity;
    bool has_failed = false;
    /// Its route is the last `waypoints_left` of these.
    std::shared_ptr<const Route> whole_route;
    std::size_t waypoints_left = 0;
    /// Its own, since the mission began.
    std::size_t samples = 0;
    std::size_t goals = 0;

    std::span<const Waypoint> route() const {
        return whole_route ? std::span(*whole_route).last(waypoints_left)
                           : std::span<const Waypoint>();
    }
    std::size_t bytesBeyond(const Bulletin& known) const {
        using namespace message_bytes;
        return kStatus + (samples - known.samples) * kSample + (goals - known.goals) * kGoal;
    }
};

/// Where a teammate is thought to be.
class Reckoning {
public:
    Reckoning(const Setup& setup, int robot) : setup_(&setup), robot_(robot) {}

    void reset(const Bulletin& heard) {
        latest_ = heard;
        read_s_ = 0;
    }

    void assume(const Route& goals) {
        auto route = std::make_shared<Route>();
        const Router& router = setup_->router;
        Point from = latest_.position;
        for (const Waypoint& goal : goals) {
            const Point to = router.snap(goal.position, setup_->partOf(robot_));
            const Path way = router.path(from, to).value_or(Path());
            for (std::size_t i = 1; i + 1 < way.size(); ++i) route->push_back({way[i], 0, false});
            route->push_back({to, goal.samples, goal.is_goal});
            from = to;
        }
        latest_.waypoints_left = route->size();
        latest_.whole_route = std::move(route);
        read_s_ = 0;
    }

    RobotView viewAt(double time_s) {
        if (time_s > latest_.time_s) driveUntil(time_s);
        return {latest_.position, latest_.range_m, static_cast<int>(latest_.waypoints_left),
                latest_.route(), latest_.has_failed};
    }

private:
    void driveUntil(double time_s) {
        const double speed_mps = setup_->speedOf(robot_);
        double left_s = time_s - std::exchange(latest_.time_s, time_s);
        while (latest_.waypoints_left > 0 && left_s > 0) {
            const Waypoint& next = latest_.route().front();
            const double gap_m = distance(latest_.position, next.position);
            const double driven_m = std::min(gap_m, speed_mps * left_s);
            latest_.range_m -= driven_m;
            if (driven_m < gap_m) {
                latest_.position = lerp(latest_.position, next.position, driven_m / gap_m);
                break;
            }
            latest_.position = next.position;
            left_s -= gap_m / speed_mps;
            const double to_read_s = next.samples * setup_->sensor.sample_time_s - read_s_;
            read_s_ = to_read_s > left_s ? read_s_ + left_s : 0;
            left_s -= to_read_s;
            if (left_s >= 0) --latest_.waypoints_left;
        }
        latest_.position = setup_->router.snap(latest_.position, setup_->partOf(robot_));
        latest_.range_m = std::min(latest_.range_m, (setup_->time_limit_s - time_s) * speed_mps);
    }

    const Setup* setup_;
    int robot_;
    Bulletin latest_;
    /// Spent at the site that it has reached.
    double read_s_ = 0;
};

/// What one robot knows, and its copy of the algorithm.
struct Mind {
    std::unique_ptr<Algorithm> algorithm;
    /// The latest of each robot.
    std::vector<Bulletin> heard;
    std::vector<Reckoning> reckonings;
    /// Its samples in the order that it got them, and their numbers in the mission.
    std::vector<Sample> samples;
    std::vector<std::size_t> numbers;
    /// The numbers of those that came at this step.
    std::vector<std::size_t> arrivals;
};

class RadioTeam final : public Algorithm {
public:
    RadioTeam(const Setup& setup, const AlgorithmMaker& make)
        : setup_(setup),
          radio_(setup),
          minds_(setup.robots()),
          taken_(setup.robots()),
          goals_given_(setup.robots(), 0) {
        for (Mind& mind : minds_) {
            mind.algorithm = make();
            mind.heard.resize(setup.robots());
            for (int robot = 0; robot < setup.robots(); ++robot)
                mind.reckonings.emplace_back(setup, robot);
        }
    }

    std::vector<Order> step(const Situation& situation) override {
        writeBulletins(situation);
        exchange(situation);
        std::vector<Order> orders;
        is_done_ = true;
        for (int robot = 0; robot < setup_.robots(); ++robot) {
            if (situation.robots[robot].has_failed && has_begun_) continue;
            think(robot, situation, orders);
            if (situation.robots[robot].isActive() && !minds_[robot].algorithm->isDone())
                is_done_ = false;
        }
        has_begun_ = true;
        team_ = situation.robots;
        for (RobotView& robot : team_) robot.route = {};
        const auto working = std::ranges::find(situation.robots, false, &RobotView::has_failed);
        if (working != situation.robots.end()) shown_ = working - situation.robots.begin();
        return orders;
    }

    bool isDone() const override { return is_done_; }

    Prediction predict(std::span<const Point> points) override {
        if (!minds_[shown_].samples.empty()) return minds_[shown_].algorithm->predict(points);
        Prediction unknown(points.size());
        std::ranges::fill(unknown.mean, kNoValue);
        std::ranges::fill(unknown.variance, kNoValue);
        return unknown;
    }

    Overlay overlay() const override {
        Overlay overlay = minds_[shown_].algorithm->overlay();
        for (const Mind& mind : minds_) {
            std::vector<double>& times_s = overlay.heard_s.emplace_back();
            for (const Bulletin& bulletin : mind.heard) times_s.push_back(bulletin.time_s);
        }
        return overlay;
    }

    std::vector<Readout> readouts() const override {
        const Algorithm* shown = minds_[shown_].algorithm.get();
        const auto* judge = dynamic_cast<const JudgesTeam*>(shown);
        std::vector<Readout> list = judge ? judge->readoutsFor(team_) : shown->readouts();
        std::ranges::copy(radio_.tally().readouts(), std::back_inserter(list));
        return list;
    }

    Warnings warnings() const override {
        Warnings all;
        for (const Mind& mind : minds_) {
            for (const std::string& warning : mind.algorithm->warnings()) {
                if (std::ranges::count(all, warning) == 0) all.push_back(warning);
            }
        }
        return all;
    }

private:
    void writeBulletins(const Situation& situation) {
        const std::size_t count = situation.samples.size();
        for (std::size_t number = count - situation.fresh; number < count; ++number)
            taken_.at(situation.samples[number].robot).push_back(number);
        for (int robot = 0; robot < setup_.robots(); ++robot) {
            const RobotView& view = situation.robots[robot];
            const Bulletin& last = minds_[robot].heard[robot];
            const bool keeps_its_route =
                view.route.size() <= last.waypoints_left &&
                std::ranges::equal(view.route, last.route().last(view.route.size()));
            const Bulletin news{situation.time_s,
                                view.position,
                                view.range_m,
                                view.has_failed,
                                keeps_its_route ? last.whole_route
                                                : std::make_shared<const Route>(view.route.begin(),
                                                                                view.route.end()),
                                view.route.size(),
                                taken_[robot].size(),
                                goals_given_[robot]};
            hear(minds_[robot], robot, news);
            if (has_begun_) continue;
            // All know where all start.
            for (Mind& mind : minds_) mind.reckonings[robot].reset(news);
        }
    }

    void hear(Mind& mind, int about, const Bulletin& news) const {
        const auto first = taken_[about].begin();
        mind.arrivals.insert(mind.arrivals.end(), first + mind.heard[about].samples,
                             first + news.samples);
        mind.heard[about] = news;
        mind.reckonings[about].reset(news);
    }

    void exchange(const Situation& situation) {
        // What is heard at this step is passed on only at the next.
        std::vector<std::vector<Bulletin>> to_tell;
        for (const Mind& mind : minds_) to_tell.push_back(mind.heard);
        for (int to = 0; to < setup_.robots(); ++to) {
            const Point place = situation.robots[to].position;
            for (int from = 0; from < setup_.robots(); ++from) {
                if (from != to && radio_.reaches(situation.robots[from].position, place))
                    tell(to_tell[from], from, to, situation);
            }
        }
    }

    void tell(const std::vector<Bulletin>& known, int from, int to, const Situation& situation) {
        Mind& listener = minds_[to];
        std::vector<int> subjects;
        std::size_t bytes = 0;
        for (int about = 0; about < setup_.robots(); ++about) {
            if (known[about].time_s <= listener.heard[about].time_s) continue;
            subjects.push_back(about);
            bytes += known[about].bytesBeyond(listener.heard[about]);
        }
        if (!radio_.delivers(situation.robots[from].position, situation.robots[to].position, bytes))
            return;
        for (const int about : subjects) hear(listener, about, known[about]);
    }

    /// Steps one robot's copy, and adds what it tells that robot to `orders`.
    void think(int robot, const Situation& situation, std::vector<Order>& orders) {
        Mind& mind = minds_[robot];
        Situation own = situation;
        own.own_robot = robot;
        own.fresh = takeArrivals(mind, situation);
        own.samples = mind.samples;
        for (int other = 0; other < setup_.robots(); ++other) {
            if (other != robot) own.robots[other] = mind.reckonings[other].viewAt(own.time_s);
        }
        for (Order& order : mind.algorithm->step(own)) {
            if (!own.robots.at(order.robot).isActive()) continue;
            if (order.robot == robot) {
                goals_given_[robot] += order.goals.size();
                orders.push_back(std::move(order));
            } else if (std::ranges::all_of(order.goals, isFinite, &Waypoint::position)) {
                mind.reckonings[order.robot].assume(order.goals);
            }
        }
    }

    /// Returns how many there were.
    static std::size_t takeArrivals(Mind& mind, const Situation& situation) {
        for (std::size_t i = 0; situation.corrected && i < mind.samples.size(); ++i)
            mind.samples[i] = situation.samples[mind.numbers[i]];
        std::vector<std::size_t> arrivals = std::exchange(mind.arrivals, {});
        std::ranges::sort(arrivals);
        for (const std::size_t number : arrivals) {
            mind.numbers.push_back(number);
            mind.samples.push_back(situation.samples[number]);
        }
        return arrivals.size();
    }

    const Setup& setup_;
    Radio radio_;
    std::vector<Mind> minds_;
    /// For each robot, the numbers of the samples that it took.
    std::vector<std::vector<std::size_t>> taken_;
    std::vector<std::size_t> goals_given_;
    /// As it truly is.
    std::vector<RobotView> team_;
    std::size_t shown_ = 0;
    bool has_begun_ = false;
    bool is_done_ = false;
};

}  // namespace

std::unique_ptr<Algorithm> radioTeam(const Setup& setup, const AlgorithmMaker& make) {
    return std::make_unique<RadioTeam>(setup, make);
}

}  // namespace transect
