#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// Every position of a table, a point file or a TSPLIB instance, in order. A row without one is an
/// error, since leaving it out would shift the rest. Each value is the row's "samples", or else 1.
Survey readSites(const InputFile& file, ReadingOptions options = {});

}  // namespace transect
