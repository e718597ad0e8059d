#include "core/route/polyline.h"

namespace transect {

Path straightened(const Path& path, double tolerance_m, const Region& water) {
    if (path.size() < 3) return path;
    Path result{path.front()};
    std::size_t kept = 0;
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
        const Segment leg{path[kept], path[i + 1]};
        const bool is_near = std::ranges::all_of(
            std::span(path).subspan(kept + 1, i - kept),
            [&](Point passed) { return leg.distanceTo(passed) <= tolerance_m; });
        if (is_near && water.isClear(leg.from, leg.to)) continue;
        result.push_back(path[i]);
        kept = i;
    }
    result.push_back(path.back());
    return result;
}

Path rounded(const Path& path, const Region& water) {
    // Chaikin's.
    constexpr double kCutShare = 0.25;
    if (path.size() < 3) return path;
    Path result{path.front()};
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
        const Point before = lerp(path[i], path[i - 1], kCutShare);
        const Point after = lerp(path[i], path[i + 1], kCutShare);
        if (water.contains(before) && water.isClear(before, after)) {
            result.insert(result.end(), {before, after});
        } else {
            result.push_back(path[i]);
        }
    }
    result.push_back(path.back());
    return result;
}

Path subdivided(const Path& path, double step_m) {
    Path result{path.front()};
    for (std::size_t i = 1; i < path.size(); ++i) {
        const int pieces = ceilToInt(distance(path[i - 1], path[i]) / step_m);
        for (int piece = 1; piece <= pieces; ++piece)
            result.push_back(piece == pieces ? path[i]
                                             : lerp(path[i - 1], path[i], real(piece) / pieces));
    }
    return result;
}

}  // namespace transect
