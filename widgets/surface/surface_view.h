#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QSlider>

#include "widgets/figure/figure.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/surface/surface_renderer.h"

namespace transect {

/// A field as a surface that can be turned. It is drawn on a thread of its own.
class SurfaceView : public QWidget {
    Q_OBJECT

public:
    explicit SurfaceView(QWidget* parent = nullptr);
    ~SurfaceView() override;

    void setScene(const Scene& scene);
    /// It draws only while it can be seen, so call this when its tab comes to the front.
    void redraw();

    /// Null until it has been drawn, and where it cannot be.
    const QImage& picture() const { return picture_; }
    /// Why there is no picture.
    const QString& problem() const { return problem_; }
    /// What is on show, at any size. Valid while this view is.
    Figure figure();
    QSize sizeHint() const override { return {340, 300}; }

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool event(QEvent* event) override;

private:
    QRect stage() const;
    SurfaceRequest request() const;
    QImage render(const SurfaceRequest& request);
    void orbit(QPointF pixels);
    void zoom(double factor);

    Scene scene_;
    SurfaceCamera camera_;
    QPointF pointer_;
    QImage picture_;
    QString problem_;
    QWidget* controls_;
    QComboBox* kind_;
    QSlider* relief_;
    QCheckBox* downwards_;
    std::unique_ptr<QOffscreenSurface> surface_;
    /// Touched by the job's thread only.
    std::unique_ptr<SurfaceRenderer> renderer_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
