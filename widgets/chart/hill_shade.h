#pragma once

#include <QImage>

#include "core/workflow/relief.h"

namespace transect {

/// Shadows and highlights to lay over a map, north up, as light from the north-west would cast
/// them. The heights are the relief's values if `upward` is positive, and else their negatives.
QImage hillShade(const Relief& relief, double upward);

}  // namespace transect
