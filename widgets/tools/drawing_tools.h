#pragma once

#include "widgets/canvas/canvas_tool.h"
#include "widgets/tools/drawing_board.h"

namespace transect {

enum class Outlined { Front, Polygon, Boundary, KeepOut };

std::unique_ptr<CanvasTool> brushTool(DrawingBoard& board);
/// Click, or drag out the radius.
std::unique_ptr<CanvasTool> blobTool(DrawingBoard& board);
/// Click each vertex, and end with a double click or Enter.
std::unique_ptr<CanvasTool> outlineTool(DrawingBoard& board, Outlined what);
/// Drags vertices, starts, the depot and blobs' handles.
std::unique_ptr<CanvasTool> editTool(DrawingBoard& board);
/// Drag a line, which shows its length and bearing, and is passed to `drawn`.
std::unique_ptr<CanvasTool> lineTool(std::function<void(const Segment&)> drawn);

/// A line that shows on any background.
void paintGuide(QPainter& painter, const QPainterPath& path);
void paintHandle(QPainter& painter, QPointF at, bool active = false);

}  // namespace transect
