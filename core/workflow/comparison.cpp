#include "core/workflow/comparison.h"

#include "core/base/parallel.h"
#include "core/workflow/simulation.h"

namespace transect {

const Snapshot& ComparedRun::at(double time_s) const {
    const auto later = std::ranges::upper_bound(moments, time_s, {}, &Snapshot::time_s);
    return later == moments.begin() ? *later : *std::prev(later);
}

std::vector<ComparedRun> compareAlgorithms(const Project& project,
                                           const std::vector<std::string>& names,
                                           const Progress& progress) {
    const auto run = [&](const Scenario& scenario, const Progress& watch) {
        const std::unique_ptr<Engine> engine =
            simulate(loadProject(scenario, &project), {.map_updates = 40, .progress = watch});
        std::vector<Snapshot> moments;
        runToEnd(*engine, watch, [&](const Snapshot& now) {
            if (moments.empty() || moments.back().map != now.map) moments.push_back(now);
        });
        return ComparedRun{scenario.algorithm, engine->snapshot(), moments};
    };
    const auto with = [&](const std::string& name) {
        Scenario scenario = project.scenario;
        chooseAlgorithm(scenario, name);
        return scenario;
    };
    std::vector<ComparedRun> runs(names.size());
    parallelFor(names.size(), [&](std::size_t i) {
        runs[i] = run(with(names[i]), progress.pinned(names[i], real(i) / real(names.size() + 1)));
    });

    Scenario sized = with("lawnmower");
    for (const char* other_sizing : {"spacing_m", "max_var"}) sized.parameters.erase(other_sizing);
    if (!sized.settings.contains("fleet.budget_m") && !runs.empty()) {
        double furthest_m = 1;
        for (const ComparedRun& done : runs)
            furthest_m = std::max(furthest_m, done.end.metrics.back().distance_m);
        sized.settings["fleet.budget_m"] = furthest_m / project.world->setup.robots();
    }
    runs.push_back(run(sized, progress.pinned("lawnmower", 0.9)));
    return runs;
}

}  // namespace transect
