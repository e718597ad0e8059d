#pragma once

/// GDAL is shared with any program that uses Transect as a library, so it is set up for one thread
/// at a time, and only while Transect works there.
namespace transect {

/// Silences GDAL on this thread, and keeps it off the network.
void applyGdalSettings();
/// Gives this thread back the settings that it had.
void restoreGdalSettings();

/// Keeps PROJ from downloading grids. It can be set only for a whole process, so only the programs
/// do.
void keepProjOffline();

}  // namespace transect
