#pragma once

#include "core/io/geodata/contours.h"
#include "core/workflow/answers/area_sums.h"

namespace transect {

/// What gives the chance that a field is beyond any level, at some points.
class Chances {
public:
    /// Throws for directions, which have no above or below.
    Chances(const FittedSurvey& survey, const Inputs& points, const Progress& progress = {});

    /// How many deviations each point lies beyond the level. It is negative on this side of it.
    std::vector<double> scoresOf(const Threshold& threshold) const;
    std::vector<double> of(const Threshold& threshold) const;

private:
    Prediction modelled_;
    Transform transform_;
    double lowest_;
    double highest_;
};

double chanceOfScore(double score);

/// Where a limit runs.
struct LimitLines {
    /// In the band of doubt, the chance is between this and 100 less this.
    static constexpr int kSurePercent = 10;

    /// Where the chance is one half.
    std::vector<Path> contour;
    Region doubt;
};

/// The same on a grid over an area, to draw from.
class ChanceMap {
public:
    ChanceMap(const FittedSurvey& survey, Region area, double cells, const Progress& progress = {});

    const Region& area() const { return area_; }
    /// They reach a little beyond the area, and have no value further out.
    Raster scoresOf(const Threshold& threshold) const;

private:
    Region area_;
    Grid grid_;
    std::vector<std::size_t> cells_;
    Chances chances_;
};

/// Whether a place with that score lies in the band of doubt.
bool isInDoubt(double score);
std::vector<Path> limitContourOf(const Raster& scores, const Region& area);
LimitLines limitLinesOf(const Raster& scores, const Region& area);

}  // namespace transect
