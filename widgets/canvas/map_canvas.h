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
QImage thumbnailOf(const Scene& scene, QSize size, const Inks& inks, double pixel_ratio);

/// The map. Its slow layers are drawn on another thread, so a frame costs one copy and the robots.
class MapCanvas : public NavigableView {
    Q_OBJECT

public:
    explicit MapCanvas(QWidget* parent = nullptr);

    void setScene(Scene scene);
    void setMapStyle(const MapStyle& style);
    /// The canvas does not own it. Null pans.
    void setTool(CanvasTool* tool);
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
    Pointer pointerOf(const QMouseEvent& event) const;

    Scene scene_;
    MapStyle style_;
    MapPicture picture_;
    CanvasTool* tool_ = nullptr;
    bool tool_has_drag_ = false;
    QString placeholder_;
    std::optional<Point> marker_;
    /// Folds new samples and track into the picture a few times a second.
    QTimer refresh_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
