#pragma once

#include <QPainter>

#include "widgets/canvas/scene.h"
#include "widgets/canvas/viewport.h"
#include "widgets/style/theme.h"

namespace transect {

inline const QColor kShoalColour(255, 150, 175);
inline const QColor kLinkColour(225, 250, 255);
inline const QColor kFailureColour(255, 70, 60);
/// Of the line or the place that answers a goal, and of the veil where that is in doubt.
inline const QColor kAnswerColour(Qt::white);
inline const QColor kDoubtColour(255, 255, 255, 60);

/// Draws a scene with QPainter, for the window and for figures alike.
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
    /// What moves at every step. Tracks are drawn from where `drawn` had them on.
    void paintRobots(const Snapshot* drawn = nullptr);

private:
    void paintOutlines();
    void paintContours(const Heat& heat);
    void paintAnswer();
    void paintShoals(const std::vector<Disk>& shoals);
    void paintTracks(const Snapshot* drawn);
    /// The latest part of a robot's track.
    void paintWake(int robot);
    void paintSamples();
    void paintSurvey();
    void paintCrossings();
    /// Small print in the bottom left corner, above any that is there.
    void paintNote(const QString& text);
    void paintCorrections();
    void paintOverlay(const Overlay& overlay);
    void paintCells(const std::vector<Overlay::Cell>& cells);
    /// Of the robots that have not failed, where they are.
    void paintVoronoi();
    void paintLinks();
    void paintGraph(const Overlay& overlay);
    void paintRoute(int robot);
    void paintRobot(int robot, Point position, double heading);
    void polyline(const QPolygonF& points, const QColor& colour, double width,
                  Qt::PenStyle dashes = Qt::SolidLine);
    void casedLine(const QPolygonF& points, const QColor& colour, double width,
                   Qt::PenStyle dashes = Qt::SolidLine);
    bool onPixels() const {
        return painter_.device()->devType() == QInternal::Image ||
               painter_.device()->devType() == QInternal::Widget;
    }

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
