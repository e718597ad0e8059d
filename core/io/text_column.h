#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// A column as it is written.
struct TextColumn {
    std::string heading;
    /// By the numbers of the data rows, as the samples have them.
    std::vector<std::string> cells;
};

/// True of tables and of point files. A log's channels are all numbers.
bool hasTextColumns(const InputFile& file);
/// By name, or by number from 1.
TextColumn readTextColumn(const InputFile& file, const ReadingOptions& options,
                          const std::string& name);

}  // namespace transect
