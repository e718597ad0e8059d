#pragma once

#include <QWidget>

#include "widgets/canvas/viewport.h"

namespace transect {

/// A widget that pans and zooms by mouse and keyboard, and stays fitted until the user does either.
class NavigableView : public QWidget {
    Q_OBJECT

public:
    explicit NavigableView(QWidget* parent = nullptr);

    const Viewport& viewport() const { return view_; }
    void fit();
    void zoomBy(double factor);
    /// Pans to a place, unless it is in view already.
    void bringIntoView(Point place);

signals:
    /// The left button went down and up in one place.
    void clicked(transect::Point position);

protected:
    void setContent(const Box& bounds, const QMarginsF& margins);
    virtual void viewChanged() { update(); }

    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    Viewport fitted() const;
    void zoomAt(double factor, QPointF pixel);
    void panBy(QPointF pixels);

    Viewport view_;
    Box content_{{0, 0}, {1, 1}};
    QMarginsF margins_;
    bool stays_fitted_ = true;
    std::optional<QPointF> dragged_from_;
    bool has_dragged_ = false;
};

}  // namespace transect
