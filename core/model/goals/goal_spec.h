#pragma once

#include <optional>
#include <string>

namespace transect {

/// What the user wants to know of a field.
struct GoalSpec {
    /// One of goals().
    std::string name = "map";
    /// In the field's own unit.
    std::optional<double> level;

    bool operator==(const GoalSpec&) const = default;
};

}  // namespace transect
