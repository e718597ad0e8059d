#include <unistd.h>

#include "app/papers/qureshi_cases.h"
#include "core/gp/information.h"
#include "core/gp/sparse_gp.h"
#include "core/model/nowcast.h"
#include "core/route/tour.h"
#include "core/workflow/replay.h"
#include "core/workflow/simulation.h"
#include "tests/bench/measure.h"

namespace transect {
namespace {

using namespace papers;

void sparseModel() {
    const Prior prior{{&squaredExponential(), 1, 25}, 0.01, 0};
    SparseGp model(prior, {100, 0.01});
    int added = 0;
    const auto add = [&] {
        const double t = 0.004 * ++added;
        const Point p{100 + 100 * std::sin(7.1 * t), 100 + 100 * std::sin(5.3 * t)};
        model.add({p, std::sin(p.x / 20) * std::cos(p.y / 30)});
    };
    for (int samples = 1000; samples <= 1'000'000; samples *= 10) {
        while (added < samples) add();
        report(fmt::format("Sparse update after {} samples", samples), 1000 * medianMs(501, add),
               "µs", "flat");
        report("  the model's memory", real(model.memoryBytes()) / 1024, "KiB", "flat");
    }
    const std::vector<Point> grid = Grid{{{0, 0}, {200, 200}}, 12, 12}.centres();
    report("Replan of 4 sites on a 12×12 grid",
           medianMs(21,
                    [&] {
                        std::vector<Point> sites{{0, 0}};
                        for (const std::size_t site :
                             chooseInformativeSites(model.posteriorCovariance(grid), 0.01, 4).sites)
                            sites.push_back(grid[site]);
                        shortTour(sites, {.open = true});
                    }),
           "ms", "under 20");
}

/// Three robots circle over a wave that travels, with a reading each second.
void nowcast() {
    Nowcast model({});
    const std::vector<Point> cells = Grid{{{0, 0}, {600, 400}}, 96, 64}.centres();
    double longest_learning_ms = 0;
    int added = 0;
    for (const int samples : {10'000, 260'000}) {
        for (; added < samples; ++added) {
            const int robot = added % 3;
            const int time_s = added / 3;
            const Point p{100.0 + 200 * robot + 95 * std::sin(time_s / 71.0),
                          200 + 190 * std::sin(time_s / 113.0)};
            model.add({.position = p,
                       .value = std::sin((p.x - time_s / 20.0) / 60) * std::cos(p.y / 80),
                       .sensor = static_cast<std::uint16_t>(robot)},
                      time_s);
            longest_learning_ms =
                std::max(longest_learning_ms, medianMs(1, [&] { model.relearnIfDue({}); }));
        }
        double now_s = added / 3.0;
        const auto update = [&] {
            model.advanceTo(++now_s);
            model.map({})->predict(cells);
        };
        report(fmt::format("A nowcast on 96×64 cells after {} samples", samples),
               medianMs(5, update), "ms", "under 1,000");
        report("  its longest learning", longest_learning_ms, "ms");
        report("  samples kept", real(model.samplesKept()), "", "bounded");
    }
}

void correction() {
    const CorrectionCase problem{normalMatrix(4000, 2, 5, 1), normalMatrix(4000, 2, 0.02, 2),
                                 squareGrid(64, 16).array() - 8, normalMatrix(4000, 1, 1, 3)};
    const auto fitAt = [&](const Matrix& positions) {
        return FirstFit(&squaredExponential(), 1, 0.01, positions, problem.values);
    };
    const FirstFit fit = fitAt(problem.believed);
    const Matrix cross = fit.kernelMatrix(problem.queries, problem.believed);
    const double refit_ms =
        medianMs(5, [&] { problem.meanOf(fitAt(problem.believed + problem.shifts)); });
    const double series_ms = medianMs(5, [&] {
        TaylorSeries series(fit, problem.shifts);
        series.extendTo(2);
        series.mean(problem.queries, cross, 2);
    });
    report("4,000 samples on 64×64: refit of the mean", refit_ms, "ms");
    report("  second-order series", series_ms, "ms");
    report("  speed-up", refit_ms / series_ms, "×", "at least 10");
}

void coverage() {
    // The strait has islands and a winding shore, so its ways are found by water.
    for (const char* name : {"sf3", "strait"}) {
        const auto engine = simulate(example(name, "coverage", {"fleet.robots=100"}), {0});
        const Stopwatch clock;
        int steps = 0;
        for (; steps < 400 && !engine->finished(); ++steps) engine->step();
        report(fmt::format("Coverage with 100 robots on {}", name), steps / clock.seconds(), "Hz",
               "at least 60");
    }
}

void replayJumps() {
    const std::filesystem::path path = std::filesystem::temp_directory_path() /
                                       fmt::format("transect-bench-{}.transect", getpid());
    const Project project = example(
        "sf2", "random",
        {"fleet.robots=6", "sensor.period_s=1", "mission.time_limit_s=10800", "max_basis=60"});
    {
        MissionWriter writer(path, project.scenario, *project.ground);
        runToEnd(*simulate(project), {}, [&](const Snapshot& now) { writer.record(now); });
    }
    const Replay replay{InputFile(path)};
    Random random(1);
    double slowest_ms = 0;
    for (int jump = 0; jump < 100; ++jump)
        slowest_ms =
            std::max(slowest_ms, medianMs(1, [&] { replay.at(random.uniform(0, 10800)); }));
    report("Slowest of 100 jumps in a three-hour, six-robot mission", slowest_ms, "ms",
           "under 200");
    std::filesystem::remove(path);
}

}  // namespace
}  // namespace transect

int main() {
    using namespace transect;
    sparseModel();
    nowcast();
    correction();
    coverage();
    replayJumps();
}
