#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

enum class FileKind { Scenario, Mission, Raster, Outline, Points, Log, Table };

/// Judged by the file's first bytes where they tell, and else by its name.
FileKind kindOf(const InputFile& file);

/// The files beside a raster or an outline that are read with it, such as its .prj.
std::vector<InputFile> sidecarsOf(const InputFile& file);

/// The samples of a table, a point file, a log or a mission. There may be none.
Survey readSurvey(const InputFile& file, const ReadingOptions& options = {});

/// Throws, with the reasons for skipping, if the survey has no samples.
void requireSamples(const Survey& survey, const std::string& file_name);

}  // namespace transect
