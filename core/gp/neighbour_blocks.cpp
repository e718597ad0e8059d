#include "core/gp/neighbour_blocks.h"

namespace transect {

std::vector<std::vector<std::size_t>> undividedGroups(std::vector<std::size_t> members,
                                                      std::span<const Point> positions,
                                                      const Setting& setting) {
    if (!setting.waterway) return {std::move(members)};
    const Waterway& waterway = *setting.waterway;
    std::vector<std::vector<std::size_t>> groups;
    while (!members.empty()) {
        const Point first = positions[members.front()];
        const std::size_t pool =
            setting.poolOf({.position = first, .node = waterway.nodeAt(first)});
        const auto divided =
            std::stable_partition(members.begin() + 1, members.end(), [&](std::size_t other) {
                return waterway.detourM(pool, waterway.nodeAt(positions[other])) == 0;
            });
        groups.emplace_back(members.begin(), divided);
        members.erase(members.begin(), divided);
    }
    return groups;
}

std::vector<std::size_t> takeInTurn(const std::vector<std::vector<std::size_t>>& lists,
                                    std::size_t count) {
    std::size_t longest = 0;
    for (const std::vector<std::size_t>& list : lists) longest = std::max(longest, list.size());
    std::vector<std::size_t> taken;
    for (std::size_t rank = 0; rank < longest; ++rank) {
        for (const std::vector<std::size_t>& list : lists) {
            if (taken.size() == count) return taken;
            if (rank < list.size() && std::ranges::find(taken, list[rank]) == taken.end())
                taken.push_back(list[rank]);
        }
    }
    return taken;
}

std::vector<std::size_t> nearestToAll(std::span<const Point> targets, const PointIndex& others,
                                      std::size_t count) {
    std::vector<std::vector<std::size_t>> nearest;
    for (const Point target : targets) nearest.push_back(others.nearest(target, count));
    return takeInTurn(nearest, count);
}

}  // namespace transect
