#pragma once

#include <functional>

#include "widgets/canvas/canvas_tool.h"
#include "widgets/canvas/soundings.h"

namespace transect {

/// Of `count` things, those that lie inside a loop, which may cross itself.
Selection enclosedBy(const Ring& loop, std::size_t count,
                     const std::function<Point(std::size_t)>& placeOf);

/// A loop that is being drawn.
void paintLasso(QPainter& painter, const QPolygonF& loop);

/// Draws loops on the map. With Shift held, a loop adds to what is selected.
std::unique_ptr<CanvasTool> lassoTool(std::function<void(const Ring& loop, bool adds)> drawn);

}  // namespace transect
