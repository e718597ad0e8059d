#pragma once

#include "core/io/input_file.h"
#include "core/io/project/ground.h"
#include "core/mission/scenario.h"
#include "core/mission/snapshot.h"

namespace transect {

/// The contents of a mission file. Maps stay compressed until they are asked for.
struct MissionRecord {
    struct Edit {
        double time_s = 0;
        Scenario scenario;
    };
    struct RouteChange {
        double time_s = 0;
        std::shared_ptr<const Route> route;
    };
    struct StoredMap {
        double time_s = 0;
        std::string mean;
        std::string variance;
        std::string overlay;

        MapState unpack() const;
    };

    Scenario scenario;
    Ground ground;
    /// The whole logs, without routes, map and fields.
    Snapshot end;
    /// For each robot, in time order.
    std::vector<std::vector<RouteChange>> routes;
    std::vector<StoredMap> maps;
    std::vector<Edit> edits;
    /// Samples in the file that only repeat a ping, and are left out of `end`.
    std::size_t repeats = 0;
};

/// Refuses a file of a newer format without touching it.
MissionRecord readMission(const InputFile& file);
/// Its scenario alone, which is quick however long the mission.
Scenario readMissionScenario(const InputFile& file);

/// Whether a mission with this scenario may be of real robots. A recording has no true field, and
/// a live mission states its team, hit radius and clearance.
bool isFromTheField(const Scenario& scenario);

}  // namespace transect
