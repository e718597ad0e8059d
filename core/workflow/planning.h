#pragma once

#include "core/io/json_reader.h"
#include "core/io/survey.h"
#include "core/mission/engine.h"
#include "core/model/learning.h"
#include "core/plan/plan.h"
#include "core/workflow/project.h"

namespace transect {

/// A request for the project's area, depot and fleet, still without a model or a bound.
PlanRequest planRequestFor(const Project& project);

/// What to know of the project's area before planning in it.
Findings areaCautions(const Project& project);

/// max_var, and the model's parameters that a variance depends on.
const Parameters& boundAndModelParameters();

/// A survey's samples in the project's frame. Throws if they lie nowhere near its area.
Observations earlierSamplesIn(const Project& project, const Survey& survey);

/// Makes them the earlier samples of a request.
void startFrom(const Survey& survey, const Project& project, PlanRequest& request);

/// One stationary prior: the model as stated, with what it leaves out learned from the request's
/// earlier samples. Nothing if there is too little to go on.
std::optional<Prior> planningPrior(ModelSpec stated, const Observations& earlier,
                                   Findings& findings, const Progress& progress = {});

/// A simulation that drives this very plan. The request's earlier samples are in it from the start.
std::unique_ptr<Engine> simulatePlan(const Project& project, const PlanRequest& request,
                                     const Plan& plan, EngineOptions options = {});

/// The keys that `transect-cli plan --json` prints.
Json describePlan(const Plan& plan, const PlanRequest& request);

}  // namespace transect
