#include "core/model/nowcast.h"

#include "core/io/project/scenario_file.h"
#include "core/mission/scoring.h"
#include "tests/core/mission_support.h"

namespace {

Project movingBloom(const std::string& algorithm, const Settings& parameters = {}) {
    Scenario scenario = readScenario(caseFile("missions/moving.json"));
    chooseAlgorithm(scenario, algorithm);
    scenario.parameters = parameters;
    return loadProject(scenario);
}

Point peakOf(const Raster& map) {
    const double highest = spreadOf(map.values).max;
    return map.grid.centre(std::ranges::find(map.values, highest) - map.values.begin());
}

}  // namespace

class NowcastTest : public QObject {
    Q_OBJECT

private slots:
    void theBestMapHasOneBloomWhereItIsNow() {
        const Project project = movingBloom("informative");
        const Snapshot end = ranToEnd(project)->snapshot();
        const BestMap best = bestMap(*project.world, end);
        QVERIFY(best.changes());
        VERIFY_AT_MOST(distance(peakOf(best.map.mean), {310, 270}), 15);
        VERIFY_AT_MOST(best.map.mean.at({70, 120}), 2);
        VERIFY_AT_MOST(rmseOf(best.map, *project.world, end), 0.8);
        const MapState quick = bestMapBy(*best.learned, *project.world, end);
        VERIFY_AT_MOST(rmseOf(quick, *project.world, end), 0.8);
    }

    void aTeamThatParksScoresWorseThanOneThatGoesOn() {
        const Project project = movingBloom("random");
        const Snapshot end = ranToEnd(project)->snapshot();
        Snapshot parked = end;
        std::vector<Sample> early(end.samples.begin(), end.samples.end());
        std::erase_if(early, [](const Sample& sample) { return sample.time_s > 200; });
        parked.samples = LogView(std::move(early));
        const double going_on = summarise(end)["mean_rmse"];
        VERIFY_AT_MOST(1.5 * going_on,
                       scoreAmong(scoreSamples(*project.world, parked).readouts, kMeanRmse));
    }

    void informativeFollowsTheBloomWithANowcastAndLosesItWithout() {
        const auto ownError = [](const Settings& parameters) {
            const auto engine = simulate(movingBloom("informative", parameters),
                                         {.map_updates = 0, .is_scored = false});
            runToEnd(*engine);
            return engine->snapshot().metrics.back().own_rmse;
        };
        VERIFY_AT_MOST(ownError({{"nowcast", true}}), 0.8);
        VERIFY_AT_MOST(1.5, ownError({}));
        VERIFY_REFUSED(ownError({{"nowcast", true}, {"time_scale_s", 60.0}}), "time_scale_s");
    }

    void itsMemoryIsBoundedOverADay() {
        Nowcast nowcast({});
        for (int second = 0; second < 6 * 86'400; ++second)
            nowcast.add({{real(second % 400), real(second % 311)}, 1}, second / 6.0);
        VERIFY_AT_MOST(real(nowcast.samplesKept()), 12'000);
    }
};

QTEST_GUILESS_MAIN(NowcastTest)
#include "nowcast_test.moc"
