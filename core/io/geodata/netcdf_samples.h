#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

/// NetCDF files of points, trajectories, stations and profiles, as the CF conventions and Argo lay
/// them out.
namespace transect {

/// False for a grid, and for a file that cannot be opened.
bool holdsNetCdfSamples(const InputFile& file);

/// A profile gives the one value that is nearest the surface.
Survey readNetCdfSamples(const InputFile& file, const ReadingOptions& options);

}  // namespace transect
