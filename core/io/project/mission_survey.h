#pragma once

#include "core/io/format.h"

namespace transect {

/// A mission file, read as a survey of its samples at their best positions.
Format missionFormat();

}  // namespace transect
