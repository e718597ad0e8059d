#pragma once

#include "core/workflow/project.h"

namespace transect {

/// A sentence for each setting that the scenario gives, and that cannot change its simulated
/// mission. A limit that merely happens not to be reached is none of them.
Warnings idleSettings(const Project& project);

}  // namespace transect
