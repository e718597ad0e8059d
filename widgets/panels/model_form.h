#pragma once

#include <QWidget>

#include "core/base/parameter.h"
#include "core/model/learning.h"

namespace transect {

/// The model options of `map`, for a ParameterForm.
const Parameters& modelParameters();
ModelOptions modelOptionsOf(const Arguments& arguments);

/// "matern32, length scale 165 m, ...".
std::string describeModel(const PriorMixture& priors);

/// In a dialog. Nothing if the user cancels.
std::optional<ModelOptions> askForModel(QWidget* parent);

}  // namespace transect
