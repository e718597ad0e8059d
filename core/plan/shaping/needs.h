#pragma once

#include "core/geo/region.h"
#include "core/model/goals/goal.h"
#include "core/model/outlook.h"
#include "core/model/posterior.h"

namespace transect {

/// What is known of a field, and what is wanted of it.
struct Inquiry {
    const LearnedModel& model;
    const Posterior& posterior;
    /// All those of the posterior, or more.
    std::span<const Observation> samples;
    /// The water that is to be mapped.
    Region area;
    GoalSpec goal;
    /// Empty if all places matter alike.
    Density density;
    /// Places whose variance is under this hardly matter.
    std::optional<double> bound;
    /// The length of the tracks that have been driven and still count, and of those to be planned.
    double driven_m = 0;
    double planned_m = 0;
    /// Vertices of a route are no closer than this.
    double least_step_m = 0;
    /// When the routes begin and end, which matters only if the field changes.
    double from_s = 0;
    double to_s = 0;
};

/// Where further readings are needed.
struct Needs {
    static Needs of(const Inquiry& inquiry, const Progress& progress = {});

    /// What routes are judged by. Its cost is the weighted mean of the variance.
    Outlook outlook;
    /// Spread evenly over the area.
    std::vector<Point> points;
    /// At each of them, the weight times the variance.
    std::vector<double> costs;
    /// How far away a reading can be, and still add to what is known of each.
    std::vector<double> reaches_m;
    /// The distance between a route's vertices that resolves all that.
    double step_m = 0;
};

}  // namespace transect
