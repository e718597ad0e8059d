#pragma once

#include <QPainter>

#include "core/geo/current.h"
#include "widgets/canvas/viewport.h"

namespace transect {

/// Arrows across the water on show, as long as the current is strong. Returns their legend.
QString paintCurrent(QPainter& painter, const Viewport& view, const Current& current,
                     const Region& water, double size);

}  // namespace transect
