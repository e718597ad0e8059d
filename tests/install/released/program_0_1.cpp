// The example of release 0.1, which must build and run unchanged with every later one.
#include <transect/algorithm.h>
#include <transect/mission.h>

#include <cmath>
#include <iostream>

namespace {

namespace api = transect::api;

/// Sends each idle robot to the place with the most variance for the way there.
class Curious final : public api::Algorithm {
public:
    std::vector<api::Order> step(const api::Situation& now) override {
        std::vector<api::Order> orders;
        for (int robot = 0; robot < std::ssize(now.robots()); ++robot) {
            if (now.robots()[robot].needs_goals) orders.push_back({robot, {bestPlace(now, robot)}});
        }
        return orders;
    }

private:
    static api::Point bestPlace(const api::Situation& now, int robot) {
        const std::vector<api::Point> places = now.places(robot, 200);
        const std::vector<api::Estimate> estimates = now.estimate(places);
        api::Point best = places.front();
        double most = 0;
        for (std::size_t i = 0; i < places.size(); ++i) {
            const double way_m = now.travelDistanceM(now.robots()[robot].position, places[i]);
            const double gain = estimates[i].variance / (way_m + now.parameter("patience_m"));
            if (way_m > 10 && gain > most) {
                most = gain;
                best = places[i];
            }
        }
        return best;
    }
};

void fitMap() {
    std::vector<api::Sample> samples;
    for (int x = 0; x <= 100; x += 10) {
        for (int y = 0; y <= 100; y += 10)
            samples.push_back({{1.0 * x, 1.0 * y}, 5 + std::sin(x / 20.0) * std::cos(y / 30.0)});
    }
    const api::Map map(samples);
    std::cout << "depth at 35, 45: " << map.at({35, 45}).mean << '\n';
}

void compareAlgorithms() {
    api::registerAlgorithm({.name = "curious",
                            .summary = "Goes where it knows least.",
                            .parameters = {{"patience_m", 100, 1, 1e6,
                                            "A way of this length halves a place's worth."}},
                            .create = [] { return std::make_unique<Curious>(); }});
    for (const std::string name : {"curious", "lawnmower"}) {
        const api::MissionResult result =
            api::runMission({.example = "sf1",
                             .algorithm = name,
                             .settings = {{"robots", "2"}, {"budget_m", "1500"}},
                             .output = name + ".transect"});
        std::cout << name << ": RMSE from " << result.figures.at("initial_rmse") << " to "
                  << result.figures.at("rmse") << '\n';
    }
}

}  // namespace

int main() {
    try {
        fitMap();
        compareAlgorithms();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
