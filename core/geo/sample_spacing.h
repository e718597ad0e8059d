#pragma once

#include "core/geo/point.h"

namespace transect {

/// How samples are spread. It is measured around each sample, so neither an outline nor the
/// distance between two separate sites changes it.
struct SampleSpacing {
    /// The usual distance from a sample to the nearest other one.
    double step_m = 0;
    /// The usual width of the empty ground beside a sample. Between lanes, it is their spacing.
    double gap_m = 0;
    /// The same where the survey is thin.
    double wide_gap_m = 0;
    /// Whether the samples lie along lines, so that the gaps are much wider than the steps.
    bool is_on_tracks = false;
    /// Whether most readings repeat a position.
    bool repeats = false;
};

SampleSpacing spacingOf(std::span<const Point> positions);

/// The indices of the first points that are at least `apart_m` from each other, in order.
std::vector<std::size_t> thinned(std::span<const Point> points, double apart_m);

/// The same with at most `most` points, which are further apart if need be.
std::vector<std::size_t> thinned(std::span<const Point> points, double apart_m, std::size_t most);

}  // namespace transect
