#include "widgets/surface/surface_renderer.h"

#include <vtkCamera.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkLightKit.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

#include <QOpenGLContext>

#include "widgets/canvas/legends.h"
#include "widgets/surface/column_mesh.h"
#include "widgets/surface/surface_axes.h"

namespace transect {
namespace {

/// The box that holds the surface, in tangents of the angles from the camera's axis.
Box boxAsSeen(const SurfaceSpace& space, QVector3D eye) {
    const QVector3D ahead = -eye.normalized();
    const QVector3D right = QVector3D::crossProduct(ahead, {0, 0, 1}).normalized();
    const QVector3D up = QVector3D::crossProduct(right, ahead);
    Box seen;
    for (const Point corner : space.bounds.corners()) {
        for (const double value : {space.range.min, space.range.max}) {
            const QVector3D ray = space.at(corner, value) - eye;
            seen.add(Point{QVector3D::dotProduct(ray, right), QVector3D::dotProduct(ray, up)} /
                     QVector3D::dotProduct(ray, ahead));
        }
    }
    return seen;
}

/// Until the user zooms, the surface and its axes just fill a picture of that size.
void aim(vtkRenderer& renderer, const SurfaceCamera& view, const SurfaceSpace& space, QSizeF size) {
    constexpr double kDistance = 4;
    constexpr QMarginsF kLabelRoom(60, 6, 34, 30);
    const double elevation = radians(view.elevation_deg);
    const Point around = kDistance * std::cos(elevation) * direction(radians(view.azimuth_deg));
    const double height = kDistance * std::sin(elevation);
    const Box seen = boxAsSeen(space, {static_cast<float>(around.x), static_cast<float>(around.y),
                                       static_cast<float>(height)});
    const QRectF room = QRectF({}, size).marginsRemoved(kLabelRoom);
    const double scale = view.zoom * std::max(8.0, std::min(room.width() / seen.width(),
                                                            room.height() / seen.height()));
    const QPointF shift = room.center() - QRectF({}, size).center() + view.pan * size.height();

    vtkCamera& camera = *renderer.GetActiveCamera();
    camera.SetFocalPoint(0, 0, 0);
    camera.SetPosition(around.x, around.y, height);
    camera.SetViewUp(0, 0, 1);
    camera.SetViewAngle(degrees(2 * std::atan(size.height() / 2 / scale)));
    camera.SetWindowCenter(2 * (scale * seen.centre().x - shift.x()) / size.width(),
                           2 * (scale * seen.centre().y + shift.y()) / size.height());
    camera.SetClippingRange(kDistance - 2, kDistance + 2);
}

bool showsValues(const SurfaceRequest& request) {
    return request.style.kind == FieldKind::Mean || request.style.kind == FieldKind::Truth;
}

/// Whether heights are depths in the water, and not the field's values.
bool showsColumn(const SurfaceRequest& request) {
    return request.scene.column && request.style.kind == FieldKind::Mean;
}

SurfaceSpace spaceFor(const SurfaceRequest& request, const Range& values) {
    // A block needs more height than a relief does, to show what is inside it.
    constexpr double kColumnRelief = 2;
    if (showsColumn(request))
        return {request.scene.reachable.bounds(),
                {0, request.scene.column->deepest_m},
                -kColumnRelief * std::abs(request.relief)};
    SurfaceSpace space{request.scene.reachable.bounds(), values, request.relief};
    const Range with_water{std::min(0.0, values.min), std::max(0.0, values.max)};
    // Far above a flat bed, the water would leave that no relief.
    const bool is_water_near = with_water.max - with_water.min < 3 * (values.max - values.min);
    space.is_bed = showsValues(request) && is_water_near &&
                   (request.relief < 0 || request.scene.quantity.isDepth());
    if (space.is_bed) space.range = with_water;
    return space;
}

std::vector<vtkSmartPointer<vtkActor>> actorsOfField(const SurfaceRequest& request,
                                                     const Heat& heat, const SurfaceSpace& space) {
    const Scene& scene = request.scene;
    if (!showsColumn(request)) return surfaceActors(scene.reachable, heat, space);
    return columnActors(*scene.column, scene.posterior->slice().depth_m, heat, space);
}

QString heightLabelOf(const SurfaceRequest& request, const Heat& heat) {
    if (showsColumn(request)) return "Depth (m)";
    // The colour bar has the whole of a long label.
    const bool is_long = QFontMetricsF(drawingFont()).horizontalAdvance(heat.label) > 90;
    return is_long ? heat.label.mid(heat.label.lastIndexOf('(')).left(14) : heat.label;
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
    const SurfaceSpace space = spaceFor(request, heat.range);
    if (stale && heat.raster) vtk.surface = actorsOfField(request, heat, space);
    vtk.meshed = now;
    vtk.meshed_style = request.style;
    vtk.meshed_relief = request.relief;
    // A flat sheet says nothing.
    if (!heat.raster || spreadOf(heat.raster->values).variance == 0) return {};

    vtkRenderer& renderer = *vtk.renderer;
    renderer.RemoveAllViewProps();
    std::vector<vtkSmartPointer<vtkActor>> marks = trackActors(now, heat, space);
    // A small view has room only for the surface. Its axis gives the scale.
    constexpr double kLeastFullWidth = 420;
    const bool is_small = request.size.width() < kLeastFullWidth && !request.is_for_print;
    if (showsValues(request) && !showsColumn(request) && !is_small)
        marks.push_back(sampleActor(now.samples.span(), space));
    for (const auto& actors : {vtk.surface, marks}) {
        for (vtkActor* actor : actors) {
            actor->GetProperty()->SetLineWidth(static_cast<float>(request.pixel_ratio));
            actor->GetProperty()->SetPointSize(static_cast<float>(2 * request.pixel_ratio));
            renderer.AddActor(actor);
        }
    }
    // In a tall view, the bar fits above the surface, which then has the whole width.
    const bool tall = request.size.height() > 1.1 * request.size.width();
    const double bar_height =
        std::min(200.0, tall ? 0.28 * request.size.height() : request.size.height() - 36);
    const double bar_width = is_small ? 0 : colourBarWidth(heat, bar_height) + 6;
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
    aim(renderer, request.camera, space, QSizeF(pixels) / request.pixel_ratio);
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
    const auto project = [&](QVector3D p) {
        renderer.SetWorldPoint(p.x(), p.y(), p.z(), 1);
        renderer.WorldToDisplay();
        return QPointF(renderer.GetDisplayPoint()[0],
                       pixels.height() - renderer.GetDisplayPoint()[1]) /
               request.pixel_ratio;
    };
    paintSurfaceAxes(painter, space, heightLabelOf(request, heat), project);
    if (!is_small)
        paintColourBar(painter, {request.size.width() - bar_width + 4, 18, 0, bar_height}, heat,
                       request.inks);
    painter.end();
    return image;
}

}  // namespace transect
