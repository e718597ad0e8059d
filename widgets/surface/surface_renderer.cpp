#include "widgets/surface/surface_renderer.h"

#include <vtkCamera.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkLightKit.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

#include <QOpenGLContext>

#include "widgets/canvas/legends.h"
#include "widgets/surface/surface_mesh.h"

namespace transect {
namespace {

/// The axes are drawn with QPainter: its text is sharper than VTK's, and never read as markup.
class AxisPainter {
public:
    AxisPainter(QPainter& painter, const SurfaceSpace& space,
                std::function<QPointF(QVector3D)> project)
        : painter_(painter),
          space_(space),
          project_(std::move(project)),
          floor_(space.relief >= 0 ? space.range.min : space.range.max) {}

    /// Along the two floor edges that face the camera, and up the corner at the left.
    void paint(const QString& value_label) {
        const Box& box = space_.bounds;
        const double unit_m = box.longerSide() > 5000 ? 1000 : 1;
        const QString unit = unit_m > 1 ? " (km)" : " (m)";
        const Path corners = box.corners();
        const Point near =
            std::ranges::max(corners, {}, [&](Point p) { return at(p, floor_).y(); });
        const Point left =
            std::ranges::min(corners, {}, [&](Point p) { return at(p, floor_).x(); });
        const QPointF centre = at(box.centre(), floor_);
        const auto east = [&](double along) {
            return at({box.min.x + along * unit_m, near.y}, floor_);
        };
        const auto north = [&](double along) {
            return at({near.x, box.min.y + along * unit_m}, floor_);
        };
        axis({0, box.width() / unit_m}, east, east(box.width() / unit_m / 2) - centre,
             "East" + unit);
        axis({0, box.height() / unit_m}, north, north(box.height() / unit_m / 2) - centre,
             "North" + unit);
        axis(
            space_.range, [&](double value) { return at(left, value); }, {-1, 0}, value_label);
    }

private:
    QPointF at(Point p, double value) const { return project_(space_.at(p, value)); }

    void axis(const Range& range, const std::function<QPointF(double)>& place, QPointF outwards,
              const QString& label) {
        const QLineF line(place(range.min), place(range.max));
        // Too short an axis has no room for a number, and the colour bar says as much.
        if (line.length() < 40) return;
        QPointF normal = QPointF(-line.dy(), line.dx()) / line.length();
        if (QPointF::dotProduct(normal, outwards) < 0) normal = -normal;
        painter_.drawLine(line);
        double reach = 0;
        for (const Tick& tick : ticksFor(range, std::clamp(line.length() / 55, 1.6, 5.0))) {
            const double half_width = painter_.fontMetrics().horizontalAdvance(tick.text) / 2.0;
            const double offset = 6 + std::abs(normal.x()) * half_width + std::abs(normal.y()) * 6;
            reach = std::max(reach, 2 * offset - 6);
            painter_.drawLine(place(tick.value), place(tick.value) + 4 * normal);
            // Where two axes meet, their first labels would too.
            if (QLineF(place(tick.value), line.p1()).length() > 10 &&
                QLineF(place(tick.value), line.p2()).length() > 6)
                text(place(tick.value) + offset * normal, 0, tick.text);
        }
        text(line.center() + (reach + 9) * normal, std::remainder(-line.angle() - 0.01, 180),
             label);
    }

    void text(QPointF centre, double angle_deg, const QString& words) {
        painter_.save();
        painter_.translate(centre);
        painter_.rotate(std::abs(angle_deg) > 75 ? (angle_deg > 0 ? angle_deg - 180 : angle_deg)
                                                 : angle_deg);
        painter_.drawText(QRectF(-150, -10, 300, 20), Qt::AlignCenter, words);
        painter_.restore();
    }

    QPainter& painter_;
    const SurfaceSpace& space_;
    std::function<QPointF(QVector3D)> project_;
    double floor_;
};

void aim(vtkRenderer& renderer, const SurfaceCamera& view, double aspect) {
    vtkCamera& camera = *renderer.GetActiveCamera();
    const double elevation = radians(view.elevation_deg);
    const Point around = std::cos(elevation) * direction(radians(view.azimuth_deg));
    constexpr double kDistance = 4;
    camera.SetFocalPoint(0, 0, -0.04);
    camera.SetPosition(kDistance * around.x, kDistance * around.y, kDistance * std::sin(elevation));
    camera.SetViewUp(0, 0, 1);
    camera.SetViewAngle(
        degrees(2 * std::atan(std::max(0.62, 0.9 / aspect) / kDistance / view.zoom)));
    camera.SetWindowCenter(-2 * view.pan.x() / aspect, 2 * view.pan.y());
    camera.SetClippingRange(kDistance - 2, kDistance + 2);
}

}  // namespace

struct SurfaceRenderer::Vtk {
    QOpenGLContext context;
    vtkNew<vtkGenericOpenGLRenderWindow> window;
    vtkNew<vtkRenderer> renderer;

