#include "transect/env.h"

#include "app/jobs/mission_flags.h"
#include "app/library/adapter.h"
#include "app/library/convert.h"
#include "app/library/episode.h"
#include "app/library/job.h"
#include "app/library/missions.h"
#include "core/algorithms/growing_map.h"
#include "core/algorithms/online_mapping.h"
#include "core/mission/scenario_settings.h"
#include "core/mission/scoring.h"

namespace transect::api {

class Env::State {
public:
    State(Options options, const Progress& progress) {
        if (options.contains("algorithm"))
            fail("an Env takes no algorithm, since its caller gives the goals");
        // Like a user's own algorithm, this one has the online model's parameters and never ends.
        options.emplace("algorithm", "random");
        Job job(progress);
        const MissionFlags flags = missionFlagsOf(options, job);
        project_ = job.run([&](const JobContext& context) {
            threads_ = context.threads.value_or(0);
            Project project = flags.load(context);
            flags.clearToWrite(project, context);
            return project;
        });
        if (flags.outputs().size() > 1) fail("an Env writes one mission file, but has several");
        if (!flags.outputs().empty()) output_ = flags.outputs().front();
        untold_ = job.warnings();
        next_seed_ = static_cast<int>(project_.world->setup.seed);
    }

    Transition reset(std::optional<int> seed, const Progress& progress) {
        // Enough to tell the error to a few per cent, and few enough for a step to be quick.
        constexpr double kPoints = 400;
        Scenario scenario = project_.scenario;
        const Value chosen = real(seed.value_or(next_seed_));
        findScenarioParameter("seed")->check(chosen);
        scenario.settings["mission.seed"] = chosen;
        next_seed_ = seed.value_or(next_seed_) + 1;
        return Job(progress).run([&](const JobContext& context) {
            pooled_.reset();
            episode_.reset();
            project_ = loadProject(scenario, &project_);
            episode_.emplace(project_, output_, threads_, context.reporter.progress());
            const World& world = *project_.world;
            points_ = world.setup.reachable.spreadPoints(kPoints);
            if (points_.empty()) points_ = world.points;
            Transition first = assess();
            first.reward = 0;
            return first;
        });
    }

    Transition step(const std::vector<Order>& orders, const Progress& progress) {
        if (episode().isOver()) fail("the episode has ended; call reset() to begin another");
        innerOrders(orders, project_.world->setup);
        return Job(progress).run([&](const JobContext& context) {
            episode().goOn(orders, context.reporter.progress());
            return assess();
        });
    }

    Mission mission(const Progress& progress) {
        if (!episode().isOver() || !episode().engine().finished())
            fail(
                "the episode has not come to its end; step it until it is terminated or truncated");
        Job job(progress);
        return job.run([&](const JobContext& context) {
            Snapshot end = episode().engine().snapshot();
            if (output_.empty())
                end = scoreSamples(*project_.world, end, context.reporter.progress()).addedTo(end);
            return missionOf(project_, end, job.reportOf(describeMission("env", end)));
        });
    }

    Episode& episode() {
        if (!episode_) fail("there is no episode; call reset() first");
        return *episode_;
    }

private:
    /// Under an imperfect radio no robot has all the samples, so they are mapped apart.
    std::vector<Estimate> teamMapAt(std::span<const Point> points) {
        const Situation& now = episode().situation();
        if (!now.ownRobot()) return now.estimate(points);
        const Setup& setup = project_.world->setup;
        const Snapshot& state = episode().engine().snapshot();
        const std::vector<transect::Sample> samples = state.correctedSamples();
        if (!pooled_) pooled_.emplace(setup, true);
        pooled_->follow(
            {.time_s = now.timeS(), .samples = samples, .corrected = !state.corrections.empty()});
        Prior guess = guessPrior(setup);
        guess.mean = samples.empty() ? 0 : spreadOf(observationsOf(samples)).mean;
        return estimatesOf(pooled_->posterior(guess, {}), points);
    }

    Transition assess() {
        const Snapshot& state = episode().engine().snapshot();
        Transition made{.truncated = state.stop_reason == StopReason::TimeLimit,
                        .points = outer(points_),
                        .truth = state.truth->at(points_, state.time_s),
                        .time_s = state.time_s,
                        .distance_m = episode().engine().distanceM(),
                        .samples = state.samples.size()};
        made.terminated = episode().isOver() && !made.truncated;
        withThreads(threads_, [&] { made.map = teamMapAt(made.points); });
        std::vector<double> means;
        for (const Estimate& estimate : made.map) means.push_back(estimate.mean);
        made.rmse = rootMeanSquareError(means, made.truth);
        made.reward = std::exchange(last_rmse_, made.rmse) - made.rmse;
        made.warnings = std::exchange(untold_, {});
        if (episode().isOver())
            std::ranges::copy(episode().engine().warnings(), std::back_inserter(made.warnings));
        return made;
    }

    Project project_;
    std::filesystem::path output_;
    int threads_ = 0;
    int next_seed_ = 1;
    Warnings untold_;
    std::optional<Episode> episode_;
    std::optional<GrowingMap> pooled_;
    Path points_;
    double last_rmse_ = 0;
};

Env::Env(const Options& options, const Progress& progress)
    : state_(std::make_unique<State>(options, progress)) {}

Env::Env(Env&&) noexcept = default;
Env& Env::operator=(Env&&) noexcept = default;
Env::~Env() = default;

Transition Env::reset(std::optional<int> seed, const Progress& progress) {
    return state_->reset(seed, progress);
}

Transition Env::step(const std::vector<Order>& orders, const Progress& progress) {
    return state_->step(orders, progress);
}

const Situation& Env::situation() const {
    return state_->episode().situation();
}

Mission Env::mission(const Progress& progress) const {
    return state_->mission(progress);
}

}  // namespace transect::api
