#include "core/base/random.h"

#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/route/leg_costs.h"

namespace transect {
namespace {

class RandomSites final : public OnlineMapping {
public:
    RandomSites(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          waypoints_(arguments.integer("waypoints")),
          random_(setup.seed, 1) {}

private:
    std::vector<Order> plan(const Situation& situation, bool relearned) override {
        std::vector<Order> orders;
        for (int robot = 0; robot < setup().robots(); ++robot) {
            const RobotView& view = situation.robots[robot];
            if (!view.needsRoute() && !(relearned && view.isActive())) continue;
            orders.push_back({robot});
            for (const Point site :
                 openPathThrough(setup().router, view.position, drawSites(robot))) {
                orders.back().goals.push_back(setup().site(site));
            }
        }
        return orders;
    }

    std::vector<Point> drawSites(int robot) {
        const Region& water = setup().router.navigable();
        const int part = setup().partOf(robot);
        const Box box = Box::of(water.parts()[part].outer);
        std::vector<Point> sites;
        for (int tries = 0; std::ssize(sites) < waypoints_ && tries < 1'000'000; ++tries) {
            const Point p{random_.uniform(box.min.x, box.max.x),
                          random_.uniform(box.min.y, box.max.y)};
            if (water.partAt(p) == part) sites.push_back(p);
        }
        return sites;
    }

    int waypoints_;
    Random random_;
};

}  // namespace

AlgorithmInfo randomAlgorithm() {
    return {"random", "Visits sites drawn at random: Ma et al.'s Monte Carlo baseline.",
            OnlineMapping::withModelParameters({Parameter::integer(
                "waypoints", "Sites in a plan", 1, 50, 8, "How many sites each plan draws.")}),
            true, construct<RandomSites>};
}

}  // namespace transect
