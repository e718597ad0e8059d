#include "core/geo/finding.h"

#include <algorithm>

namespace transect {

void addFindings(Findings& to, const Findings& more) {
    for (const Finding& finding : more) {
        if (std::ranges::find(to, finding) == to.end()) to.push_back(finding);
    }
}

Findings gravestFirst(Findings findings) {
    std::ranges::stable_sort(findings, std::ranges::greater(), &Finding::gravity);
    return findings;
}

Warnings warningsOf(const Findings& findings) {
    Warnings warnings;
    for (const Finding& finding : findings) warnings.push_back(finding.text);
    return warnings;
}

}  // namespace transect
