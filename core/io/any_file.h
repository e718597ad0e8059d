#pragma once

#include "core/io/format.h"

namespace transect {

/// That of its format, or for a vector file that of what it holds.
FileKind kindOf(const InputFile& file, const Progress& progress = {});

/// The files beside a raster or an outline that are read with it, such as its .prj.
std::vector<InputFile> sidecarsOf(const InputFile& file);

/// The samples of a table, a point file, contours, a grid, a log or a mission. There may be none.
Survey readSurvey(const InputFile& file, const ReadingOptions& options = {});

/// Throws, with the reasons for skipping, if the survey has no samples.
void requireSamples(const Survey& survey, const std::string& file_name);

}  // namespace transect
