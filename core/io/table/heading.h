#pragma once

#include "core/field/field.h"

namespace transect {

/// Whether a word is a usual unit, such as "m" or "mg/L".
bool isUnit(std::string_view word);

/// A column's heading, taken apart.
struct Heading {
    enum class Role { Other, Longitude, Latitude, X, Y, Time, Date, Epsg, Robot, Auxiliary };

    explicit Heading(std::string_view heading);

    std::string text;
    /// "Depth (m)", "depth_m" and "Depth m" all have a name and a unit.
    Quantity quantity;
    /// The name's words in lower case.
    std::vector<std::string> words;
    Role role = Role::Other;
    /// Whether the name says nothing but its role: "lat", but not "home_lat".
    bool plain = false;

    /// The words joined, for comparing.
    std::string key() const;
    bool has(std::string_view word) const { return std::ranges::find(words, word) != words.end(); }
    /// Whether the name is that of a height, such as "bed elevation".
    bool isHeight() const;
    /// Whether a user who typed `name` could mean this column.
    bool answersTo(std::string_view name) const;
};

}  // namespace transect
