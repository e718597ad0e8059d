#include "core/study/sweep.h"

#include <atomic>
#include <mutex>

#include "core/base/digest.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/io/project/scenario_file.h"
#include "core/mission/scoring.h"
#include "core/study/paper_table.h"
#include "core/workflow/ground_loader.h"
#include "core/workflow/replay.h"
#include "core/workflow/simulation.h"
#include "core/workflow/varied_problem.h"

namespace transect {
namespace {

/// Enough for a curve, and few enough to cost less than the mission.
constexpr int kMapUpdates = 16;
constexpr std::size_t kMostWarnings = 10;

/// Keeps a scenario's files and painted fields in memory from one run to the next.
class ProjectLoader {
public:
    Project load(const std::string& source, Scenario scenario) {
        const Files files = filesOf(source, scenario);
        // Only the painted fields carry over, since a reused area would not repeat its warnings.
        const Project painted{.world = files.world};
        Project project =
            buildProject(std::move(scenario), files.ground, files.world ? &painted : nullptr);
        project.findings.insert(project.findings.begin(), files.findings.begin(),
                                files.findings.end());
        const std::lock_guard lock(mutex_);
        if (source == last_.source) last_.world = project.world;
        return project;
    }

private:
    struct Files {
        std::string source;
        std::shared_ptr<const Ground> ground;
        Findings findings;
        /// Of the latest run that loaded, if any has.
        WorldPtr world;
    };

    Files filesOf(const std::string& source, const Scenario& scenario) {
        const std::lock_guard lock(mutex_);
        if (source != last_.source) {
            Findings findings;
            auto ground =
                std::make_shared<const Ground>(loadGround(scenario, SurveyedField::Now, findings));
            last_ = {source, withPictures(std::move(ground), scenario), findings};
        }
        return last_;
    }

    std::mutex mutex_;
    Files last_;
};

/// Scoring takes most of a run's time, and a parameter that makes no difference gives the same
/// samples again.
class Scorer {
public:
    Score scoreOf(const Project& project, const Snapshot& end, const Progress& progress) {
        const std::string key = digestOf(project.scenario, end);
        std::unique_lock lock(mutex_);
        if (const auto known = scores_.find(key); known != scores_.end()) return known->second;
        lock.unlock();
        Score score = scoreSamples(*project.world, end, progress);
        score.learned.reset();
        lock.lock();
        return scores_[key] = score;
    }

private:
    static std::string digestOf(Scenario scenario, const Snapshot& end) {
        scenario.parameters.clear();
        Digest digest;
        digest.add(scenarioText(scenario)).add(fmt::format("{}", end.time_s));
        for (const Sample& sample : end.correctedSamples())
            digest.add(fmt::format(" {} {} {} {} {}", sample.time_s, sample.robot,
                                   sample.position.x, sample.position.y, sample.value));
        return digest.text();
    }

