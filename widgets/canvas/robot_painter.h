#pragma once

#include <QPainter>

#include "widgets/canvas/scene.h"
#include "widgets/canvas/viewport.h"

namespace transect {

inline const QColor kLinkColour(225, 250, 255);
inline const QColor kFailureColour(255, 70, 60);

/// Draws a scene's robots, with their tracks, routes and radio links.
class RobotPainter {
public:
    RobotPainter(QPainter& painter, const Scene& scene, const MapStyle& style, const Viewport& view)
        : painter_(painter), scene_(scene), style_(style), view_(view) {}

    /// What moves at every step. Tracks are drawn from where `drawn` had them on.
    void paint(const Snapshot* drawn = nullptr);
    void paintTracks(const Snapshot* drawn = nullptr);
    /// The believed track beside the corrected one.
    void paintCorrections();

private:
    /// The latest part of a robot's track.
    void paintWake(int robot);
    void paintRoute(int robot);
    void paintLinks();
    void paintRobot(int robot, Point position, double heading);

    QPainter& painter_;
    const Scene& scene_;
    const MapStyle& style_;
    const Viewport& view_;
};

}  // namespace transect
