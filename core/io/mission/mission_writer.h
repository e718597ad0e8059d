#pragma once

#include <chrono>

#include "core/io/ground.h"
#include "core/io/sqlite.h"
#include "core/mission/scenario.h"
#include "core/mission/snapshot.h"

namespace transect {

constexpr int kMissionFormat = 1;
/// "TRSC", in SQLite's application_id.
constexpr int kMissionApplicationId = 0x54525343;

/// Writes a mission file as the mission runs. If the process dies, the file still opens, and lacks
/// at most what came after the last flush.
class MissionWriter {
public:
    /// Takes the place of any file at `path` once the scenario is safely written.
    MissionWriter(std::filesystem::path path, const Scenario& scenario, const Ground& ground);
    ~MissionWriter();
    MissionWriter(const MissionWriter&) = delete;
    MissionWriter& operator=(const MissionWriter&) = delete;

    /// Adds whatever is new in `snapshot`, and flushes a few times a second.
    void record(const Snapshot& snapshot);
    /// The user changed the field or the density while the mission ran.
    void recordEdit(double time_s, const Scenario& scenario, const Ground& ground);
    void flush();

    const std::filesystem::path& path() const { return path_; }

private:
    void append(const Snapshot& snapshot);
    void begin();

    std::filesystem::path path_;
    Database database_;
    Statement insert_pose_;
    Statement insert_sample_;
    Snapshot written_;
    std::size_t pictures_;
    bool in_transaction_ = false;
    std::chrono::steady_clock::time_point flushed_;
};

/// A copy of a mission file that is consistent even while the mission is being written.
void copyMission(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace transect
