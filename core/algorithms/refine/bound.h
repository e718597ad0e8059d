#pragma once

#include "core/algorithms/refine/belief.h"

namespace transect::refine {

/// How a mission's map stands to a variance bound, over one water.
class BoundCheck {
public:
    /// The belief must be informed, and outlive this.
    BoundCheck(const Belief& belief, const Region& water, double max_var, const Progress& progress);

    /// What the map is held to at its points, between which it may be a little worse.
    static double aimFor(double max_var);

    /// Whether the team can stop.
    bool isMet(const Setup& setup, const Progress& progress) const;
    /// How far the team as a whole should go before it is checked again.
    double nextStageM(double driven_m) const;
    /// What is to be said if the mission ends now. Empty for nothing.
    std::string warning() const;

    static constexpr const char* kUnmet =
        "The mission ended before the map met max_var. Give it a larger budget or time limit.";

private:
    bool isGoodEnough() const;

    const Belief& belief_;
    double max_var_;
    double side_m_;
    std::vector<Point> points_;
    Prediction map_;
    /// Each point's variance, over the aim.
    std::vector<double> excesses_;
};

}  // namespace transect::refine
