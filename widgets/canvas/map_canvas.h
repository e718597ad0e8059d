#pragma once

#include <QTimer>

#include "widgets/canvas/canvas_tool.h"
#include "widgets/canvas/navigable_view.h"
#include "widgets/canvas/scene.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/style/theme.h"

namespace transect {

/// The slow layers of a map, drawn once.
struct MapPicture {
    static MapPicture render(const Scene& scene, const MapStyle& style, const Viewport& view,
                             const Inks& inks, double pixel_ratio);

    QImage image;
    Viewport view;
    Heat heat;
    Snapshot snapshot;
};

/// The whole area, without its samples and tracks.
QImage thumbnailOf(const Scene& scene, QSize size, const Inks& inks, double pixel_ratio,
                   unsigned layers = 0);

/// The map. Its slow layers are drawn on another thread, so a frame costs one copy and the robots.
class MapCanvas : public NavigableView {
    Q_OBJECT

public:
    explicit MapCanvas(QWidget* parent = nullptr);

    void setScene(Scene scene);
    void setMapStyle(const MapStyle& style);
    /// The canvas does not own it. Null pans.
    void setTool(CanvasTool* tool);
    /// It is painted under any tool, and is offered each press first. The canvas does not own it.
    void setOverlay(CanvasTool* overlay);
    /// Whether a level can be dragged along the colour bar of the mean, and where it stands.
    void offerLevel(bool is_offered, std::optional<double> level);
    /// Where the colour bar is, with its ticks. Empty while there is none.
    QRectF colourBarRect() const;
    /// Shown while the chosen field has nothing to show.
    void setPlaceholder(const QString& text) { placeholder_ = text; }

    /// Rings a place, such as that of the reading under the pointer in another view.
    void setMarker(std::optional<Point> place);

    const std::optional<Point>& marker() const { return marker_; }
    const Scene& scene() const { return scene_; }
    const MapStyle& mapStyle() const { return style_; }
    /// What is on the screen now.
    const Heat& heat() const { return picture_.heat; }
    bool isUpToDate() const { return !job_.isBusy() && !refresh_.isActive(); }
    QSize sizeHint() const override { return {340, 240}; }

signals:
    /// Not finite when the pointer has left.
    void hovered(transect::Point position);
    void redrawn();
    void levelDragged(double level, bool is_final);
    /// It shows another part of the map, or the same part at another size.
    void viewMoved();

protected:
    void viewChanged() override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool event(QEvent* event) override;

private:
    void redraw();
    void paintLegends(QPainter& painter);
    bool isOnLevelBar(QPointF pixel) const;
    void dragLevel(QPointF pixel, bool is_final);
    void paintLevel(QPainter& painter, const QRectF& bar) const;
    Pointer pointerOf(const QMouseEvent& event) const;

    Scene scene_;
    MapStyle style_;
    MapPicture picture_;
    CanvasTool* tool_ = nullptr;
    CanvasTool* overlay_ = nullptr;
    /// The one of those two that has the drag.
    CanvasTool* dragging_ = nullptr;
    /// Whether the overlay took the last press, and so gets a double click.
    bool overlay_has_click_ = false;
    bool offers_level_ = false;
    bool is_dragging_level_ = false;
    std::optional<double> level_;
    QString placeholder_;
    std::optional<Point> marker_;
    /// Folds new samples and track into the picture a few times a second.
    QTimer refresh_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
