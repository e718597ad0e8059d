#pragma once

#include "core/workflow/project.h"

namespace transect {

/// How far beside its planned place a boat may be, because the project's datum is not quite that of
/// its satellite fixes. It is 0 if there is no such doubt, and also if no figure can be put on it.
double datumMarginM(const Project& project);

/// The project with that margin added to its clearance, if it keeps one, and a finding that says
/// so.
Project withDatumMargin(const Project& project, Findings& findings);

}  // namespace transect
