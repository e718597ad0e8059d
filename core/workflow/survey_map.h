#pragma once

#include "core/workflow/survey_fit.h"

namespace transect {

/// How far from its samples a survey is mapped. With an outline, that decides instead.
double usualReachM(const FittedSurvey& survey, double cell_m);
/// The indices of the points that are inside the boundary, and within reach of a sample.
std::vector<std::size_t> mappedAmong(const FittedSurvey& survey, std::span<const Point> points,
                                     double reach_m);

/// A map on a north-up grid in the survey's own coordinates, with NaN where it has no data.
struct SurveyMap {
    Raster mean;
    Raster variance;
    /// The 95 % interval. Empty unless it was asked for.
    Raster low;
    Raster high;
};

struct MapChoices {
    /// By default, usualReachM().
    std::optional<double> reach_m;
    bool with_intervals = false;
};

/// `bounds` are the cells' outer edges; by default those of the boundary or the samples.
Grid surveyGrid(const FittedSurvey& survey, const std::optional<Box>& bounds = {},
                std::optional<double> cell_m = {});
SurveyMap mapSurvey(const FittedSurvey& survey, const Grid& grid, const MapChoices& choices = {},
                    const Progress& progress = {});

const std::vector<std::string>& mapExtensions();
/// GeoTIFF, CSV, or contours as GeoJSON.
Warnings writeSurveyMap(const FittedSurvey& survey, const SurveyMap& map,
                        const std::filesystem::path& path,
                        std::optional<double> contour_interval = {});
/// CSV, for points in the survey's own coordinates.
void writePredictions(std::span<const Point> points, const Prediction& prediction,
                      const std::filesystem::path& path, bool with_intervals = false);

}  // namespace transect
