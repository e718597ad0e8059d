#pragma once

#include "core/io/format.h"

/// Vehicles' logs, each read as a stream. `options.x` picks the source of positions, such as a
/// topic.
namespace transect {

Format nmeaFormat();
Format gpxFormat();
Format telemetryLogFormat();
Format dataFlashFormat();
Format dataFlashTextFormat();
Format ulogFormat();
Format lowranceFormat();
Format rosBagFormat();
Format rosDatabaseFormat();
Format mcapFormat();
/// A rosbag2 folder, for which its metadata.yaml stands.
Format rosFolderFormat();
Format packedRosFormat();

}  // namespace transect
