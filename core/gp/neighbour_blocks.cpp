#include "core/gp/neighbour_blocks.h"

#include <algorithm>

namespace transect {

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
