#pragma once

#include <QImage>
#include <QOffscreenSurface>

#include "widgets/canvas/scene.h"
#include "widgets/style/theme.h"

namespace transect {

struct SurfaceCamera {
    double azimuth_deg = -70;
    double elevation_deg = 36;
    double zoom = 1;
    /// In heights of the picture.
    QPointF pan;
};

struct SurfaceRequest {
    Scene scene;
    MapStyle style;
    SurfaceCamera camera;
    /// The height of the whole colour range, as a share of the area's width. Negative hangs it
    /// downwards.
    double relief = 0.2;
    QSizeF size;
    double pixel_ratio = 1;
    Inks inks;
    bool is_for_print = false;
};

/// Draws a field as a lit surface with VTK, off screen, so that no window need share its context.
/// It must be made, used and destroyed on one thread.
class SurfaceRenderer {
public:
    /// Throws, saying why, if OpenGL 3.2 cannot be had.
    explicit SurfaceRenderer(QOffscreenSurface& surface);
    ~SurfaceRenderer();

    QImage render(const SurfaceRequest& request);

    static QSurfaceFormat format();

private:
    struct Vtk;
    std::unique_ptr<Vtk> vtk_;
};

}  // namespace transect
