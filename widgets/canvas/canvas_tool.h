#pragma once

#include <QPainter>

#include "widgets/canvas/viewport.h"

namespace transect {

struct Pointer {
    Point position;
    Qt::KeyboardModifiers modifiers;
    /// How near a handle must be to count as hit.
    double reach_m = 0;
};

/// What the left mouse button does on the canvas. The others always pan.
class CanvasTool {
public:
    virtual ~CanvasTool() = default;

    /// False leaves the drag to pan the map.
    virtual bool press(const Pointer& pointer) = 0;
    virtual void move(const Pointer& /*pointer*/, bool /*dragging*/) {}
    virtual void release(const Pointer& /*pointer*/) {}
    virtual void doubleClick(const Pointer& /*pointer*/) {}
    /// Whether the key was used.
    virtual bool key(int /*key*/) { return false; }
    virtual void paint(QPainter& /*painter*/, const Viewport& /*view*/) {}
    virtual Qt::CursorShape cursor() const { return Qt::CrossCursor; }
};

}  // namespace transect
