#pragma once

#include "core/base/json.h"
#include "core/geo/finding.h"

/// Findings and errors as a job's caller reads them, with each remedy as the argument to give.
namespace transect {

enum class ArgumentStyle {
    /// --from-unit ft
    Flag,
    /// from_unit="ft"
    Keyword
};

std::string messageOf(const Finding& finding, ArgumentStyle style);
std::string messageOf(const std::exception& error, ArgumentStyle style);

Json describeRemedy(const Remedy& remedy);
Json describeFindings(const Findings& findings);
/// These read back what those give.
Remedy remedyFrom(const Json& json);
Findings findingsFrom(const Json& json);

}  // namespace transect
