#pragma once

#include <filesystem>

#include "core/base/error.h"
#include "core/mission/scenario.h"

/// The rule for every file that a user asks for: an input is never an output, and recorded data is
/// never replaced without a copy.
namespace transect {

using FileList = std::vector<std::filesystem::path>;

/// The files that a scenario reads.
FileList inputsOf(Scenario scenario);

/// Throws if `output` is one of the inputs, under any name.
void refuseInput(const std::filesystem::path& output, const FileList& inputs);

/// Whether a file holds what may have been measured in the field, and not only what Transect can
/// make again. In doubt, it does.
bool holdsRecordedData(const std::filesystem::path& path);

/// Applies the rule to an output that is about to be written. Any copy that it makes lies beside
/// the file, under the date of its last change, and is named in the result.
Warnings clearToWrite(const std::filesystem::path& output, const FileList& inputs);

}  // namespace transect
