#pragma once

#include "core/workflow/other_sources.h"
#include "transect/survey.h"

namespace transect::api {

/// Gives the samples their depths and deviations, and returns their covariates. Throws if a list
/// does not fit them.
std::shared_ptr<const OtherSources> attachColumns(const Columns& columns, transect::Survey& survey);

/// In a survey's local frame. Throws if a list does not fit the points, or means nothing to the
/// survey.
Inputs inputsOf(std::span<const Point> points, const Columns& columns, const FittedSurvey& survey);

}  // namespace transect::api