    std::mutex mutex_;
    std::map<std::string, Score> scores_;
};

RunOutcome perform(const StudyFolder& folder, const StudyRun& run, ProjectLoader& loader,
                   Scorer& scorer, const Progress& progress) {
    RunOutcome outcome{run};
    try {
        const Project project = loader.load(run.source, folder.scenarioOf(run));
        const auto engine = simulate(project, {.map_updates = kMapUpdates,
                                               .progress = progress,
                                               .is_scored = false,
                                               .is_for_curves = true});
        runToEnd(*engine, progress);
        const Score score = scorer.scoreOf(project, engine->snapshot(), progress);
        outcome.figures = summarise(score.addedTo(engine->snapshot()));
        outcome.quantity = project.world->quantity;
        for (const Metrics& metrics : engine->snapshot().metrics) {
            outcome.own_rmse.add(metrics.time_s, metrics.own_rmse);
            outcome.mean_variance.add(metrics.time_s, metrics.mean_variance);
            outcome.distance_m.add(metrics.time_s, metrics.distance_m);
            outcome.samples.add(metrics.time_s, metrics.samples);
        }
        for (const Point moment : score.rmse_over_time) outcome.rmse.add(moment.x, moment.y);
        outcome.rmse.add(engine->snapshot().time_s, score.rmse);
        if (const auto kind = mainScoreOf(project.world->setup.goal)) outcome.score = kind->key;
        const std::optional<FieldSpec>& field = project.scenario.field;
        outcome.is_varied = isVaried(project.scenario) && field && hasRandomShapes(*field);
        outcome.warnings = warningsOf(project.findings);
        std::ranges::copy(engine->warnings(), std::back_inserter(outcome.warnings));
    } catch (const Cancelled&) {
        throw;
    } catch (const std::bad_alloc&) {
        outcome.error = "there was not enough memory";
    } catch (const std::exception& error) {
        outcome.error = error.what();
    }
    return outcome;
}

bool endAlike(const RunOutcome& a, const RunOutcome& b) {
    return std::ranges::none_of(std::array{"rmse", "distance_m", "samples"}, [&](const char* key) {
        return std::abs(figureOf(a, key) - figureOf(b, key)) > 1e-6 * figureOf(a, key);
    });
}

void count(const RunOutcome& outcome, SweepTally& tally) {
    if (!outcome.error.empty() && ++tally.failed <= kMostWarnings)
        tally.warnings.push_back(fmt::format("{} failed: {}", outcome.run.title(), outcome.error));
    for (const std::string& warning : outcome.warnings) {
        const std::string text = outcome.run.scenario + ": " + warning;
        if (tally.warnings.size() < kMostWarnings && std::ranges::count(tally.warnings, text) == 0)
            tally.warnings.push_back(text);
    }
}

}  // namespace

std::optional<Shard> Shard::parse(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, '/');
    if (parts.size() != 2) return std::nullopt;
    const double index = parseNumber(parts[0]).value_or(-1);
    const double count = parseNumber(parts[1]).value_or(-1);
    if (index < 0 || index >= count || floorToInt(index) != index || floorToInt(count) != count)
        return std::nullopt;
    return Shard{static_cast<std::size_t>(index), static_cast<std::size_t>(count)};
}

SweepTally sweep(const StudyFolder& folder, Shard shard, const Progress& progress) {
    SweepTally tally;
    std::vector<const StudyRun*> pending;
    for (std::size_t i = shard.index; i < folder.runs().size(); i += shard.count) {
        const std::optional<RunOutcome> earlier = folder.load(folder.runs()[i]);
        if (!earlier || !earlier->error.empty()) pending.push_back(&folder.runs()[i]);
        ++tally.runs;
    }
    tally.resumed = tally.runs - pending.size();

    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> done = tally.resumed;
    const Progress overall([&](std::string_view, double) {
        progress.report("Running the study", real(done.load()) / real(tally.runs));
        return true;
    });
    ProjectLoader loader;
    Scorer scorer;
    std::mutex tally_mutex;
    const auto doNext = [&](std::size_t) {
        // In the grid's order, so that neighbours share their scenario's files.
        const RunOutcome outcome = perform(folder, *pending[next++], loader, scorer, overall);
        folder.save(outcome);
        ++done;
        const std::lock_guard lock(tally_mutex);
        count(outcome, tally);
    };
    try {
        parallelFor(pending.size(), doNext);
    } catch (const Cancelled&) {
        writeStudyTables(folder);
        throw;
    }
    tally.results = writeStudyTables(folder);
    std::ranges::copy(warningsOfTable(tally.results), std::back_inserter(tally.warnings));
    return tally;
}

std::filesystem::path missionOf(const StudyFolder& folder, const StudyRun& run, Warnings& warnings,
                                const Progress& progress) {
    std::filesystem::path path = folder.path() / "missions" / (run.id + ".transect");
    if (!std::filesystem::exists(path)) {
        makeFolder(path.parent_path());
        const Project project = loadProject(folder.scenarioOf(run));
        PendingFile pending(path);
        simulateToEnd(project, pending.path(), progress);
        pending.commit();
    }
    const std::optional<RunOutcome> outcome = folder.load(run);
    if (outcome && !endAlike(*outcome, {.figures = summarise(Replay(InputFile(path)).end())})) {
        warnings.push_back(
            fmt::format("The replay of {} does not end as that run did: the scenario's files or "
                        "Transect's version have changed since.",
                        run.title()));
    }
    return path;
}

}  // namespace transect
