#pragma once

#include "core/io/json_reader.h"
#include "core/io/survey.h"
#include "core/mission/fieldwork.h"

namespace transect {

/// What a file holds, under the keys that `transect-cli inspect --json` prints. Its samples are
/// counted after the filters, and a project's after their recipes.
Json inspectFile(const InputFile& file, const ReadingOptions& options, Findings& findings,
                 const std::vector<Step>& filters = {});

/// The same for files and folders, which are taken as one survey.
Json inspectFiles(const std::vector<std::string>& names, const ReadingOptions& options,
                  Findings& findings, const std::vector<Step>& filters = {});

}  // namespace transect
