#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// "nmea", "mavlink-tlog", "dataflash", "ros1-bag", "ros2-db3", "mcap" or "gpx"; empty for any
/// other file.
std::string logFormatOf(const InputFile& file);

/// A vehicle's log, read as a stream. `options.x` picks the source of positions, such as a topic.
Survey readLog(const InputFile& file, const ReadingOptions& options);

}  // namespace transect
