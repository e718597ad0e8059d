#pragma once

#include <mutex>

#include "core/io/project/mission_record.h"
#include "core/io/project/mission_writer.h"
#include "core/workflow/project.h"

namespace transect {

/// A recorded mission, which gives its state at any time. Safe to share between threads.
class Replay {
public:
    explicit Replay(const InputFile& file);

    const Project& project() const { return project_; }
    /// The one that made it. The project has another if this program lacks it.
    const std::string& algorithm() const { return record_.scenario.algorithm; }
    /// Of the file, and not of its scenario.
    Findings findings() const;
    double durationS() const { return record_.end.time_s; }
    /// The times at which the map was brought up to date.
    std::vector<double> updateTimes() const;

    /// A time that the user gave, or else the end. Throws if it lies outside the mission.
    double checkedTime(std::optional<double> time_s) const;

    Snapshot at(double time_s) const;
    Snapshot end() const { return at(durationS()); }
    /// Writes the mission so far into another's file, and gives the state to go on from.
    Snapshot copyUntil(double time_s, MissionWriter& writer) const;
    /// With the edits that had been made by then.
    const Scenario& scenarioAt(double time_s) const;

private:
    MissionRecord record_;
    Project project_;

    /// Playing asks for the same map and fields many times over.
    mutable std::mutex mutex_;
    mutable const MissionRecord::StoredMap* stored_map_ = nullptr;
    mutable std::shared_ptr<const MapState> map_;
    mutable const Scenario* fields_of_;
    mutable FieldPtr truth_;
    mutable FieldPtr density_;
};

}  // namespace transect
