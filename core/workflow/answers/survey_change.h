#pragma once

#include "core/workflow/survey_result.h"

namespace transect {

/// The two surveys that a change lies between, each with its own map, in one frame.
struct ComparedSurveys {
    SurveyResult before;
    SurveyResult after;
    /// The ground that either of them covers.
    Region covered;
    /// As metresOfDepth() gives it for them.
    std::optional<double> depth_unit_m;
    /// The metres in one unit of the values. Nothing unless they are lengths.
    std::optional<double> unit_m;
};

/// Whether a project names the surveys from before a change, and those from after it.
bool asksForChange(const Scenario& scenario);

struct ChangeOptions {
    ModelSpec model;
    /// As a map's.
    std::optional<double> reach_m;
    /// Of each survey's draft and water level.
    double level_sd_m = 0;
    bool validates = true;
};

/// Maps the later of a project's surveys less the earlier, where both cover the ground. `both` has
/// them gathered as one and placed, with or without a model. The result is like any survey's, but
/// its model has no posterior(): drawsOf() gives its draws. Throws, with the cause, if the surveys
/// cannot be compared.
SurveyResult compareSurveys(const SurveyResult& both, const ChangeOptions& options,
                            SampleTables& tables, const Progress& progress = {});

}  // namespace transect
