#include "core/workflow/answers/goal_answer.h"

#include "core/geo/point_index.h"

namespace transect {
namespace {

std::vector<std::size_t> mappedCellsOf(const MapState& map) {
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < map.mean.values.size(); ++cell) {
        if (std::isfinite(map.mean.values[cell] + map.variance.values[cell])) cells.push_back(cell);
    }
    return cells;
}

Raster scoresOver(double level, const MapState& map, std::span<const std::size_t> cells) {
    // It stands for certainty, and still lets a contour be placed between two cells.
    constexpr double kCertainScore = 999;
    Raster scores = Raster::filled(map.mean.grid, kNoValue);
    for (const std::size_t cell : cells) {
        const double score = (map.mean.values[cell] - level) / std::sqrt(map.variance.values[cell]);
        scores.values[cell] =
            std::isnan(score) ? 0 : std::clamp(score, -kCertainScore, kCertainScore);
    }
    scores.extend(2);
    return scores;
}

Disk peakAmong(const MapState& map, const std::vector<std::size_t>& cells) {
    constexpr double kHeldShare = 0.95;
    const Grid& grid = map.mean.grid;
    const std::size_t top =
        std::ranges::max(cells, {}, [&](std::size_t cell) { return map.mean.values[cell]; });
    // Each place's distance from the top, with its chance of being higher.
    std::vector<std::pair<double, double>> rivals;
    double all_chances = 0;
    for (const std::size_t cell : cells) {
        const double deviation = std::sqrt(map.variance.values[cell] + map.variance.values[top]);
        const double chance =
            chanceUnder((map.mean.values[cell] - map.mean.values[top]) / deviation);
        if (!(chance > 0)) continue;
        rivals.emplace_back(distance(grid.centre(cell), grid.centre(top)), chance);
        all_chances += chance;
    }
    std::ranges::sort(rivals);
    Disk peak{grid.centre(top), grid.cellWidth()};
    double held = 0;
    for (const auto& [distance_m, chance] : rivals) {
        if (held >= kHeldShare * all_chances) break;
        peak.radius_m = std::max(peak.radius_m, distance_m);
        held += chance;
    }
    return peak;
}

}  // namespace

GoalAnswer GoalAnswer::of(const GoalSpec& goal, const MapState& map, const Region& area) {
    const std::vector<std::size_t> cells = mappedCellsOf(map);
    GoalAnswer answer;
    if (cells.empty()) return answer;
    if (goal.level) answer.limit = limitLinesOf(scoresOver(*goal.level, map, cells), area);
    if (goalNamed(goal.name).seeks_peak) answer.peak = peakAmong(map, cells);
    return answer;
}

Raster weightsOn(const MapState& map, const GoalSpec& goal, const Field* density) {
    const std::vector<std::size_t> cells = mappedCellsOf(map);
    Prediction mapped;
    mapped.mean = pick(map.mean.values, cells);
    mapped.variance = pick(map.variance.values, cells);
    const Goal::Weights weights = goalWeights(
        goal, mapped,
        density ? density->at(pick(map.mean.grid.centres(), cells), map.time_s) : Goal::Weights());
    Raster raster = Raster::filled(map.mean.grid, kNoValue);
    for (std::size_t i = 0; i < cells.size(); ++i) raster.values[cells[i]] = weights[i];
    return raster;
}

}  // namespace transect
