#pragma once

#include "core/io/json_reader.h"
#include "core/io/survey.h"

namespace transect {

/// What a file holds, under the keys that `transect-cli inspect --json` prints.
Json inspectFile(const InputFile& file, const ReadingOptions& options, Warnings& warnings);

}  // namespace transect
