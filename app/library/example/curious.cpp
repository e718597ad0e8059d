// An algorithm for `transect --load libcurious.so`.
#include <transect/algorithm.h>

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
        now.drawCircle(best, 10);
        now.readout("best_gain", most);
        return best;
    }
};

}  // namespace

TRANSECT_ALGORITHMS {
    api::registerAlgorithm({.name = "curious",
                            .summary = "Goes where it knows least.",
                            .parameters = {{"patience_m", 100, 1, 1e6,
                                            "A way of this length halves a place's worth."}},
                            .create = [] { return std::make_unique<Curious>(); }});
}
