#include "widgets/tools/drawing_tools.h"

#include "core/base/text.h"
#include "widgets/canvas/map_painter.h"

namespace transect {
namespace {

QPainterPath circle(const Viewport& view, Point centre, double radius_m) {
    QPainterPath path;
    path.addEllipse(view.map(centre), radius_m * view.pixels_per_m, radius_m * view.pixels_per_m);
    return path;
}

/// Paints on its own copy of the field while the button is down, and shows the part it has touched.
class BrushTool final : public CanvasTool {
public:
    explicit BrushTool(DrawingBoard& board) : board_(board) {}

    bool press(const Pointer& pointer) override {
        prepare();
        const FieldPtr field = drawnField();
        heat_ = board_.heat();
        // On a blank field the colours must make room for what is about to be painted.
        if (!heat_.raster ||
            (field && field->recipe().shapes.empty() && field->recipe().frames.empty())) {
            const double flat = canvas_.values.front();
            const double painted =
                stroke_.blend == Blend::Set
                    ? stroke_.value
                    : flat + (stroke_.blend == Blend::Subtract ? -1 : 1) * stroke_.value;
            heat_ = {nullptr,
                     {std::min(flat, painted),
                      std::max({flat, painted, std::min(flat, painted) + 1e-9})},
                     {},
                     &ColourMap::named("viridis")};
        }
        drawing_ = showing_ = true;
        extend(pointer.position);
        return true;
    }

    void move(const Pointer& pointer, bool dragging) override {
        cursor_ = pointer.position;
        if (!dragging && !showing_) prepare();
        if (dragging && drawing_ &&
            distance(pointer.position, stroke_.points.back()) > stroke_.size_m / 8)
            extend(pointer.position);
    }

    void release(const Pointer& /*pointer*/) override {
        if (!drawing_) return;
        drawing_ = false;
        painter_.reset();
        shown_before_ = board_.heat().raster;
        const Scenario before = board_.project().scenario;
        board_.add(stroke_, "Paint");
        if (board_.project().scenario == before) showing_ = false;
    }

    bool key(int key) override {
        if (key != Qt::Key_Escape || !drawing_) return false;
        painter_.reset();
        drawing_ = showing_ = false;
        return true;
    }

    void paint(QPainter& painter, const Viewport& view) override {
        // The stroke stays on show until the canvas has drawn the field that holds it.
        if (!drawing_ && board_.heat().raster != shown_before_) showing_ = false;
        if (showing_) {
            painter.save();
            painter.setClipRect(view.map(Box::of(stroke_.points).grown(stroke_.size_m)));
            fillArea(painter, view, board_.project().world->setup.reachable, image_,
                     canvas_.grid.bounds);
            painter.restore();
        }
        if (cursor_)
            paintGuide(painter, circle(view, *cursor_, board_.newShape(ShapeKind::Stroke).size_m));
    }

private:
    FieldPtr drawnField() const {
        const World& world = *board_.project().world;
        return board_.drawsDensity() ? world.density : world.truth;
    }

    /// A large field takes more than a frame to copy, so that is done while the pointer hovers.
    void prepare() {
        const WorldPtr& world = board_.project().world;
        const Shape brush = board_.newShape(ShapeKind::Stroke);
        if (painter_ && prepared_for_ == world && stroke_ == brush) return;
        prepared_for_ = world;
        stroke_ = brush;
        const FieldPtr field = drawnField();
        canvas_ =
            field ? field->canvas(0) : Field({.bounds = world->setup.area.bounds()}).canvas(0);
        image_ =
            QImage(canvas_.grid.columns, canvas_.grid.rows, QImage::Format_ARGB32_Premultiplied);
        image_.fill(Qt::transparent);
        painter_.emplace(stroke_, canvas_);
    }

    void extend(Point point) {
        stroke_.points.push_back(point);
        colourCells(canvas_, heat_, painter_->lineTo(point), image_);
    }

    DrawingBoard& board_;
    Shape stroke_;
    Raster canvas_;
    std::optional<StrokePainter> painter_;
    WorldPtr prepared_for_;
    bool drawing_ = false;
    bool showing_ = false;
    Heat heat_;
    QImage image_;
    std::shared_ptr<const Raster> shown_before_;
    std::optional<Point> cursor_;
};

class BlobTool final : public CanvasTool {
public:
    explicit BlobTool(DrawingBoard& board) : board_(board) {}

    bool press(const Pointer& pointer) override {
        blob_ = board_.newShape(ShapeKind::Blob);
        blob_->points = {pointer.position};
        return true;
    }
    void move(const Pointer& pointer, bool dragging) override {
        if (!dragging || !blob_ || distance(pointer.position, blob_->points[0]) < pointer.reach_m)
            return;
        blob_->size_m =
            parseNumber(fmt::format("{:.3g}", distance(pointer.position, blob_->points[0])))
                .value();
    }
    void release(const Pointer& /*pointer*/) override {
        if (blob_) board_.add(*std::exchange(blob_, std::nullopt), "Add a blob");
    }
    void paint(QPainter& painter, const Viewport& view) override {
        if (blob_) paintGuide(painter, circle(view, blob_->points[0], blob_->size_m));
    }

private:
    DrawingBoard& board_;
    std::optional<Shape> blob_;
};

class OutlineTool final : public CanvasTool {
public:
    OutlineTool(DrawingBoard& board, Outlined what) : board_(board), what_(what) {}

