#pragma once

#include "core/io/geodata/outline_file.h"
#include "core/io/json_reader.h"
#include "core/io/survey.h"
#include "core/model/validation.h"

namespace transect {

Observations localObservations(const Survey& survey, const Frame& frame);

/// A survey in metres, with its model.
struct FittedSurvey {
    Frame frame;
    Quantity quantity;
    Observations observations;
    /// Empty if none was given.
    Region boundary;
    PriorMixture priors;
    ModelPtr model;
    bool exact = false;
    std::optional<CrossValidation> validation;
    Warnings warnings;
};

/// Places a survey and its boundary in one frame. It has no model yet.
FittedSurvey placeSurvey(const Survey& survey, const std::optional<Outline>& boundary);

/// One wild fix would stretch a map without a boundary over mostly nothing.
void warnOfStrays(const std::vector<Point>& positions, Warnings& warnings);

/// Learns and fits the model of a placed survey.
void fitSurvey(FittedSurvey& survey, const ModelSpec& options, bool validate,
               const Progress& progress = {});

Json describePrior(const Prior& prior);
/// The "model" and "cross_validation" of `transect-cli map --json`.
Json describeFit(const FittedSurvey& survey);

/// A map on a north-up grid in the survey's own coordinates, with NaN outside the boundary.
struct SurveyMap {
    Raster mean;
    Raster variance;
};

/// `bounds` are the cells' outer edges; by default those of the boundary or the samples.
Grid surveyGrid(const FittedSurvey& survey, const std::optional<Box>& bounds = {},
                std::optional<double> cell_m = {});
SurveyMap mapSurvey(const FittedSurvey& survey, const Grid& grid, const Progress& progress = {});

const std::vector<std::string>& mapExtensions();
/// GeoTIFF, CSV, or contours as GeoJSON.
Warnings writeSurveyMap(const FittedSurvey& survey, const SurveyMap& map,
                        const std::filesystem::path& path,
                        std::optional<double> contour_interval = {});
/// CSV, for points in the survey's own coordinates.
void writePredictions(std::span<const Point> points, const Prediction& prediction,
                      const std::filesystem::path& path);

}  // namespace transect
