#include "core/io/survey.h"

#include "core/base/text.h"

namespace transect {

std::string Survey::skippedSummary() const {
    std::vector<std::string> parts;
    for (const auto& [reason, count] : skipped)
        parts.push_back(fmt::format("{} {}", formatNumber(real(count)), reason));
    return joined(parts, "; ");
}

}  // namespace transect
