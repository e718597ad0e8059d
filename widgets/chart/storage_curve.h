#pragma once

#include "core/workflow/answers/storage_table.h"
#include "widgets/figure/figure.h"

namespace transect {

/// The volume and the area by elevation, side by side, each in the band of its interval.
Figure storageFigure(StorageTable table);

}  // namespace transect
