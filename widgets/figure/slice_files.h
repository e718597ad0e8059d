#pragma once

#include "core/workflow/survey_map.h"

/// The files of a survey that changes or has depth. Those that are pictures need Qt.
namespace transect {

/// NetCDF, a strip of panels, and a video.
std::vector<std::string> seriesExtensions();
/// As many as suit that kind of file, up to the moment of the survey's map.
std::vector<double> usualMomentsFor(const FittedSurvey& survey, const std::filesystem::path& path);
void writeSeries(const FittedSurvey& survey, const MapChoices& choices,
                 const std::vector<double>& times_s, const std::filesystem::path& path,
                 const Progress& progress = {});

/// CSV, and a figure.
std::vector<std::string> sectionExtensions();
/// `line` is in the local frame.
void writeSectionFile(const FittedSurvey& survey, const Segment& line,
                      const std::filesystem::path& path, const Progress& progress = {});

}  // namespace transect
