#pragma once

#include "app/jobs/context.h"
#include "core/workflow/simulation.h"

namespace transect {

/// The arguments and the steps of a mission.
class MissionFlags {
public:
    void declare(Flags& flags);

    /// In place of a file. The files that it names are looked for from the working folder.
    void setScenarioText(std::string text) { text_ = std::move(text); }

    /// It checks the outputs too.
    Project load(const JobContext& context) const;
    void clearToWrite(const Project& project, const JobContext& context) const;
    /// With simulated robots, to its end.
    Snapshot simulate(const Project& project, const JobContext& context) const;

    /// Whether the scenario is that of a mission file.
    bool isOfMission() const;
    const std::string& file() const { return file_; }
    const std::vector<std::string>& outputs() const { return outputs_; }
    std::optional<int> robots() const { return robots_; }

private:
    Project readProject(const JobContext& context) const;

    std::string file_;
    std::string text_;
    std::string example_;
    std::string algorithm_;
    std::optional<int> robots_;
    std::optional<double> budget_m_;
    std::vector<std::string> settings_;
    std::string variable_;
    std::string crs_;
    std::string current_;
    std::vector<std::string> outputs_;
};

/// The JSON of `run`.
Json describeMission(const std::string& algorithm, const Snapshot& end);

}  // namespace transect
