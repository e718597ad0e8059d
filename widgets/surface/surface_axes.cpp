#include "widgets/surface/surface_axes.h"

#include "widgets/canvas/legends.h"
#include "widgets/plots/plot.h"

namespace transect {
namespace {

class AxisPainter {
public:
    AxisPainter(QPainter& painter, const SurfaceSpace& space,
                std::function<QPointF(QVector3D)> project)
        : painter_(painter),
          space_(space),
          project_(std::move(project)),
          floor_(space.relief >= 0 ? space.range.min : space.range.max) {}

    void paint(const QString& value_label) {
        const Box& box = space_.bounds;
        const DistanceAxis unit = distanceAxis(box.longerSide());
        const Path corners = box.corners();
        const Point near =
            std::ranges::max(corners, {}, [&](Point p) { return at(p, floor_).y(); });
        const Point left =
            std::ranges::min(corners, {}, [&](Point p) { return at(p, floor_).x(); });
        const QPointF centre = at(box.centre(), floor_);
        const auto east = [&](double along) {
            return at({box.min.x + along * unit.metres, near.y}, floor_);
        };
        const auto north = [&](double along) {
            return at({near.x, box.min.y + along * unit.metres}, floor_);
        };
        axis(
            space_.range, [&](double value) { return at(left, value); }, {-1, 0}, value_label);
        axis({0, box.width() / unit.metres}, east, east(box.width() / unit.metres / 2) - centre,
             unit.label("East"));
        axis({0, box.height() / unit.metres}, north, north(box.height() / unit.metres / 2) - centre,
             unit.label("North"));
    }

private:
    QPointF at(Point p, double value) const { return project_(space_.at(p, value)); }

    void axis(const Range& range, const std::function<QPointF(double)>& place, QPointF outwards,
              const QString& label) {
        const QLineF line(place(range.min), place(range.max));
        // Seen end on, an axis has no room for a number.
        if (line.length() < 12) return;
        QPointF normal = QPointF(-line.dy(), line.dx()) / line.length();
        if (QPointF::dotProduct(normal, outwards) < 0) normal = -normal;
        painter_.drawLine(line);
        double reach = 0;
        // Labels need more room side by side than above each other.
        const double gap = 22 + 40 * std::abs(normal.y());
        for (const Tick& tick : ticksFor(range, std::clamp(line.length() / gap, 2.2, 6.0))) {
            const double half_width = painter_.fontMetrics().horizontalAdvance(tick.text) / 2.0;
            const double offset = 6 + std::abs(normal.x()) * half_width + std::abs(normal.y()) * 6;
            reach = std::max(reach, 2 * offset - 6);
            painter_.drawLine(place(tick.value), place(tick.value) + 4 * normal);
            // Where two axes meet, their labels would too.
            QRectF box(0, 0, 2 * half_width + 4, 12);
            box.moveCenter(place(tick.value) + offset * normal);
            if (std::ranges::any_of(labels_,
                                    [&](const QRectF& other) { return other.intersects(box); }))
                continue;
            labels_.push_back(box);
            text(box.center(), 0, tick.text);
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
    std::vector<QRectF> labels_;
};

}  // namespace

void paintSurfaceAxes(QPainter& painter, const SurfaceSpace& space, const QString& value_label,
                      const std::function<QPointF(QVector3D)>& project) {
    AxisPainter(painter, space, project).paint(value_label);
}

}  // namespace transect
