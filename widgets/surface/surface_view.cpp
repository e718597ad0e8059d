#include "widgets/surface/surface_view.h"

#include <QMouseEvent>

#include "widgets/panels/forms.h"

namespace transect {

SurfaceView::SurfaceView(QWidget* parent)
    : QWidget(parent),
      controls_(new QWidget),
      kind_(new QComboBox),
      relief_(new QSlider(Qt::Horizontal)),
      downwards_(new QCheckBox("Down")) {
    setFocusPolicy(Qt::StrongFocus);
    setAccessibleName("3D surface");
    setMinimumSize(240, 170);
    for (const FieldKind kind :
         {FieldKind::Mean, FieldKind::Truth, FieldKind::Variance, FieldKind::Error})
        kind_->addItem(fieldKindTitle(kind));
    kind_->setAccessibleName("Field");
    relief_->setRange(1, 80);
    relief_->setValue(18);
    relief_->setToolTip("Exaggeration");
    relief_->setAccessibleName("Exaggeration");
    downwards_->setToolTip("Show larger values lower, as for depth");
    controls_->setLayout(rowOf({kind_, relief_, downwards_}));
    controls_->layout()->setContentsMargins(8, 2, 8, 4);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(controls_);
    layout->addStretch();
    connect(kind_, &QComboBox::currentIndexChanged, this, &SurfaceView::redraw);
    connect(relief_, &QSlider::valueChanged, this, &SurfaceView::redraw);
    connect(downwards_, &QCheckBox::toggled, this, &SurfaceView::redraw);
    connect(&job_, &LatestJob::failed, this, [this](const QString& message) {
        problem_ = asSentence(message);
        update();
    });
}

SurfaceView::~SurfaceView() {
    job_.cancel();
    if (surface_) job_.runAndWait([this] { renderer_.reset(); });
}

void SurfaceView::setScene(const Scene& scene) {
    const Snapshot& before = scene_.snapshot;
    const bool is_news = scene.snapshot.map != before.map || scene.snapshot.truth != before.truth;
    if (scene.quantity != scene_.quantity) {
        const QSignalBlocker quiet(downwards_);
        // Some sounders give depths as negative heights, which point down already.
        downwards_->setChecked(scene.quantity.isDepth() && heatOf(scene, {}).range.max > 0);
    }
    scene_ = scene;
    if (is_news) redraw();
}

QRect SurfaceView::stage() const {
    return rect().adjusted(0, controls_->height(), 0, 0);
}

SurfaceRequest SurfaceView::request() const {
    auto kind = static_cast<FieldKind>(kind_->currentIndex());
    // A plan has only the variance that it would leave.
    if (kind == FieldKind::Mean && !canShow(scene_, kind) && canShow(scene_, FieldKind::Variance))
        kind = FieldKind::Variance;
    const bool hangs =
        downwards_->isChecked() && (kind == FieldKind::Mean || kind == FieldKind::Truth);
    return {scene_,         {kind},
            camera_,        relief_->value() / (hangs ? -100.0 : 100.0),
            stage().size(), devicePixelRatioF(),
            Inks::current()};
}

QImage SurfaceView::render(const SurfaceRequest& request) {
    if (!renderer_) renderer_ = std::make_unique<SurfaceRenderer>(*surface_);
    return renderer_->render(request);
}

void SurfaceView::redraw() {
    if (!isVisible() || visibleRegion().isEmpty() || scene_.area.empty() || !problem_.isEmpty())
        return;
    if (!surface_) {
        surface_ = std::make_unique<QOffscreenSurface>();
        surface_->setFormat(SurfaceRenderer::format());
        surface_->create();
    }
    job_.start([this, asked = request()](const Progress&) { return render(asked); },
               [this](QImage picture) {
                   picture_ = std::move(picture);
                   update();
               });
}

Figure SurfaceView::figure() {
    return {[](double width) { return 0.68 * width; },
            [this, shown = request()](QPainter& painter, QSizeF size, double dots) {
                SurfaceRequest asked = shown;
                asked.size = size;
                asked.pixel_ratio = dots;
                asked.inks = Inks::print();
                asked.is_for_print = true;
                QImage image;
                job_.runAndWait([&] { image = render(asked); });
                painter.drawImage(QRectF({}, size), image);
            },
            true};
}

void SurfaceView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(stage(), Inks::current().paper);
    painter.drawImage(stage().topLeft(), picture_);
    if (!picture_.isNull() || job_.isBusy()) return;
    painter.setPen(
        palette().color(problem_.isEmpty() ? QPalette::PlaceholderText : QPalette::Text));
    painter.drawText(stage().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     problem_.isEmpty() ? "The field shows here in relief once there is a map of "
                                          "it. Open a survey, or press Play."
                                        : problem_);
}

void SurfaceView::orbit(QPointF pixels) {
    camera_.azimuth_deg -= 0.4 * pixels.x();
    camera_.elevation_deg = std::clamp(camera_.elevation_deg + 0.4 * pixels.y(), 2.0, 89.0);
    redraw();
}

void SurfaceView::zoom(double factor) {
    factor = std::clamp(camera_.zoom * factor, 0.3, 40.0) / camera_.zoom;
    camera_.zoom *= factor;
    camera_.pan *= factor;
    redraw();
}

void SurfaceView::mousePressEvent(QMouseEvent* event) {
    pointer_ = event->position();
}

void SurfaceView::mouseMoveEvent(QMouseEvent* event) {
    const QPointF moved = event->position() - std::exchange(pointer_, event->position());
    if (event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier))
        return orbit(moved);
    camera_.pan += moved / stage().height();
    redraw();
}

void SurfaceView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    camera_ = {};
    redraw();
}

void SurfaceView::wheelEvent(QWheelEvent* event) {
    zoom(std::pow(1.0015, event->angleDelta().y()));
}

void SurfaceView::keyPressEvent(QKeyEvent* event) {
    switch (event->key()) {
        case Qt::Key_Left: return orbit({-15, 0});
        case Qt::Key_Right: return orbit({15, 0});
        case Qt::Key_Up: return orbit({0, -15});
        case Qt::Key_Down: return orbit({0, 15});
        case Qt::Key_Plus: return zoom(1.3);
        case Qt::Key_Minus: return zoom(1 / 1.3);
        default: return QWidget::keyPressEvent(event);
    }
}

bool SurfaceView::event(QEvent* event) {
    const QEvent::Type type = event->type();
    // Once the event has been dealt with, the size and the screen are the new ones.
    if (type == QEvent::Show || type == QEvent::Resize || type == QEvent::PaletteChange ||
        type == QEvent::ScreenChangeInternal) {
        QMetaObject::invokeMethod(this, &SurfaceView::redraw, Qt::QueuedConnection);
    }
    return QWidget::event(event);
}

}  // namespace transect
