#pragma once

#include <QPainter>

#include "widgets/canvas/scene.h"
#include "widgets/canvas/viewport.h"
#include "widgets/style/theme.h"

namespace transect {

/// Of the line or the place that answers a goal, and of the veil where that is in doubt.
inline const QColor kAnswerColour(Qt::white);
inline const QColor kDoubtColour(255, 255, 255, 60);

/// Draws all of a scene that stands still between updates of its map, for the window and for
/// figures alike. A RobotPainter draws the rest.
class MapPainter {
public:
    MapPainter(QPainter& painter, const Scene& scene, const MapStyle& style, const Viewport& view,
               const Inks& inks)
        : painter_(painter), scene_(scene), style_(style), view_(view), inks_(inks) {}

    /// For a painter that is scaled down, whose labels should stay readable.
    void setTextScale(double scale) { text_scale_ = scale; }

    /// Land, water and the heat map: all that is a picture in a vector figure.
    void paintGround(const Heat& heat);
    /// Outlines, contours, tracks, samples and the algorithm's shapes.
    void paintLines(const Heat& heat);

private:
    void paintOutlines();
    void paintContours(const Heat& heat);
    void paintAnswer();
    void paintSamples();
    void paintSurvey();
    void paintCrossings();
    /// Small print in the bottom left corner, above any that is there.
    void paintNote(const QString& text);

    QPainter& painter_;
    const Scene& scene_;
    const MapStyle& style_;
    const Viewport& view_;
    const Inks& inks_;
    double text_scale_ = 1;
    double notes_height_ = 0;
};

/// Fills the reachable area with `image`, which is stretched over `bounds`.
void fillArea(QPainter& painter, const Viewport& view, const Region& area, const QImage& image,
              const Box& bounds);

}  // namespace transect
