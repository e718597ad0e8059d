#pragma once

#include <QObject>

#include "core/workflow/answers/chance.h"
#include "widgets/canvas/canvas_tool.h"

namespace transect {

/// A limit, ready to be painted. It takes some milliseconds to make, on any thread.
struct LimitPicture {
    static LimitPicture of(const ChanceMap& map, const Threshold& threshold);

    Region area;
    Raster scores;
    std::vector<Path> contour;
    /// A veil over the band of doubt.
    QImage doubt;
};

/// What the answers draw over the map. It also lets a polygon be drawn, and a swipe be dragged.
class AnswerOverlay : public QObject, public CanvasTool {
    Q_OBJECT

public:
    /// Clicks then add corners, until a double click or Enter ends the polygon, or Escape drops it.
    void setDrawing(bool is_drawing);

    bool press(const Pointer& pointer) override;
    void move(const Pointer& pointer, bool dragging) override;
    void doubleClick(const Pointer& pointer) override;
    bool key(int key) override;
    void paint(QPainter& painter, const Viewport& view) override;
    bool isDrawing() const { return is_drawing_; }

    std::shared_ptr<const LimitPicture> limit;
    Region polygon;
    /// Where the earlier survey ends and the later begins, in the local frame.
    std::optional<double> swipe_x;

signals:
    void changed();
    /// It has no corners if it was dropped.
    void drawn(const transect::Ring& corners);
    void swiped();

private:
    void finish(bool is_kept);
    void paintSwipe(QPainter& painter, const Viewport& view) const;

    bool is_drawing_ = false;
    Ring corners_;
    Point pointer_;
};

}  // namespace transect