    /// The mesh is kept while only the camera moves.
    Snapshot meshed;
    MapStyle meshed_style;
    double meshed_relief = 0;
    Heat heat;
    std::vector<vtkSmartPointer<vtkActor>> surface;
};

QSurfaceFormat SurfaceRenderer::format() {
    QSurfaceFormat format;
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    return format;
}

SurfaceRenderer::SurfaceRenderer(QOffscreenSurface& surface) : vtk_(std::make_unique<Vtk>()) {
    QOpenGLContext& context = vtk_->context;
    context.setFormat(format());
    if (!context.create() || context.isOpenGLES() || context.format().version() < qMakePair(3, 2) ||
        !context.makeCurrent(&surface)) {
        fail(
            "the 3D view needs OpenGL 3.2, which this display does not offer. On Debian, "
            "libgl1-mesa-dri provides it. Everything else works without");
    }
    vtkObject::GlobalWarningDisplayOff();
    vtkGenericOpenGLRenderWindow& window = *vtk_->window;
    window.SetIsCurrent(true);
    window.SetSupportsOpenGL(1);
    window.SetOwnContext(0);
    window.SetFrameBlitModeToNoBlit();
    window.SetMultiSamples(4);
    window.SetReadyForRendering(true);
    window.OpenGLInit();
    window.AddRenderer(vtk_->renderer);
    vtkNew<vtkLightKit>()->AddLightsToRenderer(vtk_->renderer);
}

SurfaceRenderer::~SurfaceRenderer() {
    vtk_->window->Finalize();
}

QImage SurfaceRenderer::render(const SurfaceRequest& request) {
    Vtk& vtk = *vtk_;
    const Snapshot& now = request.scene.snapshot;
    const bool stale = now.map != vtk.meshed.map || now.truth != vtk.meshed.truth ||
                       now.density != vtk.meshed.density || request.style != vtk.meshed_style ||
                       request.relief != vtk.meshed_relief ||
                       (now.truth && now.truth->changes() && now.time_s != vtk.meshed.time_s);
    if (stale) vtk.heat = heatOf(request.scene, request.style);
    const Heat& heat = vtk.heat;
    const SurfaceSpace space{request.scene.reachable.bounds(), heat.range, request.relief};
    if (stale && heat.raster) vtk.surface = surfaceActors(request.scene.reachable, heat, space);
    vtk.meshed = now;
    vtk.meshed_style = request.style;
    vtk.meshed_relief = request.relief;
    if (!heat.raster) return {};

    vtkRenderer& renderer = *vtk.renderer;
    renderer.RemoveAllViewProps();
    for (const auto& actors : {vtk.surface, trackActors(now, heat, space)}) {
        for (vtkActor* actor : actors) {
            actor->GetProperty()->SetLineWidth(static_cast<float>(request.pixel_ratio));
            renderer.AddActor(actor);
        }
    }
    // In a tall view, the bar fits above the surface, which then has the whole width.
    const bool tall = request.size.height() > 1.1 * request.size.width();
    const double bar_height =
        std::min(200.0, tall ? 0.28 * request.size.height() : request.size.height() - 36);
    const double bar_width = colourBarWidth(heat, bar_height) + 6;
    const QSize pixels =
        (QSizeF(request.size.width() - (tall ? 0 : bar_width), request.size.height()) *
         request.pixel_ratio)
            .toSize()
            .expandedTo({8, 8});
    if (std::max(pixels.width(), pixels.height()) > 8192)
        fail("a 3D figure can be at most 8,192 pixels across; lower its size or resolution");
    const QColor& paper = request.inks.paper;
    renderer.SetBackground(paper.redF(), paper.greenF(), paper.blueF());
    vtk.window->SetSize(pixels.width(), pixels.height());
    aim(renderer, request.camera, real(pixels.width()) / pixels.height());
    vtk.window->Render();
    vtkNew<vtkUnsignedCharArray> colours;
    vtk.window->GetPixelData(0, 0, pixels.width() - 1, pixels.height() - 1, 1, colours, 0);

    QImage image((request.size * request.pixel_ratio).toSize(), QImage::Format_RGB32);
    image.fill(paper);
    QPainter(&image).drawImage(0, 0,
                               QImage(colours->GetPointer(0), pixels.width(), pixels.height(),
                                      3 * pixels.width(), QImage::Format_RGB888)
                                   .mirrored());
    image.setDevicePixelRatio(request.pixel_ratio);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(drawingFont());
    painter.setPen(QPen(request.inks.text, 0.8));
    AxisPainter(painter, space,
                [&](QVector3D p) {
                    renderer.SetWorldPoint(p.x(), p.y(), p.z(), 1);
                    renderer.WorldToDisplay();
                    return QPointF(renderer.GetDisplayPoint()[0],
                                   pixels.height() - renderer.GetDisplayPoint()[1]) /
                           request.pixel_ratio;
                })
        .paint(QFontMetricsF(drawingFont()).horizontalAdvance(heat.label) > 90
                   ? heat.label.mid(heat.label.lastIndexOf('(')).left(14)
                   : heat.label);
    paintColourBar(painter, {request.size.width() - bar_width + 4, 18, 0, bar_height}, heat,
                   request.inks);
    painter.end();
    return image;
}

}  // namespace transect
