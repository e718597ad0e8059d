#pragma once

#include "core/workflow/survey_fit.h"

namespace transect {

/// How far from its samples a survey is mapped. With an outline, that decides instead.
double usualReachM(const FittedSurvey& survey, double cell_m);
/// The indices of the points that are inside the boundary, and within reach of a sample.
std::vector<std::size_t> mappedAmong(const FittedSurvey& survey, std::span<const Point> points,
                                     double reach_m);

/// What the user asks of a map's outputs. What is left out is chosen to suit.
struct MapChoices {
    /// By default, usualReachM(), or all that lies in the bounds.
    std::optional<double> reach_m;
    bool with_intervals = false;
    /// The grid's system. Empty for the survey's own.
    Crs crs;
    /// The cells' outer edges, in the grid's system. By default, those of the boundary or the
    /// samples.
    std::optional<Box> bounds;
    std::optional<double> cell_m;
    std::optional<double> contour_interval;
    /// How many possible fields to add to a grid or to points.
    int draws = 0;
    std::uint64_t seed = 1;

    /// Throws at a number that is out of range.
    void validate() const;
};

/// One more column or band, such as a chance.
struct MapLayer {
    std::string name;
    std::vector<double> values;
};

using MapLayers = std::vector<MapLayer>;

/// A map on a north-up grid, with NaN where it has no data.
struct SurveyMap {
    Crs crs;
    Raster mean;
    Raster variance;
    /// The 95 % interval. Empty unless it was asked for.
    Raster low;
    Raster high;
    std::vector<Raster> draws;
    MapLayers layers;
};

Grid surveyGrid(const FittedSurvey& survey, const MapChoices& choices = {});
/// From the grid's system to the survey's local frame.
std::vector<Point> gridToLocal(const FittedSurvey& survey, const MapChoices& choices,
                               std::vector<Point> points);
/// How far from the samples the grid has values.
double gridReachM(const FittedSurvey& survey, const MapChoices& choices);
SurveyMap mapSurvey(const FittedSurvey& survey, const MapChoices& choices = {},
                    const Progress& progress = {});

/// GeoTIFF and CSV.
const std::vector<std::string>& gridExtensions();
void writeSurveyMap(const FittedSurvey& survey, const SurveyMap& map,
                    const std::filesystem::path& path);
/// CSV, for points in the survey's own coordinates.
void writePredictions(std::span<const Point> points, const Prediction& prediction,
                      const std::filesystem::path& path, bool with_intervals = false,
                      const Posterior::Draws& draws = {}, const MapLayers& layers = {});
/// Those that `choices` asks for, at points of the local frame.
Posterior::Draws drawsAt(const FittedSurvey& survey, const Inputs& points,
                         const MapChoices& choices, const Progress& progress = {});

}  // namespace transect
