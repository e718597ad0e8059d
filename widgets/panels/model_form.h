#pragma once

#include <QWidget>

#include "core/workflow/survey_fit.h"

namespace transect {

/// "matern32, length scale 165 m, ...".
std::string describeModel(const Prior& prior, std::size_t averaged = 1);
/// The same, with all that is learned besides the prior.
std::string describeModel(const FittedSurvey& survey);

/// In a dialog. Nothing if the user cancels.
std::optional<ModelSpec> askForModel(QWidget* parent);

}  // namespace transect
