#pragma once

#include "core/io/sample_table.h"
#include "core/workflow/planning.h"

namespace transect {

/// The plan of a project, and what it was made for.
struct ProjectPlan {
    /// With the plan's clearance.
    Project project;
    PlanRequest request;
    Plan plan;
    /// As the project's file holds it.
    SavedPlan saved;
};

ProjectPlan planProject(const Project& project, const PlanChoices& choices, SampleTables& tables,
                        const Progress& progress = {});

/// The plan that the project holds, with the same tours. It is proved afresh, since its earlier
/// samples or the outline's file may have changed.
ProjectPlan restorePlan(const Project& project, SampleTables& tables,
                        const Progress& progress = {});

/// Whether all that tours and their times depend on is the same, the area aside.
bool haveSameFleet(const Scenario& a, const Scenario& b);

/// Whether an edit leaves alone the area and the fleet that `before`'s plan was made for.
bool planStillFits(const Scenario& before, const Scenario& after);

/// The scenario with the plan's clearance, and with its method as the algorithm.
Scenario scenarioToRun(Scenario scenario, const PlanRequest& request);

}  // namespace transect
