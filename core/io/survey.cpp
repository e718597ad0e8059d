#include "core/io/survey.h"

#include "core/base/text.h"

namespace transect {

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
