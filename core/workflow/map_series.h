#pragma once

#include "core/workflow/survey_map.h"

namespace transect {

/// Moments so far apart, which end at that of the survey's map and go back to its first sample.
/// Throws unless the field changes.
std::vector<double> momentsEvery(const FittedSurvey& survey, double every_s);

/// The map at each moment, as NetCDF.
void writeMapSeries(const FittedSurvey& survey, MapChoices choices,
                    const std::vector<double>& times_s, const std::filesystem::path& path,
                    const Progress& progress = {});

}  // namespace transect
