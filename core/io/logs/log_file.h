#pragma once

#include "core/io/format.h"

/// Vehicles' logs, each read as a stream. `options.x` picks the source of positions, such as a
/// topic.
namespace transect {

Format nmeaFormat();
Format gpxFormat();
Format telemetryLogFormat();
Format dataFlashFormat();
Format rosBagFormat();
Format rosDatabaseFormat();
Format mcapFormat();

}  // namespace transect