    bool press(const Pointer& pointer) override {
        if (what_ != Outlined::Front && points_.size() >= 3 &&
            distance(pointer.position, points_.front()) < pointer.reach_m) {
            finish();
        } else if (points_.empty() ||
                   distance(pointer.position, points_.back()) > pointer.reach_m / 2) {
            points_.push_back(cursor_ = pointer.position);
        }
        return true;
    }
    void move(const Pointer& pointer, bool /*dragging*/) override { cursor_ = pointer.position; }
    void doubleClick(const Pointer& pointer) override {
        if (!points_.empty()) press(pointer);
        finish();
    }

    bool key(int key) override {
        if (key == Qt::Key_Return || key == Qt::Key_Enter) {
            finish();
        } else if (key == Qt::Key_Escape) {
            points_.clear();
        } else if (key == Qt::Key_Backspace && !points_.empty()) {
            points_.pop_back();
        } else {
            return false;
        }
        return true;
    }

    void paint(QPainter& painter, const Viewport& view) override {
        if (points_.empty()) return;
        QPainterPath path;
        path.addPolygon(view.map(points_) << view.map(cursor_));
        if (what_ != Outlined::Front) path.closeSubpath();
        paintGuide(painter, path);
        for (const Point p : points_) paintHandle(painter, view.map(p));
    }

private:
    void finish() {
        if (points_.size() < (what_ == Outlined::Front ? 2U : 3U)) return;
        const Path points = std::exchange(points_, {});
        Scenario scenario = board_.project().scenario;
        if (what_ == Outlined::Boundary) {
            scenario.boundary = {{board_.toScenario(points), {}}};
            scenario.area_file.clear();
            board_.commit(std::move(scenario), "Draw the boundary");
        } else if (what_ == Outlined::KeepOut) {
            scenario.keep_outs.push_back(board_.toScenario(points));
            board_.commit(std::move(scenario), "Draw a keep-out");
        } else {
            Shape shape =
                board_.newShape(what_ == Outlined::Front ? ShapeKind::Front : ShapeKind::Polygon);
            shape.points = points;
            board_.add(std::move(shape),
                       what_ == Outlined::Front ? "Draw a front" : "Draw a polygon");
        }
    }

    DrawingBoard& board_;
    Outlined what_;
    Path points_;
    Point cursor_;
};

class LineTool final : public CanvasTool {
public:
    explicit LineTool(std::function<void(const Segment&)> drawn) : drawn_(std::move(drawn)) {}

    bool press(const Pointer& pointer) override {
        line_ = {pointer.position, pointer.position};
        return true;
    }
    void move(const Pointer& pointer, bool dragging) override {
        if (!dragging) return;
        line_.to = pointer.position;
        if (drawn_ && line_.length() > 0) drawn_(line_);
    }
    void release(const Pointer& pointer) override { move(pointer, true); }

    void paint(QPainter& painter, const Viewport& view) override {
        if (line_.length() == 0) return;
        QPainterPath path(view.map(line_.from));
        path.lineTo(view.map(line_.to));
        paintGuide(painter, path);
        for (const Point end : {line_.from, line_.to}) paintHandle(painter, view.map(end));
        const QString text =
            qt(fmt::format("{}, {:.0f}°", formatDistance(line_.length()),
                           std::fmod(450 - degrees(angleOf(line_.to - line_.from)), 360)));
        painter.setFont(drawingFont());
        const QRectF label(view.map(line_.to) + QPointF(10, -26),
                           QSizeF(painter.fontMetrics().horizontalAdvance(text) + 12, 20));
        painter.setPen(Qt::NoPen);
        painter.setBrush(QColor(20, 24, 28, 220));
        painter.drawRoundedRect(label, 4, 4);
        painter.setPen(Qt::white);
        painter.drawText(label, Qt::AlignCenter, text);
    }

private:
    std::function<void(const Segment&)> drawn_;
    Segment line_;
};

}  // namespace

void paintGuide(QPainter& painter, const QPainterPath& path) {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.strokePath(path, QPen(QColor(0, 0, 0, 140), 3));
    painter.strokePath(path, QPen(Qt::white, 1.3));
}

void paintHandle(QPainter& painter, QPointF at, bool active) {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(QColor(30, 34, 38), 1));
    painter.setBrush(active ? Inks::current().accent : QColor(Qt::white));
    painter.drawEllipse(at, active ? 5 : 3.5, active ? 5 : 3.5);
}

std::unique_ptr<CanvasTool> brushTool(DrawingBoard& board) {
    return std::make_unique<BrushTool>(board);
}
std::unique_ptr<CanvasTool> blobTool(DrawingBoard& board) {
    return std::make_unique<BlobTool>(board);
}
std::unique_ptr<CanvasTool> outlineTool(DrawingBoard& board, Outlined what) {
    return std::make_unique<OutlineTool>(board, what);
}
std::unique_ptr<CanvasTool> lineTool(std::function<void(const Segment&)> drawn) {
    return std::make_unique<LineTool>(std::move(drawn));
}

}  // namespace transect
