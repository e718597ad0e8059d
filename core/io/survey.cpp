#include "core/io/survey.h"

#include "core/base/text.h"

namespace transect {

bool isInRange(Point position, const Crs& crs) {
    // Squares, since this runs twice for every row and a root is slow.
    constexpr double kFurthestM = 1e9;
    if (!crs.geographic) return square(position.x) + square(position.y) <= square(kFurthestM);
    return std::abs(position.y) <= 90 && position.x >= -180 && position.x <= 360;
}

std::string Survey::skippedSummary() const {
    std::vector<std::string> parts;
    for (const auto& [reason, count] : skipped)
        parts.push_back(fmt::format("{} {}", formatNumber(real(count)), reason));
    return joined(parts, "; ");
}

std::size_t Survey::skippedCount() const {
    std::size_t count = 0;
    for (const auto& entry : skipped) count += entry.second;
    return count;
}

}  // namespace transect
