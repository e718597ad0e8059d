#pragma once

#include <chrono>

#include "core/io/project/ground.h"
#include "core/io/sqlite.h"
#include "core/mission/scenario.h"
#include "core/mission/snapshot.h"

namespace transect {

constexpr int kMissionFormat = 2;
/// "TRSC", in SQLite's application_id.
constexpr int kMissionApplicationId = 0x54525343;
constexpr auto kMissionFlushEvery = std::chrono::milliseconds(250);

/// Writes a mission file as the mission runs. If the process dies, the file still opens, and lacks
/// at most what came after the last flush.
class MissionWriter {
public:
    /// Takes the place of any file at `path` once the scenario is safely written.
    MissionWriter(std::filesystem::path path, const Scenario& scenario, const Ground& ground);
    ~MissionWriter();
    MissionWriter(const MissionWriter&) = delete;
    MissionWriter& operator=(const MissionWriter&) = delete;

    /// Adds whatever is new in `snapshot`, and flushes a few times a second. While another program
    /// has the file locked, it is kept for later.
    void record(const Snapshot& snapshot);
    /// The user changed the field or the density while the mission ran.
    void recordEdit(double time_s, const Scenario& scenario, const Ground& ground);
    /// Waits up to `patience_s` for a lock. If it throws, what was not written is kept for the next
    /// flush.
    void flush(double patience_s = 60);

    /// As record(), but does not touch the file.
    void queue(const Snapshot& snapshot);
    /// Gives up the maps that are still to be written, which are large and can be made again.
    void dropQueuedMaps();

    const std::filesystem::path& path() const { return path_; }

private:
    struct Edit {
        double time_s = 0;
        std::string scenario;
        std::string ground;
    };
    struct Queued {
        Snapshot snapshot;
        /// It has a route or a map that the one before it lacks.
        bool is_milestone = false;
        bool has_new_map = false;
    };

    void writeQueue();
    void append(const Snapshot& before, const Queued& next);

    std::filesystem::path path_;
    Database database_;
    Statement insert_pose_;
    Statement insert_sample_;
    Statement insert_reading_;
    Snapshot written_;
    /// Of the last snapshot that was queued.
    std::shared_ptr<const MapState> map_;
    std::vector<Queued> queue_;
    std::vector<Edit> edits_;
    std::size_t pictures_;
    std::chrono::steady_clock::time_point flushed_;
};

/// A copy of a mission file that is consistent even while the mission is being written.
void copyMission(const std::filesystem::path& from, const std::filesystem::path& to);

}  // namespace transect
