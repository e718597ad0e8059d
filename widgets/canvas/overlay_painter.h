#pragma once

#include <QPainter>

#include "widgets/canvas/scene.h"
#include "widgets/canvas/viewport.h"

namespace transect {

inline const QColor kShoalColour(255, 150, 175);

/// Draws the shapes that a mission's algorithm shows, and the robots' Voronoi cells.
class OverlayPainter {
public:
    OverlayPainter(QPainter& painter, const Scene& scene, const MapStyle& style,
                   const Viewport& view)
        : painter_(painter), scene_(scene), style_(style), view_(view) {}

    /// They lie under the tracks, and all the other shapes lie over them.
    void paintShoals();
    void paint();

private:
    void paintShapes(const Overlay& overlay);
    void paintGraph(const Overlay& overlay);
    void paintCells(const std::vector<Overlay::Cell>& cells);
    /// Of the robots that have not failed, where they are.
    void paintVoronoi();

    QPainter& painter_;
    const Scene& scene_;
    const MapStyle& style_;
    const Viewport& view_;
};

}  // namespace transect
