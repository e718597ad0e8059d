#pragma once

#include "core/base/error.h"
#include "core/mission/scenario.h"
#include "core/study/statistics.h"
#include "core/study/study.h"

namespace transect {

/// One point of a study's grid.
struct StudyRun {
    /// A digest of all that decides the outcome, so that no stale result is taken for this run's.
    std::string id;
    /// The example's or the file's name.
    std::string scenario;
    /// The digest that names the folder's copy of the scenario.
    std::string source;
    std::string algorithm;
    int robots = 1;
    int seed = 1;
    Json set = Json::object();
    /// Why the scenario could not be read, if so.
    std::string problem;

    /// "rag, max_var 0.5".
    std::string variant() const;
    /// "sf1, rag, max_var 0.5, 4 robots, seed 2".
    std::string title() const;
    bool differsOnlyInSeed(const StudyRun& other) const {
        return scenario == other.scenario && algorithm == other.algorithm &&
               robots == other.robots && set == other.set;
    }
};

struct RunOutcome {
    StudyRun run;
    /// Empty unless the run failed.
    std::string error;
    /// As summarise() gives them.
    Json figures = Json::object();
    Quantity quantity;
    /// Over the mission's time, for the algorithm's own map.
    Curve own_rmse;
    Curve mean_variance;
    Warnings warnings;
    /// Over time too: the error of the scoring model's map, and what the team had done by then.
    Curve rmse;
    Curve distance_m;
    Curve samples;
    /// The figure that its goal is judged by.
    std::string score = "rmse";
    /// Whether its seed drew its true field.
    bool is_varied = false;
};

/// Where a study's runs are kept, a file for each. Any number of processes may share it.
class StudyFolder {
public:
    /// Lays out the grid, and keeps what earlier studies left that still applies.
    static StudyFolder create(const Study& study, const std::filesystem::path& path,
                              Warnings& warnings);
    /// Needs neither the study's file nor its scenarios.
    static StudyFolder open(const std::filesystem::path& path);
    static bool isAt(const std::filesystem::path& path);

    const std::filesystem::path& path() const { return path_; }
    const Study& study() const { return study_; }
    const std::vector<StudyRun>& runs() const { return runs_; }

    /// The folder's copy of the scenario, with the run's settings.
    Scenario scenarioOf(const StudyRun& run) const;

    void save(const RunOutcome& outcome) const;
    /// Nothing if the run has not ended, or its file is damaged.
    std::optional<RunOutcome> load(const StudyRun& run) const;
    /// Of the runs that have ended, in the grid's order.
    std::vector<RunOutcome> outcomes() const;

    /// Runs `work` while no other process does so for this folder.
    void exclusively(const std::function<void()>& work) const;

private:
    std::filesystem::path path_;
    Study study_;
    std::vector<StudyRun> runs_;
};

}  // namespace transect
