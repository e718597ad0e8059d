#pragma once

#include "core/base/remedy.h"
#include "core/geo/point.h"

namespace transect {

enum class Gravity {
    /// A choice that was made for the user, and is probably right.
    Note,
    /// The result may be poorer than it looks.
    Warning,
    /// The result is probably wrong.
    Grave
};

/// Something that Transect has to say of the data, while the work goes on.
struct Finding {
    /// A word for programs, such as "level_step". It stays the same from release to release.
    std::string kind;
    /// Whole sentences for people. They name no flag and list no coordinates.
    std::string text;
    Gravity gravity = Gravity::Warning;
    std::optional<Remedy> remedy;
    /// The most important first, in the coordinates of the survey or the area that it is about.
    std::vector<Point> places;

    bool operator==(const Finding&) const = default;
};

using Findings = std::vector<Finding>;

/// Leaves out those that `to` has already, since the logs of one boat tend to have the same.
void addFindings(Findings& to, const Findings& more);
/// Those of one gravity keep their order.
Findings gravestFirst(Findings findings);
/// Their words alone, for where there is no way to show a place or to apply a remedy.
Warnings warningsOf(const Findings& findings);

}  // namespace transect
