#pragma once

#include <QWidget>

#include "core/model/learning.h"

namespace transect {

/// "matern32, length scale 165 m, ...".
std::string describeModel(const PriorMixture& priors);

/// In a dialog. Nothing if the user cancels.
std::optional<ModelSpec> askForModel(QWidget* parent);

}  // namespace transect
