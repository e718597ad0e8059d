#include "transect/algorithm.h"

#include "app/library/convert.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/registry.h"
#include "core/base/text.h"

namespace transect::api {
namespace {

/// Runs a user's algorithm in the engine, and is what that algorithm sees of it.
class Adapter final : public OnlineMapping, public Situation {
public:
    Adapter(const Setup& setup, const Arguments& arguments, const api::AlgorithmInfo& info)
        : OnlineMapping(setup, arguments), own_(info.create()) {
        if (!own_) fail("its create function gave no algorithm");
        for (const Parameter& declared : info.parameters)
            parameters_[declared.name] = arguments.number(declared.name);
    }

    bool isDone() const override { return own_->isDone(); }

    Prediction predict(std::span<const transect::Point> points) override {
        const std::vector<Estimate> estimates = own_->predict(outer(points));
        if (estimates.empty()) return OnlineMapping::predict(points);
        if (estimates.size() != points.size())
            fail("predict() gave {} estimates for {} points", estimates.size(), points.size());
        Prediction prediction;
        for (const Estimate& one : estimates) {
            prediction.mean.push_back(one.mean);
            prediction.variance.push_back(one.variance);
        }
        return prediction;
    }

    double timeS() const override { return time_s_; }
    std::span<const Robot> robots() const override { return robots_; }
    std::span<const Sample> samples() const override { return samples_; }
    std::vector<Estimate> estimate(std::span<const Point> points) const override {
        return estimatesOf(map().model(), points);
    }
    std::vector<Point> places(int robot, int count) const override {
        return outer(setup().waterOf(checked(robot)).spreadPoints(std::max(1, count)));
    }
    bool isNavigable(Point point) const override {
        return setup().router.navigable().contains(inner(point));
    }
    double travelDistanceM(Point from, Point to) const override {
        const Router& router = setup().router;
        return router.distance(router.snap(inner(from)), router.snap(inner(to)));
    }
    double parameter(const std::string& name) const override {
        if (!parameters_.contains(name))
            fail("the algorithm declares no parameter {}", inQuotes(name));
        return parameters_.at(name);
    }
    std::uint64_t seed() const override { return setup().seed; }

private:
    int checked(int robot) const {
        if (robot < 0 || robot >= setup().robots())
            fail("there is no robot {} in a team of {}", robot, setup().robots());
        return robot;
    }

    std::vector<transect::Order> plan(const transect::Situation& now, bool /*relearned*/) override {
        time_s_ = now.time_s;
        robots_.clear();
        for (const RobotView& robot : now.robots)
            robots_.push_back({outer(robot.position), robot.range_m, robot.needsRoute()});
        if (now.corrected) samples_.clear();
        for (const transect::Sample& sample : now.samples.subspan(samples_.size()))
            samples_.push_back({outer(sample.position), sample.value, sample.time_s, sample.robot});

        std::vector<transect::Order> orders;
        for (const Order& order : own_->step(*this)) {
            orders.push_back({checked(order.robot)});
            for (const Point goal : order.goals)
                orders.back().goals.push_back(setup().site(inner(goal)));
        }
        return orders;
    }

    std::unique_ptr<api::Algorithm> own_;
    std::map<std::string, double> parameters_;
    double time_s_ = 0;
    std::vector<Robot> robots_;
    std::vector<Sample> samples_;
};

}  // namespace

void registerAlgorithm(const AlgorithmInfo& info) {
    if (!info.create) fail("the algorithm {} has no create function", inQuotes(info.name));
    Parameters parameters = OnlineMapping::withModelParameters({});
    for (const Parameter& own : info.parameters) {
        if (findParameter(parameters, own.name))
            fail("{} has a parameter {} already", info.name, inQuotes(own.name));
        parameters.push_back(transect::Parameter::number(own.name, own.name, "", own.min, own.max,
                                                         own.fallback, own.help));
        parameters.back().check(own.fallback);
    }
    transect::registerAlgorithm({info.name, info.summary, parameters, info.endless,
                                 [info](const Setup& setup, const Arguments& arguments) {
                                     return std::make_unique<Adapter>(setup, arguments, info);
                                 }});
}

}  // namespace transect::api
