#pragma once

#include "core/io/geodata/contours.h"
#include "core/workflow/survey_map.h"

namespace transect {

/// A survey's map as shapes in the local frame, from which charts and files of contours are made.
struct Relief {
    /// Where the map has data.
    Region area;
    /// They have a value in every cell, so that they can be cut off exactly at the area's edge.
    Raster mean;
    Raster variance;
    /// The least and the greatest value inside the area.
    Spread values;
    double interval = 1;
    std::vector<Contour> contours;
    std::vector<Band> bands;
};

/// The ground that the samples of a survey with no outline enclose. It takes in the gaps between
/// them, and that share of a map's reach beyond.
Region surveyedGround(const FittedSurvey& survey, double margin_share);
/// The ground that a chart covers.
Region mappedArea(const FittedSurvey& survey, const MapChoices& choices);

/// Unless the choices give an interval, it is no finer than the map's error, and is round once the
/// values are multiplied by `factor`.
Relief reliefOf(const FittedSurvey& survey, const MapChoices& choices,
                const Progress& progress = {}, double factor = 1);

/// Another raster over the same area, with its own contours and bands.
Relief reliefOf(Region area, Raster values, std::optional<double> interval = {});

}  // namespace transect
