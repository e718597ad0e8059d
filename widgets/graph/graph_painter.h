#pragma once

#include <QPainter>

#include "widgets/canvas/viewport.h"
#include "widgets/graph/graph_layout.h"
#include "widgets/style/theme.h"

namespace transect {

struct GraphStyle {
    bool by_state = false;
    int selected = -1;
};

/// A box that holds every node whole, and in the map's layout the area too.
Box graphBounds(const Overlay& graph, const GraphLayout& layout, const Box& area);

/// Nodes are sized by their squares, and coloured by robot or by state.
void paintGraph(QPainter& painter, const Overlay& graph, const GraphLayout& layout,
                const GraphStyle& style, const Viewport& view, const Inks& inks);

/// Names the colours, from the top left of `rect` on. Returns the height used; with no painter it
/// only measures.
double paintGraphKey(QPainter* painter, const Overlay& graph, const GraphStyle& style,
                     const QRectF& rect, const Inks& inks);

}  // namespace transect
