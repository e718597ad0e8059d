#include "core/algorithms/partition.h"

namespace transect {

Partition Partition::of(const Setup& setup, std::span<const RobotView> team) {
    Partition partition;
    for (int robot = 0; robot < std::ssize(team); ++robot) {
        if (team[robot].has_failed) continue;
        partition.robots.push_back(robot);
        partition.sites.push_back(
            {team[robot].position, setup.speedOf(robot) / setup.vehicle.speed_mps});
    }
    return partition;
}

std::vector<Overlay::Cell> Partition::drawn(const WaterCells& cells) const {
    std::vector<Overlay::Cell> list;
    for (const Region& cell : cells.of(sites)) list.push_back({cell.parts(), robots[list.size()]});
    return list;
}

}  // namespace transect
